"""The hashes behind Blender's patterns, for eight keys at a time.

Jenkins 2006, "lookup3.c"; Jarzynski and Olano 2020, "Hash functions for GPU rendering".
"""

from enum import IntEnum

from ...core.lanes import Float4, Float8, Int8, Vec3, reinterpret, with_lane
from ...core.language import inlined

FARTHEST = 1e9  # coordinates are kept within this, and so within 32-bit integers
JENKINS_SEED = 0xDEADBEEF + 13
PCG_FACTOR, PCG_STEP = 1664525, 1013904223
Four = tuple[Float8, Float8, Float8, Float8]


class Dimensions(IntEnum):
    ONE = 1
    TWO = 2
    THREE = 3
    FOUR = 4


@inlined
def coordinates(dimensions: int, vector: Vec3, w: float) -> Float4:
    """A node's Vector and W as one point, with zeros in the lanes that are not used."""
    if dimensions <= 2:
        return Float4(w, 0, 0, 0) if dimensions == 1 else Float4(vector.x, vector.y, 0, 0)
    return with_lane(Float4(vector), 3, w if dimensions == 4 else 0.0)


@inlined
def _rotate(x: Int8, count: int) -> Int8:
    return (x << count) | (x >> (32 - count))


@inlined
def _stir(a: Int8, b: Int8, c: Int8, first: int, second: int, third: int) -> tuple[Int8, Int8, Int8]:
    a, c = (a - c) ^ _rotate(c, first), c + b
    b, a = (b - a) ^ _rotate(a, second), a + c
    return a, b + a, (c - b) ^ _rotate(b, third)


@inlined
def jenkins(count: int, x: Int8, y: Int8, z: Int8, w: Int8) -> Int8:
    """The hash of the first `count` words."""
    seed = Int8(JENKINS_SEED + 4 * count)
    a, b, c = seed + x, seed + y if count > 1 else seed, seed + z if count > 2 else seed
    if count > 3:
        a, b, c = _stir(a, b, c, 4, 6, 8)
        a, b, c = _stir(a, b, c, 16, 19, 4)
        a += w
    c = (c ^ b) - _rotate(b, 14)
    a = (a ^ c) - _rotate(c, 11)
    b = (b ^ a) - _rotate(a, 25)
    c = (c ^ b) - _rotate(b, 16)
    a = (a ^ c) - _rotate(c, 4)
    b = (b ^ a) - _rotate(a, 14)
    return (c ^ b) - _rotate(b, 24)


@inlined
def random_value(count: int, x: Float8, y: Float8, z: Float8, w: Float8) -> Float8:
    """A number in [0, 1] from the bits of the first `count` coordinates."""
    hashed = jenkins(count, reinterpret(Int8, x), reinterpret(Int8, y), reinterpret(Int8, z), reinterpret(Int8, w))
    return Float8(hashed >> 1) * 2.0**-31


@inlined
def random_color(count: int, x: Float8, y: Float8, z: Float8, w: Float8) -> tuple[Float8, Float8, Float8]:
    red = random_value(count, x, y, z, w)
    if count == 4:
        return red, random_value(4, z, x, w, y), random_value(4, w, z, y, x)
    one, two = Float8(1.0), Float8(2.0)  # appended to the key
    green = random_value(count + 1, x, y if count > 1 else one, z if count > 2 else one, one)
    return red, green, random_value(count + 1, x, y if count > 1 else two, z if count > 2 else two, two)


@inlined
def random_point(count: int, x: Float8, y: Float8, z: Float8, w: Float8) -> Four:
    if count == 4:
        first, second = random_value(4, x, y, z, w), random_value(4, w, x, y, z)
        return first, second, random_value(4, z, w, x, y), random_value(4, y, z, w, x)
    red, green, blue = random_color(count, x, y, z, w)
    return red, green, blue, w


@inlined
def _entangle(count: int, x: Int8, y: Int8, z: Int8, w: Int8) -> tuple[Int8, Int8, Int8, Int8]:
    x += y * (Int8(PCG_FACTOR) if count == 2 else z if count == 3 else w)
    y += x * (Int8(PCG_FACTOR) if count == 2 else z)
    z += x * y
    return x, y, z, w + y * z


@inlined
def _fold(x: Int8) -> Int8:
    """x ^ (x >> 16), with the shift extending the sign."""
    return x ^ (((x >> 16) ^ 0x8000) - 0x8000)


@inlined
def _spread(x: Float8) -> Int8:
    return Int8(x) * PCG_FACTOR + PCG_STEP


@inlined
def _unit(x: Int8) -> Float8:
    return Float8(x & 0x7FFFFFFF) * 2.0**-31


@inlined
def pcg_point(count: int, x: Float8, y: Float8, z: Float8, w: Float8) -> Four:
    """Two, three or four numbers in [0, 1] from as many whole coordinates."""
    a, b, c, d = _entangle(count, _spread(x), _spread(y), _spread(z), _spread(w))
    a, b, c, d = _entangle(count, _fold(a), _fold(b), _fold(c), _fold(d))
    return _unit(a), _unit(b), _unit(c), _unit(d)
