"""The Checker, Gradient, Wave, Magic and Brick textures."""

from enum import IntEnum

import numpy as np

from ...core.lanes import Float4, Int4, Vec3, lane_sum, select, with_lane
from ...core.language import Ptr, cast, exact, inlined
from ...core.maths import clamp, dot, floor, fract, length, lerp, pi, rint, saturate, smoothstep, trunc, u32
from ...core.warps import sine_of_turns, turns_of
from .hashes import FARTHEST
from .noise import fbm

# Each step of Magic: the signs of x, y and z in the sine's argument, and its phase in turns.
MAGIC_STEPS = np.array(
    [
        (1, -1, 1, 0.75),
        (1, -1, -1, 0.25),
        (-1, -1, -1, 0),
        (-1, 1, -1, 0.75),
        (-1, 1, 1, 0.5),
        (-1, 1, 1, 0.75),
        (1, 1, 1, 0.25),
        (1, 1, -1, 0),
        (-1, -1, 1, 0.75),
        (1, -1, 1, 0.5),
    ],
    np.float32,
).ravel()
MAGIC_CHANNELS = np.array([1, 0, 2, 0, 1, 1, 0, 2, 0, 1], np.int32)  # which one each step replaces


class Gradient(IntEnum):
    LINEAR = 0
    QUADRATIC = 1
    EASING = 2
    DIAGONAL = 3
    RADIAL = 4
    SPHERICAL = 5
    QUADRATIC_SPHERE = 6


class Profile(IntEnum):
    SIN = 0
    SAW = 1
    TRI = 2


class Wobble(IntEnum):
    NONE = 0
    NOISE = 1


@inlined
@exact
def _scaled(vector: Vec3, scale: float) -> Vec3:
    """Nudged, so that a face at a whole coordinate does not flicker between two cells."""
    return clamp((vector * scale + 1e-6) * 0.999999, -FARTHEST, FARTHEST)


@inlined
def checker(vector: Vec3, first: Vec3, second: Vec3, scale: float) -> tuple[Vec3, float]:
    cell = Int4(floor(_scaled(vector, scale)))
    is_odd = ((cell.x ^ cell.y ^ cell.z) & 1) == 1
    return select(is_odd, first, second), float(is_odd)


@inlined
def gradient(kind: Gradient, p: Vec3) -> float:
    if kind == Gradient.EASING:
        return smoothstep(p.x)
    value = p.x
    if kind == Gradient.DIAGONAL:
        value = (p.x + p.y) / 2
    elif kind == Gradient.RADIAL:
        value = turns_of(Float4(p.y), Float4(p.x)).x + 0.5
    elif kind >= Gradient.SPHERICAL:
        value = 0.999999 - length(p)
    value = saturate(value)
    return value * value if kind == Gradient.QUADRATIC or kind == Gradient.QUADRATIC_SPHERE else value  # noqa: SIM109


@inlined
def wave(
    wobble: Wobble,
    profile: int,
    in_rings: bool,
    axes: Vec3,
    vector: Vec3,
    scale: float,
    phase: float,
    distortion: float,
    detail: float,
    detail_scale: float,
    detail_roughness: float,
) -> float:
    """`axes` weighs the coordinates that the wave runs along."""
    p = _scaled(vector, scale)
    angle = 20 * (length(p * axes) if in_rings else dot(p, axes)) + phase
    if wobble == Wobble.NOISE:
        place = with_lane(Float4(p), 3, 0.0) * detail_scale
        angle += distortion * (2 * fbm(3, place, detail, detail_roughness, 2.0, True) - 1)
    turns = angle * (0.5 / pi)
    if profile == Profile.SIN:
        return saturate(0.5 + 0.5 * sine_of_turns(turns - 0.25))
    return saturate(fract(turns) if profile == Profile.SAW else 2 * abs(turns - rint(turns)))


@inlined
def magic(depth: int, vector: Vec3, scale: float, distortion: float) -> tuple[Vec3, float]:
    p = clamp(vector * scale, -FARTHEST, FARTHEST) * (0.5 / pi)
    p = 5 * (p - trunc(p))
    c = sine_of_turns(Vec3(p.x + p.y + p.z, p.y - p.x - p.z + 0.25, p.z - p.x - p.y + 0.75))
    if depth > 0:
        c *= distortion
    for index in range(min(depth, 10)):
        step = cast(Ptr[Float4], MAGIC_STEPS)[index]
        c = with_lane(c, MAGIC_CHANNELS[index], distortion * sine_of_turns(dot(c, Vec3(step)) * (0.5 / pi) + step.w))
    color = 0.5 - (c / (2 * distortion) if distortion != 0 else c)
    return color, lane_sum(color) * (1 / 3)


@inlined
def _brick_shade(row: int, column: int) -> float:
    n = ((row << 16) + (column & 0xFFFF) + 1013) & 0x7FFFFFFF
    n ^= n >> 13
    return ((n * u32(u32(n * n) * 60493 + 19990303) + 1376312589) & 0x7FFFFFFF) * 2.0**-31


@inlined
def brick(
    offset: float,
    offset_period: int,
    squash: float,
    squash_period: int,
    vector: Vec3,
    first: Vec3,
    second: Vec3,
    mortar: Vec3,
    scale: float,
    mortar_size: float,
    mortar_smoothness: float,
    bias: float,
    width: float,
    height: float,
) -> tuple[Vec3, float]:
    p = vector * scale
    x, row = p.x, int(clamp(floor(p.y / height), -FARTHEST, FARTHEST))
    if offset_period > 0 and squash_period > 0:
        width *= squash if row % squash_period == 0 else 1.0
        x += width * offset if row % offset_period == 0 else 0.0
    column = int(clamp(floor(x / width), -FARTHEST, FARTHEST))
    x, y = x - width * column, p.y - height * row
    margin, in_mortar = min(x, y, width - x, height - y), 0.0
    if margin < mortar_size:
        in_mortar = smoothstep((1 - margin / mortar_size) / mortar_smoothness) if mortar_smoothness != 0 else 1.0
    return lerp(lerp(first, second, saturate(_brick_shade(row, column) + bias)), mortar, in_mortar), in_mortar
