"""The Sky texture after Preetham, Shirley and Smits 1999, "A practical analytic model for daylight"."""

import math

import numpy as np

from ...core.aliases import Triple
from ...core.colorimetry import RgbSpace
from ...core.frames import combine
from ...core.lanes import Float4, Vec3
from ...core.language import inlined
from ...core.maths import dot, exp, maximum, normalize_or, pi, safe_sqrt
from ...core.warps import turns_of
from ..graph import Value, apply

# Columns: Y, x, y.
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
