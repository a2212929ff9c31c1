"""Lamps and the world, in Blender's units."""

from dataclasses import dataclass
from enum import IntEnum
from math import pi

from ..core.aliases import Array, Triple
from ..geometry.records import RayKind


class LampKind(IntEnum):
    POINT = 0
    SPOT = 1
    SUN = 2
    AREA = 3


@dataclass(eq=False, kw_only=True)
class Lamps:
    """Any number of placements of one lamp. Each shines along its own -Z."""

    name: str = ""
    kind: LampKind
    transforms: Array  # float32, (count, 4, 4), row by row as in mathutils
    power: Triple  # colour times watts, with exposure and temperature; a sun's is its irradiance
    material: int | None = None  # the index of a material whose emission multiplies the power
    normalize: bool = True  # whether the power stays the same when the size changes
    radius: float = 0.0  # of a point or a spot
    soft_falloff: bool = False
    angle: float = 0.0  # a sun's angular diameter, or a spot's full cone
    blend: float = 0.0  # of a spot
    size: tuple[float, float] = (1.0, 1.0)  # of an area lamp
    elliptic: bool = False
    spread: float = pi
    casts_shadow: bool = True
    uses_mis: bool = True  # whether rays that a BSDF samples can hit it
    visibility: int = RayKind.ALL & ~RayKind.CAMERA
    max_bounces: int = 1024
    attenuation: Triple = (0.0, 0.0, 1.0)  # d² becomes a + b d + c d²
    spot_exponent: float = 0.0
    diffuse_tint: Triple = (1.0, 1.0, 1.0)
    specular_tint: Triple = (1.0, 1.0, 1.0)
    ambient_tint: Triple = (0.0, 0.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class World:
    material: int | None = None  # the index of a material: its emission is the sky, its volume the air
    visibility: int = RayKind.ALL
