"""The Sky texture: a physical atmosphere baked to a map, with the sun's disc; and Preetham's formulas."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.colorimetry import RgbSpace
from ...core.frames import combine
from ...core.lanes import Float4, Vec3
from ...core.language import Struct, inlined
from ...core.maths import copysign, dot, exp, lerp, maximum, normalize_or, pi, safe_sqrt, saturate, sqrt
from ...core.memory import Block
from ...core.warps import turns_of
from ..graph import Triple, Value, apply
from .atmosphere import Atmosphere
from .raster import Extension, Interpolation, Raster, Texel, look_up, set_raster

SMALLEST_SUN = 5e-4  # its angular diameter
LIMB_DARKENING = 0.6

# Preetham, Shirley and Smits 1999, "A practical analytic model for daylight". Columns: Y, x, y.
PEREZ_PER_TURBIDITY = np.array(
    [
        (0.1787, -0.0193, -0.0167),
        (-0.3554, -0.0665, -0.0950),
        (-0.0227, -0.0004, -0.0079),
        (0.1206, -0.0641, -0.0441),
        (-0.0670, -0.0033, -0.0109),
    ]
)
PEREZ_BASE = np.array(
    [
        (-1.4630, -0.2592, -0.2608),
        (0.4275, 0.0008, 0.0092),
        (5.3251, 0.2125, 0.2102),
        (-2.5771, -0.8989, -1.6537),
        (0.3703, 0.0452, 0.0529),
    ]
)
ZENITH_CHROMATICITY = np.array(  # powers of the turbidity down, and of the sun's zenith angle across
    [
        [
            (0.00166, -0.00375, 0.00209, 0),
            (-0.02903, 0.06377, -0.03202, 0.00394),
            (0.11693, -0.21196, 0.06052, 0.25886),
        ],
        [
            (0.00275, -0.00610, 0.00317, 0),
            (-0.04214, 0.08970, -0.04153, 0.00516),
            (0.15346, -0.26756, 0.06670, 0.26688),
        ],
    ]
)
PREETHAM_EXPOSURE = 0.06  # Blender's, on kcd/m²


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
def _map(atmosphere: Atmosphere, sun_elevation: float, space: RgbSpace) -> NDArray[Any]:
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


@inlined
def perez_sky(direction: Vec3, sun: Vec3, scale: Vec3, a: Vec3, b: Vec3, c: Vec3, d: Vec3, e: Vec3) -> Vec3:
    """XYZ. The lanes of the coefficients are for Y, x and y."""
    view = normalize_or(direction, Vec3(0, 0, 1))
    cosine = dot(view, sun)
    gamma = 2 * pi * turns_of(Float4(safe_sqrt(1 - cosine**2)), Float4(cosine)).x
    value = scale * (1 + a * exp(b / max(view.z, 1e-3))) * (1 + c * exp(d * gamma) + e * cosine**2)
    luminance, x, y = value.x, value.y, value.z
    return Vec3(x, y, 1 - x - y) * (luminance / y if y != 0 else 0.0)


@inlined
def visible_color(xyz: Vec3, x: Vec3, y: Vec3, z: Vec3) -> Vec3:
    return maximum(combine(xyz, x, y, z), 0.0)


def preetham(direction: Value, sun: Triple, turbidity: float, space: RgbSpace, brightness: float = 1.0) -> Value:
    theta = math.atan2(math.hypot(*sun[:2]), sun[2])
    a, b, c, d, e = coefficients = PEREZ_PER_TURBIDITY * turbidity + PEREZ_BASE
    chi = (4 / 9 - turbidity / 120) * (math.pi - 2 * theta)
    luminance = (4.0453 * turbidity - 4.9710) * math.tan(chi) - 0.2155 * turbidity + 2.4192
    chromaticity = ZENITH_CHROMATICITY @ theta ** np.arange(3, -1, -1) @ turbidity ** np.arange(2, -1, -1)
    at_zenith = (1 + a * np.exp(b)) * (1 + c * np.exp(d * theta) + e * math.cos(theta) ** 2)
    scale = np.array([luminance * PREETHAM_EXPOSURE * brightness, *chromaticity]) / at_zenith
    xyz = apply(perez_sky, direction, np.divide(sun, math.hypot(*sun) or 1), scale, *coefficients)
    return apply(visible_color, xyz, *space.from_xyz(np.eye(3)))
