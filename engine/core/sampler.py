"""Owen-scrambled Sobol points, four dimensions at a time (Burley 2020, "Practical hash-based Owen scrambling").

A number depends only on the pixel, the seed, the sample's index and the dimension.
"""

from typing import TypeVar

import numpy as np

from .aliases import Array
from .lanes import Float4, Int4
from .language import Ptr, Struct, UInt32, cast, inlined
from .maths import reverse_bits, u32

Bits = TypeVar("Bits", int, Int4)

INDEX_BITS = 24
MOST_SAMPLES = 1 << INDEX_BITS

# Joe and Kuo's degree, polynomial and initial numbers for Sobol's second to fourth dimensions.
POLYNOMIALS = ((1, 0, (1,)), (2, 1, (1, 3)), (3, 1, (1, 3, 1)))


def _direction_numbers() -> Array:
    """(bit of the index, dimension), with each number's bits reversed, as the scramble wants them."""
    dimensions = [[1] * INDEX_BITS]
    for degree, polynomial, initial in POLYNOMIALS:
        m = list(initial)
        while len(m) < INDEX_BITS:
            value = m[-degree] ^ (m[-degree] << degree)
            for back in range(1, degree):
                value ^= (polynomial >> (degree - 1 - back) & 1) * m[-back] << back
            m.append(value)
        dimensions.append(m)
    return np.array(
        [[int(f"{m[bit]:0{bit + 1}b}"[::-1], 2) for m in dimensions] for bit in range(INDEX_BITS)], np.int32
    )


def _byte_tables() -> Array:
    """The generator matrices applied to each byte of a bit-reversed index, from its highest byte down."""
    is_set = np.arange(256)[:, None] >> np.arange(7, -1, -1) & 1
    numbers = _direction_numbers().reshape(-1, 1, 8, 4)
    return np.ascontiguousarray(np.bitwise_xor.reduce(is_set[..., None] * numbers, axis=2), np.int32)


TABLES = _byte_tables()
LANE_SEEDS = Int4(0x2C1B3C6D, 0x297A2D39, 0x68E31DA5, 0x1B56C4E9)


class Sampler(Struct):
    seed: UInt32  # of the pixel
    reversed_index: UInt32
    state: UInt32  # of the plain random numbers


@inlined
def mix_bits(x: int) -> int:
    """Wellons's "lowbias32" hash."""
    x = u32((x ^ x >> 16) * 0x7FEB352D)
    x = u32((x ^ x >> 15) * 0x846CA68B)
    return x ^ x >> 16


@inlined
def start_sample(sampler: Sampler, pixel: int, index: int, seed: int) -> None:
    sampler.seed = mix_bits(u32(pixel + mix_bits(u32(seed + 0x9E3779B9))))
    sampler.reversed_index = reverse_bits(index)
    sampler.state = sampler.seed ^ u32(index * 0x85EBCA6B)


@inlined
def scramble(x: Bits, seed: Bits) -> Bits:
    """Vegdahl's Laine-Karras permutation: each bit is flipped by a hash of the bits below it."""
    x ^= x * 0x3D20ADEA
    x = (x + seed) * (seed >> 16 | 1)
    x ^= x * 0x05526C56
    return x ^ x * 0x53A22864


@inlined
def stratified(sampler: Sampler, dimension: int) -> Float4:
    """Four numbers in [0, 1). The first two are the best stratified pair; each `dimension` is independent."""
    seed = mix_bits(u32(sampler.seed + dimension * 0x9E3779B9))
    index = scramble(sampler.reversed_index, seed)
    table = cast(Ptr[Int4], TABLES)
    point = table[index >> 24 & 255] ^ table[256 + (index >> 16 & 255)] ^ table[512 + (index >> 8 & 255)]
    seeds = Int4(seed) * LANE_SEEDS
    return Float4(reverse_bits(scramble(point, seeds ^ seeds >> 15)) >> 8) * (1 / MOST_SAMPLES)


@inlined
def uniform(sampler: Sampler) -> float:
    """The next plain random number, for walks that take an unknown number of them."""
    sampler.state += 0x9E3779B9
    return (mix_bits(sampler.state) >> 8) * (1 / MOST_SAMPLES)
