"""Isotropic facet distributions that are given by an angle, and Torrance and Sparrow's V-shaped grooves.

Each D is scaled so that ∫ D cos α dω = 1, where α is the angle between n and h.
"""

from typing import Any

import numpy as np

from ...core.lanes import Vec3
from ...core.language import Ptr, inlined, kernel
from ...core.maths import atan2, cos, dot, exp, expm1, lerp, log, log1p, normalize, pi, sin, sqrt
from ...core.warps import on_circle
from .directions import mirrored, sin2

WIDEST = 1.5  # radians; Blinn's exponent needs less than a right angle
STEPS = 96


def _gaussian_moments() -> tuple[Any, Any]:
    """Against m: ∫ exp(−(α/m)²) cos α dω over π m², and the mean slope over that of Beckmann's m."""
    m = np.linspace(1e-3, WIDEST * (1 + 1 / STEPS), STEPS + 2)[:, None]
    end = np.minimum(4 * m, pi / 2)
    angle = (np.arange(256) + 0.5) / 256 * end
    weight = np.exp(-((angle / m) ** 2)) * 2 * pi * np.sin(angle) * end / 256
    area, slope = ((weight * part(angle)).sum(1, keepdims=True) for part in (np.cos, np.sin))
    moments = area / (pi * m**2), slope / area / (m * pi**0.5 / 2)
    return moments[0].ravel().round(5).astype(np.float32), moments[1].ravel().round(5).astype(np.float32)


GAUSSIAN_AREA, GAUSSIAN_SLOPE = _gaussian_moments()


@inlined
def by_width(table: Ptr[float], m: float) -> float:
    place = min(m, WIDEST) * (STEPS / WIDEST)
    return lerp(table[int(place)], table[int(place) + 1], place - int(place))


@inlined
def sample_slopes(alpha: Vec3, u: Vec3) -> Vec3:
    """A normal whose slopes are Gaussian: its density is Beckmann's D cos α."""
    radius = sqrt(-log(1 - u.x))
    x, y = on_circle(u.y)
    return normalize(Vec3(radius * x, radius * y, 1) * alpha)


@inlined
def blinn_exponent(m: float) -> float:
    """c = −ln 2 / ln cos m, so that the distribution falls to a half at the angle m."""
    return -2 * 0.69314718 / log1p(-(sin(m) ** 2))


@kernel
def blinn(h: Vec3, c: float) -> float:
    """(c + 2) / 2π · cosᶜ α."""
    return (c + 2) / (2 * pi) * exp(0.5 * c * log1p(-min(sin2(h), 0.9999999)))


@kernel
def gaussian(h: Vec3, m: float) -> float:
    angle = atan2(sqrt(sin2(h)), h.z)
    return exp(-((angle / m) ** 2)) / (pi * m**2 * by_width(GAUSSIAN_AREA, m))


@inlined
def _above_horizon(m: float) -> float:
    return -expm1(-((pi / 2 / m) ** 2))


@kernel
def sample_gaussian(m: float, u: Vec3) -> Vec3:
    """A plane Gaussian, wrapped on to the hemisphere with its radius as the angle α."""
    angle = m * sqrt(-log1p(-u.x * _above_horizon(m)))
    x, y = on_circle(u.y)
    return Vec3(sin(angle) * x, sin(angle) * y, cos(angle))


@kernel
def gaussian_pdf(h: Vec3, m: float) -> float:
    sine = max(sqrt(sin2(h)), 1e-12)
    angle = atan2(sine, h.z)
    return exp(-((angle / m) ** 2)) / (pi * m**2 * _above_horizon(m)) * angle / sine


@inlined
def v_groove(l: Vec3, v: Vec3, h: Vec3) -> float:
    """G: the share of a groove's wall that is both lit and seen."""
    return min(2 * h.z * min(l.z, v.z) / dot(v, h), 1.0)


@inlined
def wall_share(h: Vec3, v: Vec3) -> float:
    """How much of what `v` sees of a groove is the wall `h`, and not the opposite one (Heitz and d'Eon 2014)."""
    return min(max(dot(v, h), 0.0) / (2 * h.z * v.z), 1.0)


@inlined
def seen_wall(h: Vec3, v: Vec3, u: float) -> Vec3:
    """`h` or the opposite wall. This multiplies the density of `h` by twice its `wall_share`."""
    return h if u < wall_share(h, v) else mirrored(h)
