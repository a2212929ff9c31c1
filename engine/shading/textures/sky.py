"""The Sky texture: a physical atmosphere baked to a map, with the sun's disc."""

import math
from functools import lru_cache

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import RgbSpace
from ...core.lanes import Float4, Vec3
from ...core.language import Struct, inlined
from ...core.maths import copysign, dot, lerp, maximum, normalize_or, pi, safe_sqrt, saturate, sqrt
from ...core.memory import Block
from ...core.warps import turns_of
from .atmosphere import Atmosphere
from .raster import Extension, Interpolation, Raster, Texel, look_up, set_raster

SMALLEST_SUN = 5e-4  # its angular diameter
LIMB_DARKENING = 0.6


class BakedSky(Struct):
    map: Raster
    sun: Vec3
    toward_sun: Vec3  # level, and of unit length
    disc_bottom: Vec3  # the radiance at the disc's lowest point
    disc_top: Vec3
    sun_radius: float  # an angle; 0 without a disc
    sun_chord: float  # the square of the chord of that angle
    lowest: float  # elevations of the disc's visible part
    highest: float
    horizon: float
    is_upright: bool  # whether it is read in the world's own directions


@inlined
def physical_sky(sky: BakedSky, direction: Vec3) -> Vec3:
    d = normalize_or(direction, Vec3(0, 0, 1))
    aside, ahead = d.x * sky.toward_sun.y - d.y * sky.toward_sun.x, dot(d, sky.toward_sun)
    turns = turns_of(Float4(abs(aside), d.z, 0, 0), Float4(ahead, sqrt(d.x * d.x + d.y * d.y), 1, 1))
    row = 0.5 + copysign(sqrt(abs(turns.y)), d.z)
    color = Vec3(look_up(sky.map, Texel.FLOAT_RGBA, Interpolation.LINEAR, Extension.EXTEND, 2 * turns.x, row))
    chord, elevation = dot(d - sky.sun, d - sky.sun), 2 * pi * turns.y
    if chord < sky.sun_chord and elevation > sky.horizon:
        off_centre = turns_of(Float4(sqrt(chord)), Float4(safe_sqrt(4 - chord))).x * 4 * pi / sky.sun_radius
        limb = 1 - LIMB_DARKENING * (1 - safe_sqrt(1 - off_centre**2))
        height = saturate((elevation - sky.lowest) / (sky.highest - sky.lowest))
        color += lerp(sky.disc_bottom, sky.disc_top, height) * limb
    return maximum(color, 0.0)


@lru_cache(maxsize=4)
def _map(atmosphere: Atmosphere, sun_elevation: float, space: RgbSpace) -> Array:
    rgb = np.nan_to_num(space.from_xyz(atmosphere.sky(sun_elevation)))
    return np.pad(rgb.astype(np.float32), ((0, 0), (0, 0), (0, 1)))


@lru_cache(maxsize=4)
def bake(
    atmosphere: Atmosphere,
    space: RgbSpace,
    elevation: float,
    rotation: float,
    sun_size: float,
    sun_intensity: float,
    horizon_dips: bool,
    is_upright: bool,
) -> Block:
    """The sun's rotation goes from +Y toward +X. `horizon_dips` lets a high viewer see the sun below the level."""
    toward_sun = np.array((math.sin(rotation), math.cos(rotation), 0)) * math.copysign(1, math.cos(elevation))
    elevation, radius = math.asin(math.sin(elevation)), max(sun_size, SMALLEST_SUN) / 2
    chord = (2 * math.sin(radius / 2)) ** 2
    horizon = -math.acos(atmosphere.GROUND / atmosphere.radius) if horizon_dips else 0.0
    lowest, highest = elevation - radius if horizon_dips else max(elevation - radius, 0), elevation + radius
    shines = sun_intensity > 0 and highest > horizon
    bottom, top = space.from_xyz([atmosphere.sunlight(lowest), atmosphere.sunlight(highest)]) / (math.pi * chord)
    raster = Block(Raster)
    set_raster(raster, 0, _map(atmosphere, elevation, space))
    return Block(
        BakedSky,
        map=raster,
        sun=toward_sun * math.cos(elevation) + (0, 0, math.sin(elevation)),
        toward_sun=toward_sun,
        disc_bottom=bottom * sun_intensity,
        disc_top=top * sun_intensity,
        sun_radius=radius * shines,
        sun_chord=chord * shines,
        lowest=lowest,
        highest=highest,
        horizon=horizon,
        is_upright=is_upright,
    )
