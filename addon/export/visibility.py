"""Which kinds of ray see an object."""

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


@cache
def _bits(switches: tuple[bool, ...]) -> int:
    return sum(kind for kind, is_on in zip(SWITCHES.values(), switches, strict=True) if is_on)
