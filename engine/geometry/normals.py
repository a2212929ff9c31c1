"""Shading normals for meshes whose vertices have moved."""

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Packed3, Vec3
from ..core.language import Ptr, kernel
from ..core.maths import cross, dot, normalize_or, safe_acos
from ..core.memory import compiled


@kernel
def _sum_normals(facets: Ptr[int], count: int, positions: Ptr[Packed3], by_angle: bool, sums: Ptr[Packed3]) -> None:
    for index in range(count):
        vertices = facets + 4 * index
        for which in range(3):
            here = positions[vertices[which]]
            ahead = normalize_or(positions[vertices[(which + 1) % 3]] - here, Vec3(0.0))
            behind = normalize_or(positions[vertices[(which + 2) % 3]] - here, Vec3(0.0))
            weight = safe_acos(dot(ahead, behind)) if by_angle else 1.0
            sums[vertices[which]] += normalize_or(cross(ahead, behind), Vec3(0.0)) * weight


def normalized(vectors: Array) -> Array:
    """Zero stays zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), np.float32(1e-20)))


def vertex_normals(facets: Array, positions: Array, by_angle: bool = False) -> Array:
    """The mean of the triangles' normals. Blender weighs them by their angles, and Cycles does not."""
    positions = np.ascontiguousarray(positions, np.float32)
    sums = np.zeros_like(positions)
    compiled(_sum_normals)(np.ascontiguousarray(facets), len(facets), positions, by_angle, sums)
    return normalized(sums)


def carried(normals: Array, vertices: Array | None, before: Array, after: Array) -> Array:
    """Turns normals as their vertices' normals turned, which keeps sharp edges and custom normals.

    `vertices` is that of each normal, or None if they are on the vertices.
    """
    if vertices is not None:
        before, after = before.take(vertices, axis=0, mode="clip"), after.take(vertices, axis=0, mode="clip")
    half = normalized(before + after)
    for mirror in (before, half):  # two reflections make the shortest rotation
        normals = normals - 2 * mirror * (mirror * normals).sum(axis=1, keepdims=True)
    return normals
