"""Pixels as kernels read them, and the filters that look them up."""

from enum import IntEnum

import numpy as np

from ...core.aliases import Array
from ...core.lanes import Bytes4, Float4, Int4, reinterpret, select, shuffle, with_lane
from ...core.language import Byte, Ptr, Struct, UInt16, cast, inlined
from ...core.maths import clamp, floor, minimum, saturate
from ...core.memory import Block

DEPTHS = [np.dtype(depth) for depth in (np.uint8, np.uint16, np.float16, np.float32)]
HALF_TO_FLOAT = 2.0**112  # the difference of their exponents' biases


class Texel(IntEnum):
    BYTE_RGBA = 0
    BYTE_GREY = 1
    SHORT_RGBA = 2
    SHORT_GREY = 3
    HALF_RGBA = 4
    HALF_GREY = 5
    FLOAT_RGBA = 6
    FLOAT_GREY = 7


class Interpolation(IntEnum):
    CLOSEST = 0
    LINEAR = 1
    CUBIC = 2


class Extension(IntEnum):
    REPEAT = 0
    EXTEND = 1
    CLIP = 2
    MIRROR = 3


class Raster(Struct):
    size: Float4  # width, width, height, height
    inverse_size: Float4
    texels: Ptr[Byte]  # bottom row first
    width: int
    height: int


def texel_kind(pixels: Array) -> Texel:
    if pixels.ndim != 3 or pixels.shape[2] not in (1, 4) or pixels.dtype not in DEPTHS:
        raise TypeError(f"pixels are (height, width, 1 or 4) of 8, 16 or 32 bits, not {pixels.dtype}{pixels.shape}")
    if not pixels.size:
        raise ValueError("an image needs at least one pixel")
    return Texel(2 * DEPTHS.index(pixels.dtype) + (pixels.shape[2] == 1))


def set_raster(block: Block, index: int, pixels: Array) -> None:
    height, width, _ = pixels.shape
    size = np.array((width, width, height, height))
    texels = np.ascontiguousarray(pixels).view(np.uint8)
    block.set(index, size=size, inverse_size=1 / size, texels=texels, width=width, height=height)


@inlined
def _fetch(raster: Raster, texel: int, index: int) -> Float4:
    if texel == Texel.BYTE_RGBA:
        return Float4(cast(Ptr[Bytes4], raster.texels)[index])
    if texel == Texel.BYTE_GREY:
        return Float4(float(raster.texels[index]))
    if texel == Texel.FLOAT_RGBA:
        return cast(Ptr[Float4], raster.texels)[index]
    if texel == Texel.FLOAT_GREY:
        return Float4(cast(Ptr[float], raster.texels)[index])
    if texel & 1:
        words = Int4(cast(Ptr[UInt16], raster.texels)[index])
    else:
        pairs = cast(Ptr[int], raster.texels) + 2 * index
        words = (Int4(pairs[0], pairs[0], pairs[1], pairs[1]) >> Int4(0, 16, 0, 16)) & 0xFFFF
    if texel <= Texel.SHORT_GREY:
        return Float4(words)
    return reinterpret(Float4, (words & 0x8000) << 16 | (words & 0x7FFF) << 13) * HALF_TO_FLOAT


@inlined
def _read(raster: Raster, texel: int, index: int) -> Float4:
    stored = _fetch(raster, texel, index)
    return with_lane(stored, 3, _white(texel)) if texel & 1 else stored


@inlined
def _white(texel: int) -> float:
    return 255.0 if texel <= Texel.BYTE_GREY else 65535.0 if texel <= Texel.SHORT_GREY else 1.0


@inlined
def _wrap(index: Float4, weight: Float4, size: Float4, inverse: Float4, extension: int) -> tuple[Int4, Float4]:
    """Rows or columns brought inside the image, whatever they were, and their weights."""
    if extension == Extension.REPEAT:
        index -= size * floor((index + 0.5) * inverse)
    elif extension == Extension.MIRROR:
        index -= 2 * size * floor((index + 0.5) * inverse * 0.5)
        index = minimum(index, 2 * size - 1 - index)
    elif extension == Extension.CLIP:
        weight = select((index >= 0) & (index < size), weight, Float4(0.0))
    return Int4(clamp(index, 0.0, size - 1)), weight


@inlined
def _closest(raster: Raster, texel: int, extension: int, place: Float4) -> Float4:
    at, weight = _wrap(floor(place), Float4(1.0), raster.size, raster.inverse_size, extension)
    return _read(raster, texel, at.z * raster.width + at.x) * (weight.x * weight.z)


@inlined
def _linear(raster: Raster, texel: int, extension: int, place: Float4) -> Float4:
    corner = floor(place - 0.5)
    weight = abs(saturate(place - 0.5 - corner) - Float4(1, 0, 1, 0))
    at, weight = _wrap(corner + Float4(0, 1, 0, 1), weight, raster.size, raster.inverse_size, extension)
    low, high = at.z * raster.width, at.w * raster.width
    below = _read(raster, texel, low + at.x) * weight.x + _read(raster, texel, low + at.y) * weight.y
    above = _read(raster, texel, high + at.x) * weight.x + _read(raster, texel, high + at.y) * weight.y
    return below * weight.z + above * weight.w


@inlined
def _spline_taps(place: Float4, size: Float4, inverse: Float4, extension: int) -> tuple[Int4, Float4]:
    """The uniform cubic B-spline along one axis."""
    corner = floor(place - 0.5)
    t = saturate(place - 0.5 - corner)
    weight = ((Float4(-1, 3, -3, 1) * t + Float4(3, -6, 3, 0)) * t + Float4(-3, 0, 3, 0)) * t + Float4(1, 4, 1, 0)
    return _wrap(corner + Float4(-1, 0, 1, 2), weight * (1 / 6), size, inverse, extension)


@inlined
def _cubic(raster: Raster, texel: int, extension: int, place: Float4) -> Float4:
    size, inverse = raster.size, raster.inverse_size
    columns, across = _spline_taps(shuffle(place, 0, 0, 0, 0), Float4(size.x), Float4(inverse.x), extension)
    rows, up = _spline_taps(shuffle(place, 2, 2, 2, 2), Float4(size.z), Float4(inverse.z), extension)
    total = Float4(0.0)
    for row in range(4):
        for column in range(4):
            total += _read(raster, texel, rows[row] * raster.width + columns[column]) * (up[row] * across[column])
    return total


@inlined
def look_up(raster: Raster, texel: int, interpolation: int, extension: int, u: float, v: float) -> Float4:
    """The stored RGBA at a point of the unit square, with integers scaled to [0, 1]."""
    place = Float4(u, u, v, v) * raster.size
    if interpolation == Interpolation.CLOSEST:
        stored = _closest(raster, texel, extension, place)
    elif interpolation == Interpolation.LINEAR:
        stored = _linear(raster, texel, extension, place)
    else:
        stored = _cubic(raster, texel, extension, place)
    return stored * (1 / _white(texel))
