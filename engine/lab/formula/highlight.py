"""Fits a density to a highlight that is known only by its values, and samples it.

The highlight is taken to be elliptical in the slopes of the half vector. Across its ellipse lie rings, each twice
as wide as the last, and within a ring the density is a Gaussian that meets the true values at both edges. That is
exact for Ward's and Beckmann's lobes, and follows long tails and sums of lobes as well.
"""

from collections.abc import Callable

from ...bsdfs.terms.directions import halfway
from ...bsdfs.terms.facets import seen_wall, wall_share
from ...core.frames import reflect
from ...core.lanes import Color, Vec3
from ...core.language import Ptr, Ref, Struct, array, inlined, outlined
from ...core.maths import clamp, cross, dot, exp, expm1, length, log, log1p, mean, normalize, pi, saturate, sqrt
from ...core.warps import on_circle
from ...shading.records import Closure

MOST_RINGS = 16
BRIGHTEST = 1e12
UP = Vec3(0, 0, 1)


class Subject(Struct):
    """The function that is fitted, less a constant."""

    value: Callable[[Closure, Vec3, Vec3], Color]
    closure: Ref[Closure]
    view: Vec3
    floor: Color


class Highlight(Struct):
    flip: Vec3  # multiplies l: ones about the mirror direction, (−1, −1, 1) about the viewer's
    first: Vec3  # two conjugate radii of the ellipse, as slopes
    second: Vec3
    mass: float  # the light that it reflects
    count: int
    heights: Ptr[float] = array(MOST_RINGS)  # at each ring's inner edge
    drops: Ptr[float] = array(MOST_RINGS)  # the logarithm of the fall from there to its outer edge
    masses: Ptr[float] = array(MOST_RINGS)


@inlined
def excess(subject: Subject, l: Vec3) -> Color:
    return clamp(subject.value(subject.closure, l, subject.view) - subject.floor, 0.0, BRIGHTEST)


@inlined
def _stretch(h: Vec3, v: Vec3) -> float:
    """From a density of slopes to one of directions."""
    return wall_share(h, v) / (2 * h.z**3 * dot(v, h))


@outlined
def _height(subject: Subject, lobe: Highlight, slope: Vec3) -> float:
    """The density of slopes that would sample perfectly. Of ± `slope`, the one that faces the viewer is read."""
    v = subject.view
    h = normalize(UP + (slope if dot(slope, v) >= 0 else -slope))
    l = reflect(v, h)
    return mean(excess(subject, l * lobe.flip)) * l.z / _stretch(h, v) if l.z > 0 else 0.0


@outlined
def _radius(subject: Subject, lobe: Highlight, peak: float, guess: Vec3) -> Vec3:
    """The slope along `guess` at which the height has fallen to about 1/e."""
    scale, low, high = 1.0, 0.0, 1 / length(guess)
    for _ in range(7):
        drop = -log(clamp(_height(subject, lobe, guess * scale) / peak, 1e-7, 0.99))
        low, high = (scale, high) if drop < 1 else (low, scale)
        scale /= sqrt(drop)
        if not low <= scale <= high:
            scale = sqrt(low * high)
        if 0.3 < drop < 3 or high < 1.5 * low:
            break
    return guess * scale


@inlined
def _area(lobe: Highlight) -> float:
    return abs(cross(lobe.first, lobe.second).z)


@outlined
def fit(subject: Subject, lobe: Highlight, flip: Vec3, axis: Vec3, may_be_turned: bool) -> None:
    """`axis` is one of the ellipse's, unless it `may_be_turned`."""
    lobe.flip = flip
    height = max(_height(subject, lobe, Vec3(0.0)), 1e-20)
    first = _radius(subject, lobe, height, axis * 0.15)
    second = _radius(subject, lobe, height, cross(UP, axis) * 0.15)
    if may_be_turned:  # once it is scaled to these two radii, an ellipse has its axes on the diagonals
        rising, falling = (first + second) * 0.7, (first - second) * 0.7
        first, second = _radius(subject, lobe, height, rising), _radius(subject, lobe, height, falling)
    lobe.first, lobe.second, lobe.mass = first, second, 0.0
    inner, outer = 0.0, 1.0
    for ring in range(MOST_RINGS):
        edge = (_height(subject, lobe, first * outer) + _height(subject, lobe, second * outer)) / 2
        drop = -log(clamp(edge / height, 1e-6, 1e6))
        drop = drop if abs(drop) > 0.01 else 0.01
        mass = pi * _area(lobe) * (outer**2 - inner**2) * height * -expm1(-drop) / drop
        lobe.heights[ring], lobe.drops[ring], lobe.masses[ring] = height, drop, mass
        lobe.count, lobe.mass = ring + 1, lobe.mass + mass
        if pi * edge <= 0.01 * lobe.mass or outer * min(length(first), length(second)) > 1.5:
            break
        height, inner, outer = height * exp(-drop), outer, 2 * outer


@outlined
def reflected(lobe: Highlight, l: Vec3, v: Vec3) -> float:
    """The fit's f cos θl, which is its mass times the density of `sample`."""
    h = halfway(l * lobe.flip, v)
    slope = h / (h.z * _area(lobe))
    squared = cross(slope, lobe.first).z ** 2 + cross(slope, lobe.second).z ** 2
    inner, outer = 0.0, 1.0
    for ring in range(lobe.count):
        if squared < outer:
            return lobe.heights[ring] * exp(-lobe.drops[ring] * (squared - inner) / (outer - inner)) * _stretch(h, v)
        inner, outer = outer, 4 * outer
    return 0.0


@outlined
def sample(lobe: Highlight, v: Vec3, u: Vec3) -> Vec3:
    ring, rest, inner, outer = 0, u.x * lobe.mass, 0.0, 1.0
    while ring < lobe.count - 1 and rest >= lobe.masses[ring]:
        ring, rest, inner, outer = ring + 1, rest - lobe.masses[ring], outer, 4 * outer
    drop = lobe.drops[ring]
    across = saturate(-log1p(saturate(rest / lobe.masses[ring]) * expm1(-drop)) / drop)
    x, y = on_circle(u.y)
    h = normalize(UP + (lobe.first * x + lobe.second * y) * sqrt(inner + across * (outer - inner)))
    return reflect(v, seen_wall(h, v, u.z)) * lobe.flip
