"""Attributes with one value for each placement: those of objects, of instancers and of particles."""

from collections.abc import Set
from typing import Any

import bpy
import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.records import OF_WHOLE_OBJECTS
from . import layers, randoms
from .arrays import read
from .placements import Placements, Source
from .warnings import Warnings

PARTICLE_PROPERTIES = {
    "age": ("birth_time", 1),
    "lifetime": ("lifetime", 1),
    "location": ("location", 3),
    "size": ("size", 1),
    "velocity": ("velocity", 3),
    "spin": ("angular_velocity", 3),
}
NO_LEVEL = 2**31 - 1  # pads a persistent id


class InstanceAttributes:
    def __init__(self, placements: Placements, warnings: Warnings) -> None:
        self._placements, self._warnings = placements, warnings
        self._columns: dict[str, Array] = {}
        self._systems: dict[int, Any] | None = None

    def values(self, source: Source, names: Set[str]) -> dict[str, Array]:
        """Four numbers for each of the source's placements, for every name that is an attribute of this kind."""
        found = {name: self._values(source, name) for name in names if name.startswith(OF_WHOLE_OBJECTS)}
        return {name: np.broadcast_to(values, (len(source.rows), 4)) for name, values in found.items()}

    def _values(self, source: Source, request: str) -> Array:
        kind, _, name = request.partition(":")
        if kind == "object" or (kind == "instancer" and source.parent is None):
            return property_value(name, source.object, source.data)
        if source.parent is None:
            return _widened(np.zeros((1, 1)))
        if kind == "instancer":
            return self._from_instancer(source, name)
        if kind == "particle":
            return self._from_particles(source, name)
        if kind == "instancer_uv":
            return _widened(self._column("uv", 2)[source.rows])
        return _widened(self._column("orco", 3)[source.rows] * 0.5 - 0.5)

    def _column(self, name: str, width: int) -> Array:
        if name not in self._columns:
            self._columns[name] = self._placements.column(name, width)
        return self._columns[name]

    def _by_system(self, source: Source) -> dict[Any, list[int]]:
        """The source's placements, by the particle system that made them."""
        if not source.parent.particle_systems and source.parent.instance_type != "COLLECTION":
            return {}
        if self._systems is None:
            instances = enumerate(self._placements.depsgraph.object_instances)
            self._systems = {row: system for row, instance in instances if (system := instance.particle_system)}
        places: dict[Any, list[int]] = {}
        for place, row in enumerate(source.rows):
            if row in self._systems:
                places.setdefault(self._systems[row], []).append(place)
        return places

    def _from_particles(self, source: Source, name: str) -> Array:
        values = _widened(np.zeros((len(source.rows), 1)))
        for system, places in self._by_system(source).items():
            indices = self._placements.persistent_ids[source.rows, 0][places]
            is_parent = indices < len(system.particles)  # children have no data
            indices = indices[is_parent]
            if name in PARTICLE_PROPERTIES:
                found = read(system.particles, *PARTICLE_PROPERTIES[name])[indices]
            else:
                found = (randoms.by_index(indices) if name == "random" else indices)[:, None]
            if name == "age":
                found = self._placements.depsgraph.scene_eval.frame_current - found
            values[np.array(places)[is_parent]] = _widened(found)
        return values

    def _from_instancer(self, source: Source, name: str) -> Array:
        owners = source.parent, source.parent.data, source.object, source.data
        values = np.tile(property_value(name, *owners), (len(source.rows), 1))
        for system, places in self._by_system(source).items():
            values[places] = property_value(name, system.settings, *owners)
        if any(modifier.type == "NODES" for modifier in source.parent.modifiers):
            if hasattr(source.parent, "evaluated_geometry"):
                paths = self._placements.persistent_ids[source.rows]
                depths = (paths != NO_LEVEL).sum(1)
                geometry = source.parent.evaluated_geometry()
                _from_nodes(geometry, source.parent.type, name, paths, depths, np.arange(len(paths)), values)
            else:
                message = f'The instance attribute "{name}" can be read only in Blender 4.5 or later'
                self._warnings.add(message, object=source.parent.name)
        return values


def _from_nodes(geometry: Any, own: str, name: str, paths: Array, depths: Array, places: Array, values: Array) -> None:
    """Follows persistent ids down through nested instances; the innermost attribute wins.

    `own` is the kind of geometry that the object shows as itself. Blender makes an instance of every other
    kind in the set, and then spends one level of the id on telling those from the set's true instances.
    """
    cloud = geometry.instances_pointcloud()
    if cloud is None or not len(cloud.points):
        return
    parts = {"MESH": geometry.mesh, "CURVES": geometry.curves, "POINTCLOUD": geometry.pointcloud}
    parts |= {"VOLUME": geometry.volume, "GREASEPENCIL": geometry.grease_pencil}
    own = {"CURVE": "CURVES", "FONT": "CURVES"}.get(own, own)
    depths = depths - 1 - any(part is not None for kind, part in parts.items() if kind != own)
    places = places[depths[places] >= 0]
    ids = layers.values_of(cloud, "id")
    ids = np.arange(len(cloud.points)) if ids is None else ids[:, 0]
    order, wanted = np.argsort(ids, kind="stable"), paths[places, depths[places]]
    indices = order[np.searchsorted(ids[order], wanted).clip(max=len(ids) - 1)]
    places, indices = places[ids[indices] == wanted], indices[ids[indices] == wanted]
    if (found := layers.values_of(cloud, name)) is not None:
        values[places] = _widened(found[indices])
    references = read(cloud.attributes[".reference_index"].data, "value", dtype=np.int32)[indices]
    for index, reference in enumerate(geometry.instance_references()):
        if hasattr(reference, "instances_pointcloud"):  # the others are objects and collections
            _from_nodes(reference, "", name, paths, depths, places[references == index], values)


def property_value(name: str, *owners: Any) -> Array:
    """The first custom or built-in property of that name, as one row; all zero if there is none."""
    for owner in filter(None, owners):
        for path in (f'["{bpy.utils.escape_identifier(name)}"]', name):
            try:
                value = owner.path_resolve(path)
                numbers = np.array([] if isinstance(value, str) or value is None else value, np.float32).reshape(1, -1)
            except (TypeError, ValueError):
                continue
            if 1 <= numbers.size <= 4:
                return _widened(numbers)
    return np.zeros((1, 4), np.float32)


def _widened(values: Array) -> Array:
    """One number fills x, y and z; w is 1 unless given."""
    wide = np.zeros((len(values), 4), np.float32)
    wide[:, 3] = 1
    wide[:, : 3 if values.shape[1] == 1 else values.shape[1]] = values
    return wide
