"""The walk over everything that the depsgraph places in the scene.

What it returns points into the depsgraph, and must not outlive the export or a change of frame.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from . import randoms
from .arrays import read

POLL_EVERY = 0xFFF


@dataclass(eq=False, slots=True)
class Source:
    """An object, or all the instances that one parent makes of one piece of geometry."""

    object: Any  # for geometry that nodes made, the object with the nodes
    parent: Any  # the instancer, or None
    data: Any
    kind: str  # the type of object that would hold `data`
    materials: list[Any]  # of each slot
    shows_self: bool
    shows_hair: bool
    rows: list[int] = field(default_factory=list)  # its places in the depsgraph's order


class Placements:
    """`space` is the 3D view whose local view and filters apply, if any."""

    def __init__(self, depsgraph: Any, poll: Callable[[], None], space: Any = None) -> None:
        self.depsgraph = depsgraph
        self.sources: list[Source] = []
        self._random_ids: list[int] = []
        self._walk(poll, space)
        self.count = len(self._random_ids)
        poll()
        self.transforms = self.column("matrix_world", 16).reshape(-1, 4, 4).transpose(0, 2, 1)

    def _walk(self, poll: Callable[[], None], space: Any) -> None:
        # Each pass over the instances makes Blender generate them again, so this one also takes the random ids.
        add_random_id = self._random_ids.append
        rows_of: dict[Any, list[int]] = {}
        last, rows = None, []
        for row, instance in enumerate(self.depsgraph.object_instances):
            # Blender leaks 128 bytes for each `instance.object` that Python reads, but not for a path through it.
            origin = instance.parent, instance.instance_object, instance.path_resolve("object.data")
            if origin[0] is None:
                rows = self._add(instance, instance.object, None, space)
                last = None
            elif origin != last:
                if origin not in rows_of:
                    rows_of[origin] = self._add(instance, origin[1], origin[0], space)
                last, rows = origin, rows_of[origin]
            rows.append(row)
            add_random_id(instance.random_id)
            if not row & POLL_EVERY:
                poll()

    def _add(self, instance: Any, real: Any, parent: Any, space: Any) -> list[int]:
        placed = instance.object  # an instance's is a stand-in that the next step overwrites
        data = placed.data
        if data is None or (space is not None and not placed.visible_in_viewport_get(space)):
            return []
        materials = [slot.material for slot in placed.material_slots]
        shows_hair = bool(instance.show_particles and real.particle_systems and real.data == data)
        self.sources.append(Source(real, parent, data, placed.type, materials, instance.show_self, shows_hair))
        return self.sources[-1].rows

    def column(self, name: str, width: int = 0, dtype: Any = np.float32) -> Array:
        return read(self.depsgraph.object_instances, name, width, dtype, self.count)

    @cached_property
    def randoms(self) -> Array:
        """The Object Info node's Random."""
        words = np.array(self._random_ids, np.int64).astype(np.uint32)
        if real := [source for source in self.sources if source.parent is None]:
            keys = np.array([randoms.name_key(source.object.name) for source in real], np.uint32)
            words[[source.rows[0] for source in real]] = randoms.hashed(keys, 0)
        return randoms.to_unit(words)

    @cached_property
    def persistent_ids(self) -> Array:
        """An instance's index at each level of nesting, the innermost first."""
        return self.column("persistent_id", 8, np.int32)

    @cached_property
    def identities(self) -> Array:
        """Rows that name the same placement on every frame."""
        owners = np.zeros((self.count, 2), np.int64)
        for source in self.sources:
            owners[source.rows] = uid(source.object), uid(source.parent) if source.parent else 0
        return np.concatenate([owners, self.persistent_ids], 1)


def uid(block: Any) -> int:
    """Names a data-block for as long as Blender runs, through undo and renaming."""
    original = block.original
    return original.session_uid or original.as_pointer()  # the copies that previews render have no uid
