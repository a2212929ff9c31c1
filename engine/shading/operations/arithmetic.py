"""The Math, Map Range and Clamp nodes. Where a result is undefined it is zero, as in Blender."""

from enum import IntEnum
from functools import cache

from ...core import maths
from ...core.lanes import Real, select
from ...core.language import Kernel, generate, inlined
from ...core.layout import hints
from ...core.maths import clamp, floor, fmod, fract, lerp, log, maximum, minimum, pi, saturate, smoothstep, sqrt

EPSILON = 2.0**-23


@cache
def specialised(function: Kernel, kind: type) -> Kernel:
    """A kernel on `Real`, or one of `maths`' primitives, as an operation on numbers or on vectors."""
    types = {name: kind if hint is Real else hint for name, hint in hints(function).items()}
    names = [name for name in types if name != "return"]
    source = f"""
def {function.__name__}({", ".join(f"{name}: {name}_type" for name in names)}) -> return_type:
    return function({", ".join(names)})
"""
    return inlined(generate(source, function=function, **{f"{name}_type": hint for name, hint in types.items()}))


@inlined
def add(a: Real, b: Real) -> Real:
    return a + b


@inlined
def subtract(a: Real, b: Real) -> Real:
    return a - b


@inlined
def multiply(a: Real, b: Real) -> Real:
    return a * b


@inlined
def divide(a: Real, b: Real) -> Real:
    return select(b != 0, a / b, 0.0)  # type: ignore[return-value]


@inlined
def multiply_add(a: Real, b: Real, c: Real) -> Real:
    return a * b + c


@inlined
def power(a: Real, b: Real) -> Real:
    undefined = ((a < 0) & (b != floor(b))) | ((a == 0) & (b != 0))
    return select(undefined, 0.0, a**b)  # type: ignore[return-value]


@inlined
def logarithm(a: float, base: float) -> float:
    return divide(log(a), log(base)) if a > 0 and base > 0 else 0.0


@inlined
def inverse_sqrt(a: float) -> float:
    return 1 / sqrt(a) if a > 0 else 0.0


@inlined
def absolute(a: Real) -> Real:
    return abs(a)


@inlined
def lesser(a: Real, b: Real) -> Real:
    return minimum(a, b)


@inlined
def greater(a: Real, b: Real) -> Real:
    return maximum(a, b)


@inlined
def less_than(a: float, b: float) -> float:
    return 1.0 if a < b else 0.0


@inlined
def greater_than(a: float, b: float) -> float:
    return 1.0 if a > b else 0.0


@inlined
def sign(a: Real) -> Real:
    return select(a != 0, maths.copysign(1.0, a), 0.0)  # type: ignore[return-value]


@inlined
def compare(a: float, b: float, tolerance: float) -> float:
    return 1.0 if a == b or abs(a - b) <= max(tolerance, EPSILON) else 0.0


@inlined
def smooth_minimum(a: float, b: float, distance: float) -> float:
    """Quilez's cubic polynomial."""
    closeness = divide(max(distance - abs(a - b), 0.0), distance)
    return min(a, b) - closeness**3 * distance / 6


@inlined
def smooth_maximum(a: float, b: float, distance: float) -> float:
    return -smooth_minimum(-a, -b, distance)


@inlined
def round_half_up(a: Real) -> Real:
    return floor(a + 0.5)


@inlined
def modulo(a: Real, b: Real) -> Real:
    return select(b != 0, fmod(a, b), 0.0)  # type: ignore[return-value]


@inlined
def floored_modulo(a: Real, b: Real) -> Real:
    return select(b != 0, a - floor(a / b) * b, 0.0)  # type: ignore[return-value]


@inlined
def wrap(a: Real, high: Real, low: Real) -> Real:
    return low + floored_modulo(a - low, high - low)


@inlined
def snap(a: Real, increment: Real) -> Real:
    return floor(divide(a, increment)) * increment


