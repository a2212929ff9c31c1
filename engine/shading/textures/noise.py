"""The Noise and White Noise textures.

Perlin 2002, "Improving noise"; the fractals are Musgrave's, from "Texturing and Modeling".
"""

from enum import IntEnum

from ...core.lanes import Float4, Float8, Int4, Int8, Vec3, all_lanes, lane_sum, reinterpret, select, with_lane
from ...core.language import inlined
from ...core.maths import clamp, floor, lerp, saturate, trunc
from .hashes import Dimensions, coordinates, jenkins, random_color, random_value

MOST_DETAIL = 15.0
PERIOD = 1e5  # the noise repeats, so that far coordinates keep their fractions
CORNER_X, CORNER_Y, CORNER_Z = Int8(0, 1, 0, 1, 0, 1, 0, 1), Int8(0, 0, 1, 1, 0, 0, 1, 1), Int8(0, 0, 0, 0, 1, 1, 1, 1)
# Brings each dimension's range to about [-1, 1]. In 1D and 2D the eight lanes hold each corner four times and twice.
AMPLITUDES = Float4(0.25 / 4, 0.6616 / 2, 0.9820, 0.8344)


class Fractal(IntEnum):
    FBM = 0
    MULTIFRACTAL = 1
    HYBRID_MULTIFRACTAL = 2
    RIDGED_MULTIFRACTAL = 3
    HETERO_TERRAIN = 4


@inlined
def _signed(value: Float8, hashed: Int8, bit: int) -> Float8:
    return reinterpret(Float8, reinterpret(Int8, value) ^ (hashed >> bit << 31))


@inlined
def _slope(dimensions: int, hashed: Int8, x: Float8, y: Float8, z: Float8, w: Float8) -> Float8:
    """The offset from each corner, dotted with the gradient that the corner's hash picks."""
    if dimensions == 1:
        return _signed(Float8((hashed & 7) + 1) * x, hashed, 3)
    h = hashed & ((2 << dimensions) - 1)
    if dimensions == 2:
        return _signed(select(h < 4, x, y), h, 0) + 2 * _signed(select(h < 4, y, x), h, 1)
    if dimensions == 3:
        return _signed(select(h < 8, x, y), h, 0) + _signed(select(h < 4, y, select((h & 13) == 12, x, z)), h, 1)
    pair = _signed(select(h < 24, x, y), h, 0) + _signed(select(h < 16, y, z), h, 1)
    return pair + _signed(select(h < 8, z, w), h, 2)


@inlined
def _corners(dimensions: int, p: Float4) -> Float8:
    """What each corner of the cell adds to the noise."""
    if not all_lanes(abs(p) < PERIOD):
        nudge = select(abs(p) >= 10 * PERIOD, Float4(0.5), Float4(0.0))  # off the lattice, where the noise is zero
        p = clamp(p - trunc(p / PERIOD) * PERIOD, -PERIOD, PERIOD) + nudge
    cell, t = Int4(floor(p)), p - floor(p)
    fade = t * t * t * (t * (t * 6 - 15) + 10)
    weight = abs(Float8(fade.x) - Float8(1 - CORNER_X))
    if dimensions > 1:
        weight *= abs(Float8(fade.y) - Float8(1 - CORNER_Y))
    if dimensions > 2:
        weight *= abs(Float8(fade.z) - Float8(1 - CORNER_Z))
    i, j, k = CORNER_X + cell.x, CORNER_Y + cell.y, CORNER_Z + cell.z
    x, y, z = t.x - Float8(CORNER_X), t.y - Float8(CORNER_Y), t.z - Float8(CORNER_Z)
    slope = _slope(dimensions, jenkins(dimensions, i, j, k, Int8(cell.w)), x, y, z, Float8(t.w))
    if dimensions == 4:
        slope = lerp(slope, _slope(4, jenkins(4, i, j, k, Int8(cell.w + 1)), x, y, z, Float8(t.w - 1)), fade.w)
    return slope * weight


@inlined
def perlin(dimensions: int, p: Float4) -> float:
    return lane_sum(_corners(dimensions, p)) * AMPLITUDES[dimensions - 1]


