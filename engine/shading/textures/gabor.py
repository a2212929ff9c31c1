"""The Gabor texture: a sum of windowed waves, with a cell's eight impulses in the lanes.

Lagae et al. 2009, "Procedural noise using sparse Gabor convolution"; Tricard et al. 2019, "Procedural phasor noise".
"""

from ...core.lanes import Float4, Float8, Vec3, any_lane, lane_sum, select, with_lane
from ...core.language import inlined
from ...core.maths import clamp, dot, floor, maximum, normalize_or, pi, saturate, sqrt
from ...core.warps import sine_of_turns, turns_of
from .hashes import FARTHEST, Dimensions, random_color, random_value
from .projections import longitude_and_latitude

SEEDS = Float8(0, 3, 6, 9, 12, 15, 18, 21)  # each impulse has three: for its direction, its centre and its sign
DEVIATION_3D = 2.0**-0.25  # of the sum; in 2D it is 1


@inlined
def _window(r2: Float8) -> Float8:
    """exp(-π r²) · (1 + cos(π r²)) / 2 for r ≤ 1, within 4e-6."""
    high = -6.679251 + r2 * (5.4759696 + r2 * (-2.1657233 + r2 * 0.34914277))
    return 0.99999617 + r2 * (-3.1410459 + r2 * (2.4543312 + r2 * (2.7065792 + r2 * high)))


@inlined
def _random(dimensions: int, cell: Vec3, seeds: Float8) -> Float8:
    return random_value(
        dimensions + 1, Float8(cell.x), Float8(cell.y), Float8(cell.z) if dimensions == 3 else seeds, seeds
    )


@inlined
def _from_centres(dimensions: int, cell: Vec3, p: Vec3) -> tuple[Float8, Float8, Float8]:
    i, j, seeds = Float8(cell.x), Float8(cell.y), SEEDS + 1
    if dimensions == 2:
        return p.x - _random(2, cell, seeds), p.y - random_value(3, seeds, i, j, j), Float8(0.0)
    x, y, z = random_color(4, i, j, Float8(cell.z), seeds)
    return p.x - x, p.y - y, p.z - z


@inlined
def gabor(
    dimensions: Dimensions, vector: Vec3, scale: float, frequency: float, anisotropy: float, angle: float, axis: Vec3
) -> tuple[float, float, float]:
    """Value, Phase and Intensity. The waves run at `angle` in 2D and along `axis` in 3D."""
    p = clamp(vector * scale, -FARTHEST, FARTHEST)
    p = with_lane(p, 2, 0.0) if dimensions == 2 else p
    frequency, spread = max(frequency, 0.001), 0.5 * (1 - saturate(anisotropy))
    longitude, latitude = angle * (0.5 / pi) - spread / 2, 0.0
    if dimensions == 3:
        longitude, latitude = longitude_and_latitude(normalize_or(axis, Vec3(0, 0, 1)))
    real, imaginary = Float8(0.0), Float8(0.0)
    for index in range(27 if dimensions == 3 else 9):
        offset = Vec3(index % 3 - 1, index // 3 % 3 - 1, index // 9 - 1 if dimensions == 3 else 0)
        cell, within = floor(p) + offset, p - floor(p) - offset
        gap = maximum(abs(within - 0.5) - 0.5, 0.0)
        if dot(gap, gap) >= 1:
            continue
        x, y, z = _from_centres(dimensions, cell, within)
        r2 = x * x + y * y + z * z
        if not any_lane(r2 < 1):
            continue
        around, up = Float8(longitude), Float8(latitude)
        if spread > 0 and dimensions == 2:
            around += spread * _random(2, cell, SEEDS)
        elif spread > 0:
            first, second, _ = random_color(4, Float8(cell.x), Float8(cell.y), Float8(cell.z), SEEDS)
            around, up = around + spread * second, up - spread * first
        along = x * sine_of_turns(around + 0.25) + y * sine_of_turns(around)
        if dimensions == 3:
            along = along * sine_of_turns(up + 0.25) + z * sine_of_turns(up)
        weight = select(r2 < 1, _window(r2), Float8(0.0))
        weight = select(_random(dimensions, cell, SEEDS + 2) < 0.5, -weight, weight)
        real += weight * sine_of_turns(frequency * along + 0.25)
        imaginary += weight * sine_of_turns(frequency * along)
    unit = 1 / (6 * (DEVIATION_3D if dimensions == 3 else 1.0))
    a, b = lane_sum(real) * unit, lane_sum(imaginary) * unit
    return 0.5 + 0.5 * b, 0.5 + turns_of(Float4(b), Float4(a)).x, sqrt(a * a + b * b)
