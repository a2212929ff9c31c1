"""Coordinate frames and affine transforms."""

import numpy as np
from numpy.typing import ArrayLike

from .aliases import Array
from .lanes import Vec3, shuffle
from .language import Struct, inlined
from .maths import copysign, cross, dot, normalize_or


class Frame(Struct):
    """An orthonormal basis in which the normal is +Z and the tangent +X."""

    tangent: Vec3
    bitangent: Vec3
    normal: Vec3


class Transform(Struct):
    """The four columns of an affine matrix."""

    x: Vec3
    y: Vec3
    z: Vec3
    origin: Vec3


def columns(matrices: ArrayLike) -> Array:
    """4x4 or 3x4 matrices, row by row as in mathutils, laid out as `Transform`s: (..., 4, 4) floats."""
    rows = np.asarray(matrices)[..., :3, :]
    result = np.zeros((*rows.shape[:-2], 4, 4), np.float32)
    result[..., :3] = rows.swapaxes(-1, -2)
    return result


@inlined
def combine(v: Vec3, x: Vec3, y: Vec3, z: Vec3) -> Vec3:
    return x * shuffle(v, 0, 0, 0, 0) + y * shuffle(v, 1, 1, 1, 1) + z * shuffle(v, 2, 2, 2, 2)


@inlined
def transform_direction(matrix: Transform, v: Vec3) -> Vec3:
    return combine(v, matrix.x, matrix.y, matrix.z)


@inlined
def transform_point(matrix: Transform, p: Vec3) -> Vec3:
    return transform_direction(matrix, p) + matrix.origin


@inlined
def transform_transposed(matrix: Transform, v: Vec3) -> Vec3:
    """Normals transform by the transpose of the inverse, so pass the inverse."""
    return Vec3(dot(matrix.x, v), dot(matrix.y, v), dot(matrix.z, v))


@inlined
def perpendiculars(n: Vec3) -> tuple[Vec3, Vec3]:
    """Duff et al. 2017, "Building an orthonormal basis, revisited"."""
    sign = copysign(1.0, n.z)
    a = -1 / (sign + n.z)
    b = n.x * n.y * a
    return Vec3(1 + sign * n.x * n.x * a, sign * b, -sign * n.x), Vec3(b, sign + n.y * n.y * a, -n.y)


@inlined
def around(axis: Vec3, v: Vec3) -> Vec3:
    """`v`, given in some frame whose +Z is `axis`."""
    x, y = perpendiculars(axis)
    return combine(v, x, y, axis)


@inlined
def set_frame(frame: Frame, normal: Vec3) -> None:
    frame.normal = normal
    frame.tangent, frame.bitangent = perpendiculars(normal)


@inlined
def set_frame_along(frame: Frame, normal: Vec3, tangent: Vec3) -> None:
    frame.normal = normal
    frame.bitangent = normalize_or(cross(normal, tangent), perpendiculars(normal)[1])
    frame.tangent = cross(frame.bitangent, normal)


@inlined
def to_local(frame: Frame, v: Vec3) -> Vec3:
    return Vec3(dot(frame.tangent, v), dot(frame.bitangent, v), dot(frame.normal, v))


@inlined
def to_world(frame: Frame, v: Vec3) -> Vec3:
    return combine(v, frame.tangent, frame.bitangent, frame.normal)


@inlined
def reflect(v: Vec3, n: Vec3) -> Vec3:
    """The mirror image of `v` about `n`; both point away from the surface."""
    return 2 * dot(n, v) * n - v
