"""Exports each piece of geometry once, and keeps it for as long as it stays the same."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from ...engine.geometry.description import Mesh, Shape
from .changes import Changes
from .curves import curve_style, read_curves, read_points
from .equality import same
from .meshes import add_derived, read_mesh
from .motion import Motion, deforms
from .particle_hair import coats_of, read_hair
from .placements import Source, uid
from .volumes import UnreadableVolume, read_volume
from .warnings import Warnings


@dataclass(eq=False)
class Order:
    """One shape, and all that its users need of it."""

    source: Source
    is_hair: bool
    names: set[str] = field(default_factory=set)  # of attributes
    is_suspect: bool = False
    shape: Shape | None = None
    slots: int = 1  # how many its faces refer to


@dataclass
class Entry:
    shape: Shape | None
    names: frozenset[str]  # the attributes that are known to be up to date
    slots: int


class ShapeCache:
    """Believes the depsgraph where it reports no change, and otherwise compares contents."""

    def __init__(self) -> None:
        self._entries: dict[Any, Entry] = {}
        self._style: dict[str, Any] = {}

    def begin(self, depsgraph: Any, changes: Changes, motion: Motion | None, poll: Callable[[], None]) -> None:
        style = curve_style(depsgraph.scene_eval)
        self._changes = replace(changes, everything=changes.everything or style != self._style)
        self._style, self._motion, self._poll = style, motion, poll
        self._depsgraph = depsgraph
        self._orders: dict[Any, Order] = {}

    def order(self, source: Source, is_hair: bool, names: frozenset[str]) -> Order:
        """`end` fills in the shape."""
        data = source.data
        blurs = self._motion is not None and deforms(source)
        key = data.as_pointer(), data.session_uid, is_hair and uid(source.object), blurs
        if key not in self._orders:
            self._orders[key] = Order(source, is_hair, is_suspect=self._changes.everything)
        order = self._orders[key]
        order.names |= names
        # Hair is cached in world space, so it also changes when its emitter moves.
        suspects = self._changes.edited if is_hair else self._changes.reshaped
        if suspects and any(owner and uid(owner) in suspects for owner in (source.object, source.parent)):
            order.is_suspect = True
        return order

    def end(self, warnings: Warnings) -> None:
        known: dict[Any, list[Entry]] = {}
        for old in self._entries.values():
            if old.shape:
                known.setdefault(_fingerprint(old.shape), []).append(old)
        entries = {}
        for key, order in self._orders.items():
            entry = self._entries.get(key)
            if entry is None or order.is_suspect or not order.names <= entry.names:
                self._poll()
                entry = self._export(order, known, warnings)
            entries[key], order.shape, order.slots = entry, entry.shape, entry.slots
        self._entries = entries
        del self._orders, self._depsgraph, self._changes, self._motion, self._poll

    def _export(self, order: Order, known: dict[Any, list[Entry]], warnings: Warnings) -> Entry:
        names = frozenset(order.names)
        # Points that are not finite pass through; the geometry's build leaves them out, with a warning.
        with _opened(order.source, self._depsgraph) as data, np.errstate(all="ignore"):
            try:
                shape = self._read(order, data)
            except UnreadableVolume as reason:
                warnings.add(f"The volume is left out, because {reason}", object=order.source.object.name)
                shape = None
            if shape is None:
                return Entry(None, names, 1)
            if self._motion and not shape.grids:
                try:
                    self._motion.deform(shape, order.source, order.is_hair)
                except ValueError as error:
                    warnings.add(str(error), object=order.source.object.name)
            for old in known.get(_fingerprint(shape), ()):
                if old.shape and names <= old.names and _covers(old.shape, shape, names):
                    return replace(old, names=names)
            if isinstance(shape, Mesh) and not shape.grids:
                add_derived(shape, data, names)
        return Entry(shape, names, 1 if shape.slots is None else int(shape.slots.max()) + 1)

    def _read(self, order: Order, data: Any) -> Shape | None:
        source = order.source
        if order.is_hair:
            coats = coats_of(source.object, self._depsgraph.mode == "RENDER")
            return read_hair(source.object, coats, order.names, self._style, self._poll) if coats else None
        if source.kind == "CURVES":
            return read_curves(data, order.names, self._style)
        if source.kind == "VOLUME":
            return read_volume(data, order.names)
        if source.kind == "POINTCLOUD":
            return read_points(data, order.names)
        return read_mesh(data, order.names, "generated" in order.names and _may_be_deformed(source))


def _may_be_deformed(source: Source) -> bool:
    owner = source.object
    if owner.type != "MESH" or owner.modifiers or owner.original.data.shape_keys:
        return True
    return owner.parent_type in ("ARMATURE", "LATTICE") or (owner.parent is not None and owner.parent.type == "CURVE")


@contextmanager
def _opened(source: Source, depsgraph: Any) -> Iterator[Any]:
    """A mesh in Edit Mode has no arrays until an object that holds it converts it."""
    if source.kind != "MESH" or not source.data.is_editmode:
        yield source.data
        return
    instances = iter(depsgraph.object_instances)  # owns the stand-in for an instance
    holder = source.object if source.parent is None else next(islice(instances, source.rows[0], None)).object
    try:
        yield holder.to_mesh()
    finally:
        holder.to_mesh_clear()


def _fingerprint(shape: Shape) -> Any:
    positions = shape.positions
    return type(shape), shape.name, len(positions), positions[:: len(positions) // 8 + 1].tobytes()


def _covers(old: Shape, new: Shape, names: frozenset[str]) -> bool:
    """Whether the old shape is the new one, perhaps with more attributes."""
    derived = ("tangent:", "pointiness", "random_per_island")
    compared = {*new.attributes, *(name for name in names if not name.startswith(derived))}
    attributes = {name: attribute for name, attribute in old.attributes.items() if name in compared}
    return same(replace(old, attributes=attributes), new)
