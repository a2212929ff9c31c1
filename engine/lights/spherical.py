"""Samples cones, triangles and rectangles by solid angle."""

from ..core.frames import around
from ..core.lanes import Float4, Vec3, shuffle
from ..core.language import inlined
from ..core.maths import clamp, cross, dot, lane_sum, lerp, pi, safe_sqrt, sqrt
from ..core.warps import arctangents, on_circle, uniform_disk


@inlined
def in_cone(axis: Vec3, height: float, u: Vec3) -> tuple[Vec3, float]:
    """A uniform direction in the cap of height 1 - cos, and the squared sine of its angle from the axis."""
    x, y = uniform_disk(u.x, u.y)
    drop = (x * x + y * y) * height
    widen = safe_sqrt(height * (2 - drop))
    return around(axis, Vec3(x * widen, y * widen, 1 - drop)), drop * (2 - drop)


@inlined
def cap_height(sine_squared: float) -> float:
    """1 - cos, without cancellation."""
    return sine_squared / (1 + safe_sqrt(1 - sine_squared))


@inlined
def triangle_angle(a: Vec3, b: Vec3, c: Vec3) -> float:
    """The solid angle between three unit vectors (Van Oosterom and Strackee 1983)."""
    return 2 * arctangents(Float4(abs(dot(a, cross(b, c)))), Float4(1 + dot(a, b) + dot(a + b, c))).x


@inlined
def in_triangle(a: Vec3, b: Vec3, c: Vec3, solid_angle: float, u: Vec3) -> Vec3:
    """Arvo's uniform direction, in the form of Peters 2021, "BRDF importance sampling for polygonal lights"."""
    cosine, sine = on_circle(u.x * solid_angle / (4 * pi))
    halfway = a * (abs(dot(a, cross(b, c))) * cosine - dot(a + b, c) * sine) + c * ((1 + dot(a, b)) * sine)
    cut = halfway * (2 * dot(a, halfway) / dot(halfway, halfway)) - a
    span = dot(b, cut)
    along = lerp(1.0, span, u.y)
    across = safe_sqrt((1 - along * along) / (1 - span * span)) if span * span < 1 else u.y
    return b * (along - across * span) + cut * across


@inlined
def corner_angles(xs: Float4, ys: Float4, z: float) -> tuple[Float4, Float4]:
    """The distance of each corner of a rectangle at height z, and the solid angle between it and the zenith."""
    distances = sqrt(xs * xs + ys * ys + z * z)
    return distances, arctangents(xs * ys, distances * z)


@inlined
def rectangle_angle(angles: Float4) -> float:
    """The corners are in the order (x0, y0), (x1, y0), (x0, y1), (x1, y1)."""
    return lane_sum(angles * Float4(1, -1, -1, 1))


@inlined
def in_rectangle(xs: Float4, ys: Float4, z: float, angles: Float4, u: float, v: float) -> tuple[float, float]:
    """The point in a uniform direction (Ureña, Fajardo and King 2013)."""
    # Up to x, the solid angle is asin(c s1) - asin(c s0), with c = x / √(x² + z²) and s = y / √(y² + z²).
    sines = ys / sqrt(ys * ys + z * z)
    cosine, sine = on_circle((angles.z - angles.x + u * rectangle_angle(angles)) / (2 * pi))
    rest = (sines.z - sines.x * cosine) ** 2 - (1 - sines.x**2) * sine**2
    x = clamp(z * sine / sqrt(max(rest, 1e-20)), xs.x, xs.y)
    reach = x * x + z * z
    sines = ys / sqrt(ys * ys + reach)
    h = lerp(sines.x, sines.z, v)
    return x, clamp(h * sqrt(reach / max(1 - h * h, 1e-20)), ys.x, ys.z)


@inlined
def linear(u: float, first: float, second: float) -> float:
    return u * (first + second) / (first + sqrt(lerp(first * first, second * second, u)))


@inlined
def bilinear(u: Vec3, weights: Float4) -> tuple[float, float, float]:
    """A point of the unit square, and its density, after positive weights at the corners (Hart et al. 2020)."""
    y = linear(u.y, weights.x + weights.y, weights.z + weights.w)
    row = lerp(weights, shuffle(weights, 2, 3, 2, 3), y)
    x = linear(u.x, row.x, row.y)
    return x, y, 4 * lerp(row.x, row.y, x) / lane_sum(weights)
