"""Anisotropic GGX and Beckmann microsurfaces (Walter et al. 2007; Heitz 2014).

`alpha` is (αx, αy, 1), from `widths`: multiplying a direction by it stretches the surface to unit roughness.
`h` is a facet's normal, and `eta` the index of refraction below the surface over the one above.
"""

from ...core.lanes import Vec3, with_lane
from ...core.language import inlined, kernel
from ...core.maths import clamp, copysign, dot, erf, exp, length, log, normalize, normalize_or, pi, safe_sqrt, sqrt
from ...core.warps import from_polar

NARROWEST = 1e-4  # a width below which floats cannot resolve the lobe
UP = Vec3(0, 0, 1)
ROOT_PI = pi**0.5


@inlined
def widths(alpha_x: float, alpha_y: float) -> Vec3:
    return Vec3(max(alpha_x, NARROWEST), max(alpha_y, NARROWEST), 1)


@inlined
def smith(lambda_l: float, lambda_v: float) -> float:
    """G, the height-correlated share of facets that both directions see."""
    return 1 / (1 + lambda_l + lambda_v)


@inlined
def visible_density(d: float, lambda_v: float, h: Vec3, v: Vec3) -> float:
    """The density of the normals that `v` sees, given D(h) and Λ(v). Over 4 v·h it is that of their reflections."""
    return d * max(dot(v, h), 0.0) / ((1 + lambda_v) * v.z)


@inlined
def ggx(h: Vec3, alpha: Vec3) -> float:
    """D, after Trowbridge and Reitz 1975."""
    stretched = h / alpha
    return 1 / (pi * alpha.x * alpha.y * dot(stretched, stretched) ** 2)


@inlined
def ggx_lambda(w: Vec3, alpha: Vec3) -> float:
    return (length(w * alpha) / abs(w.z) - 1) * 0.5


@inlined
def ggx_visibility(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    """G / (4 |n·l| n·v)."""
    return 0.5 / (abs(l.z) * length(v * alpha) + v.z * length(l * alpha))


@inlined
def _sample_cap(v: Vec3, alpha: Vec3, u: Vec3, depth: float) -> Vec3:
    """A hemisphere mirrors parallel rays evenly into a spherical cap (Dupuy and Benyoub 2023)."""
    stretched = normalize(v * alpha)
    return normalize((stretched + from_polar(1 - u.x * (1 + depth * stretched.z), u.y)) * alpha)


@inlined
def sample_ggx(v: Vec3, alpha: Vec3, u: Vec3) -> Vec3:
    """A normal with `visible_density`, from `u.x` and `u.y`."""
    return _sample_cap(v, alpha, u, 1.0)


@inlined
def ggx_bound(v: Vec3, alpha: Vec3) -> float:
    """How much of the cap's lower part can reflect upward (Eto and Tokuyoshi 2023, "Bounded VNDF sampling")."""
    a2, s2 = min(alpha.x, alpha.y, 1.0) ** 2, (1 + safe_sqrt(1 - v.z**2)) ** 2
    return (1 - a2) * s2 / (s2 + a2 * v.z**2)


@inlined
def sample_ggx_reflection(v: Vec3, alpha: Vec3, u: Vec3) -> Vec3:
    """A direction `l`. It falls below the surface less often than a reflection about `sample_ggx` does."""
    h = _sample_cap(v, alpha, u, ggx_bound(v, alpha))
    return 2 * dot(v, h) * h - v


@inlined
def ggx_reflection_pdf(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    return ggx(normalize(l + v), alpha) * 0.5 / (ggx_bound(v, alpha) * v.z + length(v * alpha))


@inlined
def beckmann(h: Vec3, alpha: Vec3) -> float:
    """D, after Beckmann and Spizzichino 1963."""
    cos2 = max(h.z**2, 1e-12)
    slope = with_lane(h / alpha, 2, 0.0)
    return exp(-dot(slope, slope) / cos2) / (pi * alpha.x * alpha.y * cos2**2)


@kernel
def beckmann_lambda(w: Vec3, alpha: Vec3) -> float:
    a = abs(w.z) / length(with_lane(w * alpha, 2, 0.0))
    return max((erf(a) - 1 + exp(-(a**2)) / (a * ROOT_PI)) * 0.5, 0.0) if a < 4 else 0.0


@kernel
def inverse_erf(x: float) -> float:
    """Giles 2010, "Approximating the erfinv function"."""
    w = -log(max((1 - x) * (1 + x), 1e-7))
    if w < 5:
        w -= 2.5
        high = -4.39150654e-6 + w * (-3.5233877e-6 + w * (3.43273939e-7 + w * 2.81022636e-8))
        return x * (
            1.50140941 + w * (0.246640727 + w * (-0.00417768164 + w * (-0.00125372503 + w * (2.1858087e-4 + w * high))))
        )
    w = sqrt(w) - 3
    high = -0.00367342844 + w * (0.00134934322 + w * (0.000100950558 - w * 0.000200214257))
    return x * (
        2.83297682 + w * (1.00167406 + w * (0.00943887047 + w * (-0.0076224613 + w * (0.00573950773 + w * high))))
    )


@kernel
def sample_beckmann(v: Vec3, alpha: Vec3, u: Vec3) -> Vec3:
    """A normal with `visible_density`. Newton's method inverts the distribution of erf(slope) (Jakob 2014)."""
    stretched = normalize(v * alpha)
    toward = normalize_or(with_lane(stretched, 2, 0.0), Vec3(1, 0, 0))
    tangent = max(dot(stretched, toward), 1e-6) / stretched.z
    steepest = erf(1 / tangent)
    share = clamp(u.x, 1e-6, 1 - 1e-6)
    target = share * (1 + steepest + tangent / ROOT_PI * exp(-1 / tangent**2))
    low, high = -1.0, steepest
    x = steepest - (1 + steepest) * (1 - share) ** (0.5 + 0.5 * stretched.z)
    for _ in range(12):
        slope = inverse_erf(x)
        error = 1 + x + tangent / ROOT_PI * exp(-(slope**2)) - target
        if abs(error) < 1e-5 * target:
            break
        low, high = (low, x) if error > 0 else (x, high)
        x -= error / (1 - slope * tangent)
        if not low < x < high:
            x = (low + high) * 0.5
    across = Vec3(-toward.y, toward.x, 0)
    return normalize((UP - inverse_erf(x) * toward - inverse_erf(2 * u.y - 1) * across) * alpha)


@inlined
def refraction_normal(l: Vec3, v: Vec3, eta: float) -> tuple[Vec3, float]:
    """The facet that refracts `v` into `l`, and the Jacobian dωh/dωl, which is zero if no facet does.

    Walter's rough transmission is then f = (1 − F) D G (v·h) · Jacobian / (|n·l| n·v), and its density
    is `visible_density` times the Jacobian. As in Cycles, radiance is not scaled by η² on crossing.
    """
    between = v + eta * l
    squared = max(dot(between, between), 1e-20)
    h = between / copysign(sqrt(squared), between.z)
    return h, eta**2 * max(-dot(l, h), 0.0) / squared if dot(v, h) > 0 else 0.0


@inlined
def turning_normal(l: Vec3, v: Vec3, eta: float) -> tuple[Vec3, float]:
    """The facet that reflects or refracts `v` into `l`, and the Jacobian dωh/dωl."""
    if l.z < 0:
        return refraction_normal(l, v, eta)
    h = normalize(l + v)
    return h, 0.25 / dot(v, h)
