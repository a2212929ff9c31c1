"""Tangent frames for normal maps, after Mikkelsen, "Simulation of Wrinkled Surfaces Revisited" (2008).

Blender's own `calc_tangents` refuses meshes with n-gons, and writes into the mesh.
"""

import bpy
import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Domain, Mesh
from ...engine.geometry.normals import normalized
from ...engine.geometry.welding import sums, weld
from .arrays import dot


def tangents(mesh: Mesh, normals: Array, uv_map: Attribute | None) -> Array:
    """Each corner's tangent, with the bitangent's sign in w. Without a UV map, the mesh is mapped as a globe."""
    points = mesh.positions[mesh.corner_points]
    usable = uv_map is not None and uv_map.domain == Domain.CORNER and uv_map.values.shape[1] == 2
    uv = uv_map.values if uv_map and usable else _globe(points)
    corners = mesh.triangles
    p, t = points[corners], uv[corners]
    dt1, dt2 = t[:, 1] - t[:, 0], t[:, 2] - t[:, 0]
    if not usable and bpy.app.version >= (5, 0):  # whose Cycles leaves no seam on the globe
        for step in (dt1, dt2):
            step[:, 0] -= step[:, 0].round()
    sign = np.sign(dt1[:, 0] * dt2[:, 1] - dt1[:, 1] * dt2[:, 0])
    along_u = ((p[:, 1] - p[:, 0]) * dt2[:, 1:] - (p[:, 2] - p[:, 0]) * dt1[:, 1:]) * sign[:, None]

    # Corners that agree in position, normal, UV and handedness share the angle-weighted mean of their triangles.
    welded, count = weld(points, normals, uv)
    totals = np.zeros((2 * count, 3), np.float32)
    handedness = np.zeros(len(points))
    for k in range(3):
        n = normals[corners[:, k]]
        first, second = (_in_plane(p[:, (k + step) % 3] - p[:, k], n) for step in (1, 2))
        angle = np.arccos(dot(first, second).clip(-1, 1))
        totals += sums(2 * welded[corners[:, k]] + (sign < 0), _in_plane(along_u, n) * angle[:, None], 2 * count)
        handedness += np.bincount(corners[:, k], sign, len(points))
    # Where the map has no area, a corner joins whichever neighbours it has.
    mirrored = np.where(handedness == 0, (np.abs(totals[::2]).sum(1) == 0)[welded], handedness < 0)
    result = np.empty((len(points), 4), np.float32)
    result[:, :3] = normalized(totals)[2 * welded + mirrored]
    result[:, 3] = np.where(mirrored, -1, 1)
    result[~result[:, :3].any(1), 0] = 1
    return result


def _in_plane(vectors: Array, normals: Array) -> Array:
    return normalized(vectors - normals * dot(vectors, normals)[:, None])


def _globe(points: Array) -> Array:
    x, y, z = normalized(points).T
    u = np.where((x == 0) & (y == 0), 0, 0.5 - np.arctan2(x, y) / (2 * np.pi))
    return np.stack([u, 1 - np.arccos(z.clip(-1, 1)) / np.pi], 1).astype(np.float32)
