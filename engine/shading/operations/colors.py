"""Colour models, and the nodes that adjust one colour."""

from ...core.lanes import Vec3, lane_max, lane_min, select
from ...core.language import inlined
from ...core.maths import fract, lerp, maximum, safe_divide, saturate


@inlined
def _hue(rgb: Vec3, top: float, chroma: float) -> float:
    if chroma == 0:
        return 0.0
    if rgb.x == top:
        return ((rgb.y - rgb.z) / chroma + (6.0 if rgb.y < rgb.z else 0.0)) / 6
    return ((rgb.z - rgb.x) / chroma + 2 if rgb.y == top else (rgb.x - rgb.y) / chroma + 4) / 6


@inlined
def _pure(hue: float) -> Vec3:
    """The brightest, fully saturated colour of a hue in 0..1."""
    return saturate(abs(6 * hue - Vec3(3, 2, 4)) * Vec3(1, -1, -1) + Vec3(-1, 2, 2))


@inlined
def rgb_to_hsv(rgb: Vec3) -> Vec3:
    value = lane_max(rgb)
    chroma = value - lane_min(rgb) if value != 0 else 0.0
    return Vec3(_hue(rgb, value, chroma), safe_divide(chroma, value), value)


@inlined
def hsv_to_rgb(hsv: Vec3) -> Vec3:
    """As in Cycles, hues outside 0..1 repeat the last sixth of the circle."""
    hue = hsv.x if 0 <= hsv.x <= 1 else (5 + fract(6 * hsv.x)) / 6
    return hsv.z * lerp(Vec3(1.0), _pure(hue), hsv.y)


@inlined
def rgb_to_hsl(rgb: Vec3) -> Vec3:
    top, bottom = lane_max(rgb), lane_min(rgb)
    lightness = min((top + bottom) / 2, 1.0)
    saturation = safe_divide(top - bottom, 2 - top - bottom if lightness > 0.5 else top + bottom)
    return Vec3(_hue(rgb, top, top - bottom), saturation, lightness)


@inlined
def hsl_to_rgb(hsl: Vec3) -> Vec3:
    return hsl.z + (_pure(hsl.x) - 0.5) * ((1 - abs(2 * hsl.z - 1)) * hsl.y)


@inlined
def shift_hsv(color: Vec3, hue: float, saturation: float, value: float, factor: float) -> Vec3:
    hsv = rgb_to_hsv(color)
    shifted = hsv_to_rgb(Vec3(fract(hsv.x + hue + 0.5), saturate(hsv.y * saturation), hsv.z * value))
    return maximum(lerp(color, shifted, factor), 0.0)


@inlined
def gamma(color: Vec3, exponent: float) -> Vec3:
    return select(color > 0, color**exponent, color) if exponent != 0 else Vec3(1.0)


@inlined
def invert(color: Vec3, factor: float) -> Vec3:
    return lerp(color, 1 - color, factor)


@inlined
def brightness_contrast(color: Vec3, brightness: float, contrast: float) -> Vec3:
    return maximum(color + (color - 0.5) * contrast + brightness, 0.0)
