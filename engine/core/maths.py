"""Mathematical functions for kernels. Those on `Real` work on numbers and lane by lane.

The built-in `abs`, `min`, `max`, `int`, `float`, `bool` and `range` work too. `min(a, b)` and
`max(a, b)` give `b` if either is NaN, so put the bound last.
"""

# mypy: disable-error-code="empty-body"

import math

from .lanes import FloatLanes, Real, Value, Vec3, lane_sum, shuffle
from .language import Double, inlined, primitive

pi = math.pi
INFINITY = math.inf
FLOAT_MAX = 3.4028234e38
ALMOST_ONE = 1.0 - 2.0**-24


@primitive
def sqrt(x: Real, /) -> Real: ...


@primitive
def floor(x: Real, /) -> Real: ...


@primitive
def ceil(x: Real, /) -> Real: ...


@primitive
def trunc(x: Real, /) -> Real: ...


@primitive
def sin(x: Real, /) -> Real: ...


@primitive
def cos(x: Real, /) -> Real: ...


@primitive
def tan(x: Real, /) -> Real: ...


@primitive
def asin(x: Real, /) -> Real: ...


@primitive
def acos(x: Real, /) -> Real: ...


@primitive
def atan(x: Real, /) -> Real: ...


@primitive
def sinh(x: Real, /) -> Real: ...


@primitive
def cosh(x: Real, /) -> Real: ...


@primitive
def tanh(x: Real, /) -> Real: ...


@primitive
def exp(x: Real, /) -> Real: ...


@primitive
def exp2(x: Real, /) -> Real: ...


@primitive
def expm1(x: Real, /) -> Real: ...


@primitive
def log(x: Real, /) -> Real: ...


@primitive
def log2(x: Real, /) -> Real: ...


@primitive
def log1p(x: Real, /) -> Real: ...


@primitive
def erf(x: Real, /) -> Real: ...


@primitive
def rint(x: Real, /) -> Real:
    """The nearest whole number; ties go to the even one."""


@primitive
def atan2(y: Real, x: Real, /) -> Real: ...


@primitive
def fmod(x: Real, divisor: Real | float, /) -> Real: ...


@primitive
def copysign(magnitude: Real | float, sign: Real, /) -> Real: ...


@primitive
def minimum(a: Value, b: Value | float, /) -> Value:
    """`min` for lanes, which type checkers do not accept in the built-in."""


@primitive
def maximum(a: Value, b: Value | float, /) -> Value: ...


@primitive
def double(x: float, /) -> Double:
    """Widens to 64 bits; arithmetic with the result stays wide until `float` narrows it."""


@primitive
def trailing_zeros(x: int, /) -> int: ...


@primitive
def leading_zeros(x: int, /) -> int:
    """Counted in 64 bits."""


@primitive
def bit_count(x: int, /) -> int: ...


@primitive
def reverse_bits(x: Value, /) -> Value:
    """The low 32 bits of an integer, or of each integer lane, in reverse order."""


@inlined
def u32(x: int) -> int:
    return x & 0xFFFFFFFF


@inlined
def square(x: Real) -> Real:
    return x * x


@inlined
def clamp(x: Value, low: Value | float, high: Value | float) -> Value:
    """NaN becomes `low`."""
    return minimum(maximum(x, low), high)


@inlined
def saturate(x: Real) -> Real:
    return clamp(x, 0.0, 1.0)


@inlined
def lerp(a: Real, b: Real, t: Real | float) -> Real:
    return a + (b - a) * t


@inlined
def smoothstep(x: Real) -> Real:
    """Eases from 0 at x = 0 to 1 at x = 1."""
    t = saturate(x)
    return t * t * (3 - 2 * t)


@inlined
def fract(x: Real) -> Real:
    return x - floor(x)


@inlined
def safe_sqrt(x: Real) -> Real:
    return sqrt(maximum(x, 0.0))


@inlined
def safe_acos(x: float) -> float:
    return acos(clamp(x, -1.0, 1.0))


@inlined
def safe_divide(a: float, b: float) -> float:
    return a / b if b != 0 else 0.0


@inlined
def is_finite(x: float) -> bool:
    return abs(x) <= FLOAT_MAX


@inlined
def mean(x: FloatLanes) -> float:
    """The mean of a `Color` or `Float4`."""
    return lane_sum(x) * 0.25


@inlined
def dot(a: Vec3, b: Vec3) -> float:
    return lane_sum(a * b)


@inlined
def cross(a: Vec3, b: Vec3) -> Vec3:
    return shuffle(a * shuffle(b, 1, 2, 0, 3) - shuffle(a, 1, 2, 0, 3) * b, 1, 2, 0, 3)


@inlined
def length(v: Vec3) -> float:
    return sqrt(dot(v, v))


@inlined
def normalize(v: Vec3) -> Vec3:
    return v / length(v)


@inlined
def normalize_or(v: Vec3, fallback: Vec3) -> Vec3:
    """`fallback` where `v` is zero, too small or not finite."""
    squared = dot(v, v)
    return v / sqrt(squared) if 1e-36 < squared <= FLOAT_MAX else fallback
