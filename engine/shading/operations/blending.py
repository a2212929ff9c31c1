"""The blend modes of the Mix node. Each lays `b` over `a` with the opacity `t`."""

from ...core.lanes import Vec3, select, with_lane
from ...core.language import Kernel, inlined
from ...core.maths import lerp, maximum, minimum, saturate
from .colors import hsv_to_rgb, rgb_to_hsv


@inlined
def mix(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, b, t)


@inlined
def darken(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, minimum(a, b), t)


@inlined
def multiply(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, a * b, t)


@inlined
def burn(a: Vec3, b: Vec3, t: float) -> Vec3:
    divisor = lerp(Vec3(1.0), b, t)
    return select(divisor > 0, saturate(1 - (1 - a) / divisor), Vec3(0.0))


@inlined
def lighten(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, maximum(a, b), t)


@inlined
def screen(a: Vec3, b: Vec3, t: float) -> Vec3:
    return 1 - (1 - t * b) * (1 - a)


@inlined
def dodge(a: Vec3, b: Vec3, t: float) -> Vec3:
    divisor = 1 - t * b
    return select(a == 0, a, select(divisor > 0, minimum(a / divisor, 1.0), Vec3(1.0)))


@inlined
def add(a: Vec3, b: Vec3, t: float) -> Vec3:
    return a + t * b


@inlined
def overlay(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, select(a < 0.5, 2 * a * b, 1 - 2 * (1 - a) * (1 - b)), t)


@inlined
def soft_light(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, a * (a + 2 * b * (1 - a)), t)


@inlined
def linear_light(a: Vec3, b: Vec3, t: float) -> Vec3:
    return a + t * (2 * b - 1)


@inlined
def difference(a: Vec3, b: Vec3, t: float) -> Vec3:
    return lerp(a, abs(a - b), t)


@inlined
def exclusion(a: Vec3, b: Vec3, t: float) -> Vec3:
    return maximum(a + t * b * (1 - 2 * a), 0.0)


@inlined
def subtract(a: Vec3, b: Vec3, t: float) -> Vec3:
    return a - t * b


@inlined
def divide(a: Vec3, b: Vec3, t: float) -> Vec3:
    return select(b != 0, lerp(a, a / b, t), a)


@inlined
def hue(a: Vec3, b: Vec3, t: float) -> Vec3:
    top = rgb_to_hsv(b)
    return lerp(a, hsv_to_rgb(with_lane(rgb_to_hsv(a), 0, top.x)), t) if top.y != 0 else a


@inlined
def saturation(a: Vec3, b: Vec3, t: float) -> Vec3:
    base = rgb_to_hsv(a)
    return hsv_to_rgb(with_lane(base, 1, lerp(base.y, rgb_to_hsv(b).y, t))) if base.y != 0 else a


@inlined
def color(a: Vec3, b: Vec3, t: float) -> Vec3:
    top = rgb_to_hsv(b)
    return lerp(a, hsv_to_rgb(with_lane(top, 2, rgb_to_hsv(a).z)), t) if top.y != 0 else a


@inlined
def value(a: Vec3, b: Vec3, t: float) -> Vec3:
    base = rgb_to_hsv(a)
    return hsv_to_rgb(with_lane(base, 2, lerp(base.z, rgb_to_hsv(b).z, t)))


_MODES = (mix, darken, multiply, burn, lighten, screen, dodge, add, overlay, soft_light, linear_light)
_MORE_MODES = (difference, exclusion, subtract, divide, hue, saturation, color, value)
BLENDS: dict[str, Kernel] = {mode.__name__.upper(): mode for mode in _MODES + _MORE_MODES}  # by Blender's identifiers
