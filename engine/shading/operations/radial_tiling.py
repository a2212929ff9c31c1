"""The Radial Tiling node: coordinates along and across the sides of a polygon with rounded corners.

Each side spans twice its `half` angle. A fractional number of sides adds one shorter side at the end.
Lengths are in units of the side's own distance from the centre.
"""

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import atan, atan2, cos, floor, lerp, pi, safe_divide, safe_sqrt, saturate, sin, sqrt, square, tan

WIDEST = pi / 2 - 1e-4  # two sides lie on one line, at no distance from the centre


@inlined
def _rounding(half: float, neighbour: float, roundness: float) -> tuple[float, float, float, float]:
    """At one end of a side: the angles of its straight and round parts, where easing ends, and the corner's radius."""
    cut = roundness * sin(min(half, neighbour)) / cos(half)
    straight = atan(tan(half) - cut)
    bend = half - straight
    return straight, bend, bend * (1 - cut / tan(half)), cut / tan((half + neighbour) / 2)


@inlined
def _reach(height: float, straight: float, bend: float, easing: float) -> float:
    """The coordinate along the side at its very end."""
    return height * tan(straight) + easing * (height - 1) / 2 + bend


@inlined
def radial_tiling(v: Vec3, sides: float, roundness: float, normalize: bool) -> tuple[Vec3, float, float, float]:
    """The coordinates within the segment, and its index, width and rotation."""
    sides, roundness = max(sides, 2.0), saturate(roundness)
    r, angle = sqrt(v.x * v.x + v.y * v.y), atan2(v.y, v.x) + (2 * pi if v.y < 0 else 0.0)
    whole, regular = floor(sides), pi / sides
    short = regular * (sides - whole)
    index = floor(angle / (2 * regular))
    is_short = short > 0 and index >= whole
    rotation = 2 * regular * index + (short if is_short else regular)
    regular = min(regular, WIDEST)
    half, turn = short if is_short else regular, abs(angle - rotation)
    meets_short = short > 0 and not is_short and index == (0.0 if angle < rotation else whole - 1)

    straight, bend, easing, radius = _rounding(half, short if meets_short else regular, roundness)
    height, along = r * cos(turn), r * sin(turn)
    full = _reach(height, straight, bend, easing)
    if turn > straight and roundness > 0:
        x, y, past, level = 1 - radius, tan(straight), turn - straight, r * cos(straight)
        toward = x * cos(turn) + y * sin(turn)
        height = r / (toward + safe_sqrt(square(toward) + square(radius) - x * x - y * y))
        eased = min(past, easing)
        along = r * sin(straight) + past + (level - 1) * (eased - safe_divide(eased * eased, 2 * easing))
        full = lerp(_reach(height, straight, bend, easing), _reach(level, straight, bend, easing), past / bend)

    scale = cos(regular) / cos(half)
    straight, bend, easing, _ = _rounding(half, regular, roundness)
    width = scale * _reach(1 / scale, straight, bend, easing)
    if sides == 2 and roundness == 0:
        width, full = 0.0, 1.0
    along = along if angle >= rotation else -along
    if normalize:
        return Vec3(0.5 + 0.5 * safe_divide(along, full), height * scale, 0), index, width, rotation
    return Vec3(along * scale, height * scale - 1, 0), index, width, rotation
