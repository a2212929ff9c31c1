"""What all shapes have in common once they are checked and ready for kernels."""

from typing import Any

import numpy as np

from ..core.aliases import Array
from ..core.language import Kernel
from ..core.memory import Block
from .attributes import pack_layers
from .description import Domain, Shape
from .splitting import ID_BIAS
from .tables import LARGEST, WIDTH, ShapeRecord
from .trees import Outline, Spread, Tree


class BuiltShape:
    """Subclasses fill in `record` and say how to build the tree, which is put off until an instance needs it."""

    parts: str  # what the tree holds, for warnings

    def __init__(self, shape: Shape) -> None:
        self.problems: list[str] = []
        self.record = Block(ShapeRecord)
        self.tree: Tree | None = None  # stays None if there is nothing to hit
        self.is_built = False
        self.duplicates: Array | None = None  # the ids that were left out of the tree
        self.builders: tuple[Kernel, ...] = ()  # those that only its kind needs
        self.primitive_count = 0
        self.slot_range = (0, 0)
        self.positions = np.ascontiguousarray(shape.positions, np.float32).reshape(1, -1, 3)  # at each step
        if shape.motion is not None and len(shape.motion) > 1:
            if shape.motion.shape[1:] == self.positions.shape[1:]:
                self.positions = np.ascontiguousarray(shape.motion, np.float32)
            else:
                self.problems.append("its number of points changes while the shutter is open, so it is not blurred")

    @property
    def point_count(self) -> int:
        return int(self.positions.shape[1])

    @property
    def deforms(self) -> bool:
        return len(self.positions) > 1

    def usable_points(self) -> Array:
        return np.asarray((np.abs(self.positions) <= LARGEST).all(axis=(0, 2)))

    def checked_slots(self, slots: Array | None, count: int) -> Array | None:
        if slots is None or count == 0:
            return None
        if len(slots) < count:
            self.problems.append("it has too few material indices, so all of it gets the first material")
            return None
        self.slot_range = (int(slots.min()), int(slots.max()))
        return np.ascontiguousarray(slots, np.int32)

    def checked_radii(self, radii: Array) -> Array:
        """Empty if they do not match the points."""
        radii = np.ascontiguousarray(radii, np.float32).ravel()
        if len(radii) != self.point_count:
            self.problems.append("its radii do not match its points, so it is left out")
            radii = radii[:0]
        elif not (np.abs(radii) <= LARGEST).all() or not self.usable_points().all():
            self.problems.append("its parts with infinite or NaN points are left out")
        self._radii = radii
        return radii

    def spheres(self, points: Array) -> Array:
        """A row for each of some points: its position at every step, and its radius."""
        return np.column_stack([*self.positions[:, points], self._radii[points]])

    def describe(self, shape: Shape, sizes: dict[Domain, int], **fields: Any) -> None:
        layers = pack_layers(shape.attributes, {Domain.CONSTANT: 1, **sizes}, self.problems)
        self.record.set(
            positions=self.positions,
            steps=len(self.positions),
            point_count=self.point_count,
            primitive_count=self.primitive_count,
            layers=layers,
            layer_count=len(layers or ()),
            **fields,
        )

    def build(self, spread: Spread = map) -> None:
        self.tree = self.build_tree(spread) if self.primitive_count else None
        self.record.set(tree=self.tree.memory if self.tree else None)
        self.is_built = True

    def outline(self, items: Array, spread: Spread) -> Outline:
        """No tree can tell coincident primitives apart, and every ray would test them all, so piles are thinned."""
        outline = Outline(items, WIDTH, spread)
        if not outline.piled:
            return outline
        ids = items[:, 3].view(np.int32) - ID_BIAS
        signatures = self.signatures(ids)
        order = np.lexsort((ids, *signatures.T))
        repeats = np.r_[False, (signatures[order[1:]] == signatures[order[:-1]]).all(axis=1)]
        if not repeats.any():
            return outline
        self.duplicates = ids[order[repeats]]
        self.problems.append(f"{len(self.duplicates):,} {self.parts} that coincide with others are left out")
        return Outline(items[order[~repeats]], WIDTH, spread)

    def signatures(self, ids: Array) -> Array:
        """A row of numbers for each id, equal only for those that coincide."""
        raise NotImplementedError

    def build_tree(self, spread: Spread) -> Tree | None:
        raise NotImplementedError
