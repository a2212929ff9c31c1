"""The Vector Math, Mapping, Vector Rotate and Normal nodes."""

from enum import IntEnum

from ...core import maths
from ...core.frames import combine, reflect
from ...core.lanes import Vec3
from ...core.language import Kernel, inlined
from ...core.maths import cos, cross, dot, length, normalize_or, safe_divide, sin, sqrt
from .arithmetic import LANEWISE, divide


@inlined
def unit(v: Vec3) -> Vec3:
    return normalize_or(v, Vec3(0.0))


@inlined
def project(v: Vec3, onto: Vec3) -> Vec3:
    return onto * safe_divide(dot(v, onto), dot(onto, onto))


@inlined
def bounce(incident: Vec3, normal: Vec3) -> Vec3:
    return -reflect(incident, unit(normal))


@inlined
def refract(incident: Vec3, normal: Vec3, ratio: float) -> Vec3:
    n = unit(normal)
    cosine = dot(n, incident)
    squared = 1 - ratio * ratio * (1 - cosine * cosine)
    return ratio * incident - (ratio * cosine + sqrt(squared)) * n if squared >= 0 else Vec3(0.0)


@inlined
def face_forward(v: Vec3, incident: Vec3, reference: Vec3) -> Vec3:
    return v if dot(reference, incident) < 0 else -v


@inlined
def distance(a: Vec3, b: Vec3) -> float:
    return length(a - b)


@inlined
def scale(v: Vec3, factor: float) -> Vec3:
    return v * factor


@inlined
def cosine_between(a: Vec3, b: Vec3) -> float:
    return dot(unit(a), unit(b))


ON_VECTORS: dict[str, Kernel] = LANEWISE | {
    "CROSS_PRODUCT": cross,
    "PROJECT": project,
    "REFLECT": bounce,
    "REFRACT": refract,
    "FACEFORWARD": face_forward,
    "DOT_PRODUCT": dot,
    "DISTANCE": distance,
    "LENGTH": length,
    "SCALE": scale,
    "NORMALIZE": unit,
    "FRACTION": maths.fract,
}

# A matrix is an operation of its own, so that one with constant inputs is computed only once.


@inlined
def affine(v: Vec3, x: Vec3, y: Vec3, z: Vec3, origin: Vec3) -> Vec3:
    return combine(v, x, y, z) + origin


@inlined
def _transposed(x: Vec3, y: Vec3, z: Vec3) -> tuple[Vec3, Vec3, Vec3]:
    return Vec3(x.x, y.x, z.x), Vec3(x.y, y.y, z.y), Vec3(x.z, y.z, z.z)


@inlined
def _euler_axes(angles: Vec3) -> tuple[Vec3, Vec3, Vec3]:
    """The columns of a rotation about X, then Y, then Z."""
    s, c = sin(angles), cos(angles)
    side, up = Vec3(-s.z, c.z, 0), Vec3(s.y * c.z, s.y * s.z, c.y)
    return Vec3(c.y * c.z, c.y * s.z, -s.y), c.x * side + s.x * up, c.x * up - s.x * side


class MappingKind(IntEnum):
    POINT = 0
    TEXTURE = 1
    VECTOR = 2
    NORMAL = 3


@inlined
def mapping_matrix(kind: MappingKind, location: Vec3, angles: Vec3, size: Vec3) -> tuple[Vec3, Vec3, Vec3, Vec3]:
    x, y, z = _euler_axes(angles)
    if kind == MappingKind.TEXTURE or kind == MappingKind.NORMAL:
        size = divide(Vec3(1.0), size)
    if kind == MappingKind.TEXTURE:
        x, y, z = _transposed(x, y, z)
        return x * size, y * size, z * size, -combine(location, x, y, z) * size
    return x * size.x, y * size.y, z * size.z, location if kind == MappingKind.POINT else Vec3(0.0)


@inlined
def euler_matrix(angles: Vec3, centre: Vec3, inverse: bool) -> tuple[Vec3, Vec3, Vec3, Vec3]:
    x, y, z = _euler_axes(angles)
    if inverse:
        x, y, z = _transposed(x, y, z)
    return x, y, z, centre - combine(centre, x, y, z)


@inlined
def axis_matrix(axis: Vec3, angle: float, centre: Vec3, inverse: bool) -> tuple[Vec3, Vec3, Vec3, Vec3]:
    """Rodrigues' formula. Nothing turns about a zero axis."""
    k = unit(axis)
    angle *= dot(k, k)
    c, s = cos(angle), k * sin(-angle if inverse else angle)
    along = k * (1 - c)
    x, y, z = along * k.x + Vec3(c, s.z, -s.y), along * k.y + Vec3(-s.z, c, s.x), along * k.z + Vec3(s.y, -s.x, c)
    return x, y, z, centre - combine(centre, x, y, z)
