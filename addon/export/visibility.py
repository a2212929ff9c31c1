"""Which kinds of ray, and which 3D views, see an object."""

from functools import cache
from operator import attrgetter
from typing import Any

from ...engine.geometry.records import RayKind

SWITCHES = {
    "visible_camera": RayKind.CAMERA,
    "visible_diffuse": RayKind.DIFFUSE,
    "visible_glossy": RayKind.GLOSSY,
    "visible_transmission": RayKind.TRANSMISSION,
    "visible_volume_scatter": RayKind.VOLUME,
    "visible_shadow": RayKind.SHADOW,
}
_switches_of = attrgetter(*SWITCHES)


def ray_visibility(thing: Any) -> int:
    return _bits(_switches_of(thing))


def terminator_offset(thing: Any) -> float:
    """How far a smooth mesh's shadow rays avoid its own facets."""
    owner = thing if hasattr(thing, "shadow_terminator_geometry_offset") else getattr(thing, "cycles", None)
    return float(getattr(owner, "shadow_terminator_geometry_offset", 0.1))


def view_filters(space: Any) -> tuple[Any, ...]:
    """The settings of a 3D view that decide what it shows."""
    kinds = [getattr(space, name) for name in dir(space) if name.startswith("show_object_viewport")]
    lighting = space.shading.use_scene_lights_render, space.shading.use_scene_world_render
    return space.local_view is None, space.use_local_collections, *kinds, *lighting


@cache
def _bits(switches: tuple[bool, ...]) -> int:
    return sum(kind for kind, is_on in zip(SWITCHES.values(), switches, strict=True) if is_on)
