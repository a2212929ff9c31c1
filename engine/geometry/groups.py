"""Checks what each `Instances` says about its placements, and packs the tables that kernels read."""

from collections.abc import Sequence

import numpy as np

from ..core.aliases import Array
from ..core.language import Kernel
from ..core.layout import dtype
from ..core.memory import Block, compiled
from ..shading.material import MaterialTable
from . import attributes, motion, surfaces, terminator, tracing
from .description import Domain, Instances
from .placements import place
from .records import attribute_id
from .shapes import BuiltShape
from .tables import LARGEST, Group, Placement, ShapeRecord, Tables

FUNCTIONS: dict[str, Kernel] = {
    "intersect": tracing.intersect,
    "shadow": tracing.shadow,
    "locate": surfaces.locate,
    "describe": surfaces.describe,
    "attribute": attributes.attribute,
    "tangent": attributes.tangent,
    "slide": surfaces.slide,
    "lift": terminator.lift,
    "corners": surfaces.corners,
    "to_face_centre": surfaces.to_face_centre,
}


class Groups:
    """The scene's `Instances`, each with its built shape. Thousands are packed a field at a time."""

    def __init__(self, instances: Sequence[Instances], shapes: Sequence[BuiltShape], table: MaterialTable) -> None:
        self.instances, self.shapes, self._table = tuple(instances), tuple(shapes), table
        self.problems: list[list[str]] = [[] for _ in instances]
        self.transforms = [np.asarray(group.transforms, np.float32).reshape(-1, 4, 4) for group in instances]
        self.counts = np.array([len(transforms) for transforms in self.transforms], np.int64)
        self.first = np.cumsum(self.counts) - self.counts
        self.moving = np.array([group.motion is not None for group in instances], bool) & (self.counts > 0)
        self.records = records = Block(Group, len(instances))
        self.materials = [self._checked_materials(index) for index in range(len(instances))]
        self._owned: list[object] = [self.shapes]
        if not instances:
            return
        records["first"][:] = self.first
        for field in ("visibility", "holdout", "pass_index", "color", "terminator"):
            records[field][:] = [getattr(group, field) for group in instances]
        self._pack_materials()
        self._pack_randoms()
        for index, group in enumerate(instances):
            if group.attributes:
                sizes = {Domain.CONSTANT: 1, Domain.INSTANCE: int(self.counts[index])}
                layers = attributes.pack_layers(group.attributes, sizes, self.problems[index])
                records.set(index, layers=layers, layer_count=len(layers or ()))

    def _checked_materials(self, index: int) -> list[int]:
        materials, known = [*self.instances[index].materials] or [0], len(self._table.materials)
        if known == 0:
            raise ValueError("a scene with instances needs at least one material")
        lowest, highest = self.shapes[index].slot_range
        if lowest < 0 or highest >= len(materials):
            self.problems[index].append("some faces name a material slot that it lacks, and get the nearest one")
        if min(materials) < 0 or max(materials) >= known:
            self.problems[index].append("some slots name a material that the scene lacks, and get the first one")
            return [material if 0 <= material < known else 0 for material in materials]
        return materials

    def _point_into(self, field: str, values: Array, lengths: Array) -> Array:
        """Points each group at its own run of the values, and returns where the runs start."""
        starts = np.cumsum(lengths) - lengths
        self.records[field][:] = values.ctypes.data + values.itemsize * starts
        self._owned.append(values)
        return np.asarray(starts)

    def _pack_materials(self) -> None:
        lengths = np.array([len(materials) for materials in self.materials], np.int64)
        every = np.array([material for materials in self.materials for material in materials], np.int32)
        starts = self._point_into("materials", every, lengths)
        self.records["last_slot"][:] = lengths - 1
        self.records["some_veil"][:] = np.maximum.reduceat(self._table.veils[every], starts)
        self.records["all_veil"][:] = np.minimum.reduceat(self._table.veils[every], starts)

    def _pack_randoms(self) -> None:
        randoms = [np.ravel(group.random) if np.size(group.random) else np.zeros(1) for group in self.instances]
        lengths = np.array([len(values) for values in randoms], np.int64)
        self._point_into("randoms", np.concatenate(randoms, dtype=np.float32), lengths)
        self.records["random_stride"][:] = lengths >= self.counts

    def set_poses(self, index: int, poses: Block) -> None:
        self.records.set(
            index, move=motion.move, poses=poses.data.view(np.uint8), steps=len(poses) // self.counts[index]
        )

    def copy_shapes(self) -> None:
        """Call it once the shapes have the trees that they need."""
        for shape in self.shapes:
            shape.record.link()
        joined = b"".join(shape.record.data.tobytes() for shape in self.shapes)
        self.records["shape"][:] = np.frombuffer(joined, dtype(ShapeRecord))

    def place(self) -> tuple[Block, list[int]]:
        """All placements, and the groups in which some have a matrix that is not finite."""
        owners = np.repeat(np.arange(len(self.counts), dtype=np.int32), self.counts)
        matrices = np.ascontiguousarray(np.concatenate([np.zeros((0, 4, 4), np.float32), *self.transforms]))
        placements = Block(Placement, len(owners))
        if not compiled(place)(matrices, owners, len(owners), placements):
            return placements, []
        return placements, np.unique(owners[~(np.abs(matrices[:, :3]) <= LARGEST).all(axis=(1, 2))]).tolist()

    def tables(self, placements: Block, top: Array) -> Block:
        block = Block(
            Tables,
            **FUNCTIONS,
            veils=self._table.veils,
            top=top,
            placements=placements,
            groups=self.records,
            uv_id=attribute_id("uv:"),
            tangent_id=attribute_id("tangent:"),
            generated_id=attribute_id("generated"),
        )
        block.keep(self._owned)
        return block
