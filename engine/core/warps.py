"""Maps from uniform random numbers to points and directions."""

from .lanes import Float4, Real, Vec3, select
from .language import inlined
from .maths import clamp, copysign, maximum, minimum, pi, rint, safe_sqrt, sqrt


@inlined
def sine_of_turns(turns: Real) -> Real:
    """sin(2π · turns), to float precision, without a call into the C library."""
    angle = turns - rint(turns)
    x = (angle - 2 * (angle - clamp(angle, -0.25, 0.25))) * (2 * pi)  # folded into [-π/2, π/2]
    x2 = x * x
    return x + x * x2 * (-0.16666657 + x2 * (8.3330173e-3 + x2 * (-1.9806615e-4 + x2 * 2.6000548e-6)))


@inlined
def arctangents(y: Float4, x: Float4) -> Float4:
    """atan2 without a call into the C library (Abramowitz and Stegun 4.4.49)."""
    t = minimum(abs(x), abs(y)) / maximum(maximum(abs(x), abs(y)), 1e-37)
    s = t * t
    high = 0.1065626393 + s * (-0.07528964 + s * (0.0429096138 + s * (-0.0161657367 + s * 0.0028662257)))
    angle = t + t * s * (-0.3333314528 + s * (0.1999355085 + s * (-0.1420889944 + s * high)))
    angle = select(abs(y) > abs(x), pi / 2 - angle, angle)
    return copysign(select(x < 0, pi - angle, angle), y)


@inlined
def turns_of(y: Float4, x: Float4) -> Float4:
    return arctangents(y, x) * (0.5 / pi)


@inlined
def on_circle(turns: float) -> tuple[float, float]:
    """The cosine and sine of 2π · turns."""
    sines = sine_of_turns(Float4(turns + 0.25, turns, 0, 0))
    return sines.x, sines.y


@inlined
def from_polar(cos_theta: float, turns: float) -> Vec3:
    sin_theta = safe_sqrt(1 - cos_theta * cos_theta)
    x, y = on_circle(turns)
    return Vec3(sin_theta * x, sin_theta * y, cos_theta)


@inlined
def uniform_disk(u: float, v: float) -> tuple[float, float]:
    """Shirley and Chiu's concentric map, which keeps strata compact."""
    a, b = 2 * u - 1, 2 * v - 1
    wide = abs(a) > abs(b)
    radius = select(wide, a, b)
    x, y = on_circle(select(wide, b, a) / (8 * select(radius == 0, 1.0, radius)))
    return radius * select(wide, x, y), radius * select(wide, y, x)


@inlined
def cosine_hemisphere(u: float, v: float) -> Vec3:
    """Its density is z / π."""
    x, y = uniform_disk(u, v)
    return Vec3(x, y, sqrt(max(1 - x * x - y * y, 1e-12)))


@inlined
def uniform_sphere(u: float, v: float) -> Vec3:
    return from_polar(1 - 2 * u, v)