@inlined
def ping_pong(a: float, peak: float) -> float:
    return abs(fract(divide(a - peak, 2 * peak)) * 2 * peak - peak)


@inlined
def arcsine(a: float) -> float:
    return maths.asin(clamp(a, -1.0, 1.0))


@inlined
def arctangent2(y: float, x: float) -> float:
    return maths.atan2(y, x) if x != 0 or y != 0 else 0.0


@inlined
def radians(a: float) -> float:
    return a * (pi / 180)


@inlined
def degrees(a: float) -> float:
    return a * (180 / pi)


@inlined
def clamp_to(a: float, low: float, high: float) -> float:
    return clamp(a, low, high)


@inlined
def clamp_between(a: Real, one: Real, other: Real) -> Real:
    return clamp(a, minimum(one, other), maximum(one, other))


@inlined
def mix(a: Real, b: Real, factor: Real) -> Real:
    return a * (1 - factor) + b * factor


class Easing(IntEnum):
    LINEAR = 0
    STEPPED = 1
    SMOOTHSTEP = 2
    SMOOTHERSTEP = 3


@inlined
def map_range(easing: Easing, a: Real, start: Real, end: Real, new_start: Real, new_end: Real, steps: Real) -> Real:
    t = divide(a - start, end - start)
    if easing == Easing.STEPPED:
        t = select(steps > 0, floor(t * (steps + 1)) / steps, 0.0)  # type: ignore[assignment]
    elif easing != Easing.LINEAR:
        t = saturate(t)
        t = smoothstep(t) if easing == Easing.SMOOTHSTEP else t * t * t * (t * (6 * t - 15) + 10)
    return lerp(new_start, new_end, t)


@inlined
def map_number(
    easing: Easing, a: float, start: float, end: float, new_start: float, new_end: float, steps: float
) -> float:
    """Unlike a vector's parts, a number maps to zero from an empty range."""
    return map_range(easing, a, start, end, new_start, new_end, steps) if start != end else 0.0


@inlined
def squeeze(a: float, width: float, centre: float) -> float:
    return 1 / (1 + maths.exp((centre - a) * width))


# By Blender's identifiers. These work on numbers and on vectors alike.
LANEWISE: dict[str, Kernel] = {
    "ADD": add,
    "SUBTRACT": subtract,
    "MULTIPLY": multiply,
    "DIVIDE": divide,
    "MULTIPLY_ADD": multiply_add,
    "POWER": power,
    "ABSOLUTE": absolute,
    "MINIMUM": lesser,
    "MAXIMUM": greater,
    "SIGN": sign,
    "ROUND": round_half_up,
    "FLOOR": floor,
    "CEIL": maths.ceil,
    "MODULO": modulo,
    "WRAP": wrap,
    "SNAP": snap,
    "SINE": maths.sin,
    "COSINE": maths.cos,
    "TANGENT": maths.tan,
}
ON_NUMBERS: dict[str, Kernel] = LANEWISE | {
    "LOGARITHM": logarithm,
    "SQRT": maths.safe_sqrt,
    "INVERSE_SQRT": inverse_sqrt,
    "EXPONENT": maths.exp,
    "LESS_THAN": less_than,
    "GREATER_THAN": greater_than,
    "COMPARE": compare,
    "SMOOTH_MIN": smooth_minimum,
    "SMOOTH_MAX": smooth_maximum,
    "TRUNC": maths.trunc,
    "FRACT": fract,
    "FLOORED_MODULO": floored_modulo,
    "PINGPONG": ping_pong,
    "ARCSINE": arcsine,
    "ARCCOSINE": maths.safe_acos,
    "ARCTANGENT": maths.atan,
    "ARCTAN2": arctangent2,
    "SINH": maths.sinh,
    "COSH": maths.cosh,
    "TANH": maths.tanh,
    "RADIANS": radians,
    "DEGREES": degrees,
}
