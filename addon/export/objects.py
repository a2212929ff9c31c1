"""Sorts what the depsgraph places into groups of instances and of lamps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Domain, Instances
from ...engine.geometry.records import OF_WHOLE_OBJECTS, RayKind
from ...engine.lights.description import Lamps
from . import unsupported
from .instance_attributes import InstanceAttributes
from .lights import export_lamps
from .materials import SMOKE, MaterialList, has_own_shader
from .motion import SHAPED, Motion
from .placements import Placements, Source, uid
from .shapes import Order, ShapeCache
from .visibility import ray_visibility, terminator_offset
from .warnings import Warnings


class Look(NamedTuple):
    """What placements of a shape must have in common to be one group."""

    materials: tuple[int, ...]
    visibility: int
    holdout: bool
    color: tuple[float, float, float, float]
    pass_index: int
    terminator: float


@dataclass(slots=True)
class Member:
    source: Source
    motion: Array | None
    attributes: dict[str, Array]


class Objects:
    """One export's view of the objects. Making it orders their shapes; `instances` needs those to be ready."""

    def __init__(
        self,
        placements: Placements,
        materials: MaterialList,
        shapes: ShapeCache,
        motion: Motion | None,
        warnings: Warnings,
        poll: Callable[[], None],
    ) -> None:
        self.places: dict[Any, tuple[Any, int]] = {}  # of each object itself: its group's key, and its index there
        self._own_places: dict[Any, tuple[Any, int]] = {}  # likewise, but never of its hair or its instances
        self.has_attributes = False
        self._placements, self._materials, self._shapes = placements, materials, shapes
        self._motion, self._warnings = motion, warnings
        self._scene, self._layer = placements.depsgraph.scene_eval, placements.depsgraph.view_layer_eval
        self._attributes = InstanceAttributes(placements, warnings)
        self._visibilities: dict[Any, int] = {}
        self._palettes: dict[tuple[Any, ...], tuple[tuple[int, ...], frozenset[str], frozenset[str]]] = {}
        self._groups: dict[tuple[Order, Look, int], list[Member]] = {}
        self._lights: dict[tuple[Any, int], list[int]] = {}
        for source in placements.sources:
            poll()
            if source.kind in (*SHAPED, "VOLUME"):
                self._add_geometry(source)
            elif source.kind == "LIGHT":
                self._visibility(source.object)
                key = source.object, self._visibility(source.parent) if source.parent else RayKind.ALL
                self._lights.setdefault(key, []).extend(source.rows)
            else:
                unsupported.check_source(source, warnings)

    def _visibility(self, thing: Any) -> int:
        """The first look at an object also checks its settings."""
        if thing not in self._visibilities:
            self._visibilities[thing] = ray_visibility(thing)
            unsupported.check_object(thing, self._scene, self._warnings)
        return self._visibilities[thing]

    def _palette(self, source: Source) -> tuple[tuple[int, ...], frozenset[str], frozenset[str]]:
        """The slots' materials, and the attributes that they ask of the shape and of its placements."""
        key = tuple(source.materials)
        if source.kind == "VOLUME" and not any(key):
            key = (SMOKE,)
        if key not in self._palettes:
            override, user = self._layer.material_override, source.object.name
            entries = [self._materials.entry(override or block, user) for block in key or (None,)]
            names = frozenset().union(*(entry.attributes for entry in entries))
            names |= {"uv:"} if self._layer.use_pass_uv else set()
            of_placements = frozenset(name for name in names if name.startswith(OF_WHOLE_OBJECTS))
            self._palettes[key] = tuple(entry.index for entry in entries), names - of_placements, of_placements
        return self._palettes[key]

    def _add_geometry(self, source: Source) -> None:
        thing, top, layer = source.object, source.parent or source.object, self._layer
        is_included = {"CURVES": layer.use_strand, "VOLUME": layer.use_volumes}.get(source.kind, layer.use_solid)
        parts = [False] if source.shows_self and is_included else []
        parts += [True] if source.shows_hair and layer.use_strand else []
        visibility = self._visibility(thing) & self._visibility(top)
        holdout = thing.is_holdout or top.holdout_get(view_layer=layer)
        if not holdout and top.indirect_only_get(view_layer=layer):
            visibility &= ~RayKind.CAMERA
        if not parts or not visibility:
            return
        materials, of_shape, of_placements = self._palette(source)
        look = Look(materials, visibility, holdout, thing.color[:], thing.pass_index, terminator_offset(thing))
        motion = self._motion.transforms(source, self._placements.transforms[source.rows]) if self._motion else None
        member = Member(source, motion, self._attributes.values(source, of_placements) if of_placements else {})
        for is_hair in parts:
            order = self._shapes.order(source, is_hair, of_shape)
            self._groups.setdefault((order, look, 0 if motion is None else motion.shape[1]), []).append(member)

    def instances(self) -> dict[Any, Instances]:
        """By keys that find the same group in the next export."""
        found: dict[Any, Instances] = {}
        for (order, look, steps), members in self._groups.items():
            if order.shape is None:
                continue
            first = members[0]
            rows = _selection([row for member in members for row in member.source.rows])
            key = (order.shape, look, steps, 0)
            while key in found:  # two meshes that came out equal
                key = (*key[:3], key[3] + 1)
            self._note_places(key, members, order.is_hair)
            found[key] = Instances(
                name=first.source.object.name,
                shape=order.shape,
                transforms=self._placements.transforms[rows].copy(),
                motion=np.concatenate([member.motion for member in members]) if steps else None,
                materials=look.materials + look.materials[-1:] * (order.slots - len(look.materials)),
                visibility=look.visibility,
                holdout=look.holdout,
                color=look.color,
                pass_index=look.pass_index,
                terminator=look.terminator,
                random=self._placements.randoms[rows].copy(),
                attributes={
                    name: Attribute(Domain.INSTANCE, np.concatenate([member.attributes[name] for member in members]))
                    for name in first.attributes
                },
            )
        return found

    def _note_places(self, key: Any, members: list[Member], is_hair: bool) -> None:
        index = 0
        for member in members:
            if not (is_hair or member.source.parent):
                self._own_places[member.source.object] = key, index
            self.places[member.source.object] = key, index
            index += len(member.source.rows)
        self.has_attributes |= bool(members[0].attributes)

    def place_of(self, thing: Any) -> tuple[Any, int]:
        """After `instances`: the key of the group with an object's own surface, and its index there."""
        for other, place in self._own_places.items():
            if uid(other) == uid(thing):
                return place
        raise ValueError(f"Object '{thing.name}' has no faces that are rendered")

    def lamps(self) -> dict[Any, Lamps]:
        found = {}
        for (thing, visibility), rows in self._lights.items():
            material = self._materials.entry(thing.data, thing.name).index if has_own_shader(thing.data) else None
            lamps = export_lamps(thing, self._placements.transforms[_selection(rows)].copy(), material, self._warnings)
            key = uid(thing), visibility
            found[key], self.places[thing] = replace(lamps, visibility=lamps.visibility & visibility), (key, 0)
        return found


def _selection(rows: list[int]) -> Any:
    """A slice where the rows follow each other, as they mostly do."""
    run = range(rows[0], rows[0] + len(rows))
    return slice(run.start, run.stop) if len(rows) == 1 or rows == list(run) else np.array(rows)