@inlined
def fbm(dimensions: int, p: Float4, detail: float, roughness: float, lacunarity: float, normalizes: bool) -> float:
    """A fractional `detail` fades in one more octave."""
    detail = clamp(detail, 0.0, MOST_DETAIL)
    part = detail - floor(detail)
    total, before, bound, bound_before, amplitude, frequency = Float8(0.0), Float8(0.0), 0.0, 1.0, 1.0, 1.0
    for _ in range(int(detail) + 1 + (part > 0)):
        before, bound_before = total, bound
        total += _corners(dimensions, p * frequency) * amplitude
        bound += amplitude
        amplitude *= roughness
        frequency *= lacunarity
    if normalizes:
        total *= 0.5 / bound
    if part > 0:
        total = lerp(before * (0.5 / bound_before if normalizes else 1.0), total, part)
    return lane_sum(total) * AMPLITUDES[dimensions - 1] + (0.5 if normalizes else 0.0)


@inlined
def _musgrave(
    dimensions: int,
    kind: int,
    p: Float4,
    detail: float,
    roughness: float,
    lacunarity: float,
    offset: float,
    gain: float,
) -> float:
    detail = clamp(detail, 0.0, MOST_DETAIL)
    if kind == Fractal.RIDGED_MULTIFRACTAL:
        detail = floor(detail)
    value, weight, amplitude = 1.0 if kind == Fractal.MULTIFRACTAL else 0.0, 1.0, 1.0
    while detail > -1:
        noise, share = perlin(dimensions, p), min(detail + 1, 1.0)
        if kind == Fractal.MULTIFRACTAL:
            value *= 1 + share * amplitude * noise
        elif kind == Fractal.HETERO_TERRAIN:
            value += share * (noise + offset) * amplitude * weight
            weight = value
        elif kind == Fractal.RIDGED_MULTIFRACTAL:
            signal = (offset - abs(noise)) ** 2 * weight
            value += signal * amplitude
            weight = saturate(signal * gain)
        else:
            signal = (noise + offset) * amplitude
            value += share * weight * signal
            weight = min(weight * gain * signal, 1.0)
            if weight <= 0.001:
                break
        amplitude *= roughness
        p *= lacunarity
        detail -= 1
    return value


@inlined
def _elsewhere(dimensions: int, seed: int) -> Float4:
    """An offset to an unrelated part of the noise."""
    key, axes = Float8(float(seed)), Float8(0, 1, 2, 3, 0, 0, 0, 0)
    offsets = 100 + 100 * random_value(min(dimensions, 2), key, axes, axes, axes)
    return Float4(offsets[0], offsets[1], offsets[2], offsets[3])


@inlined
def distort(dimensions: Dimensions, vector: Vec3, w: float, scale: float, distortion: float) -> tuple[Vec3, float]:
    """Vector and W, scaled and then pushed about by noise."""
    p = moved = coordinates(dimensions, vector, w) * scale
    for axis in range(dimensions):
        moved = with_lane(moved, axis, p[axis] + distortion * perlin(dimensions, p + _elsewhere(dimensions, axis)))
    return Vec3(moved), moved.x if dimensions == 1 else moved.w


@inlined
def noise(
    dimensions: Dimensions,
    kind: Fractal,
    channel: int,
    normalizes: bool,
    vector: Vec3,
    w: float,
    scale: float,
    detail: float,
    roughness: float,
    lacunarity: float,
    offset: float,
    gain: float,
) -> float:
    """The red, green or blue channel; red is also the factor."""
    p = coordinates(dimensions, vector, w) * scale
    if channel:
        p += _elsewhere(dimensions, dimensions + channel - 1)
    if kind == Fractal.FBM:
        return fbm(dimensions, p, detail, max(roughness, 0.0), lacunarity, normalizes)
    return _musgrave(dimensions, kind, p, detail, max(roughness, 0.0), lacunarity, offset, gain)


@inlined
def white_noise(dimensions: Dimensions, vector: Vec3, w: float) -> float:
    p = coordinates(dimensions, vector, w)
    return random_value(dimensions, Float8(p.x), Float8(p.y), Float8(p.z), Float8(p.w))[0]


@inlined
def white_noise_color(dimensions: Dimensions, vector: Vec3, w: float) -> Vec3:
    p = coordinates(dimensions, vector, w)
    red, green, blue = random_color(dimensions, Float8(p.x), Float8(p.y), Float8(p.z), Float8(p.w))
    return Vec3(red[0], green[0], blue[0])
