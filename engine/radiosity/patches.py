"""Cuts the scene's triangles into patches, and finds the patch that a point lies on.

A triangle is halved across its longest edge until no edge is longer than the patch size (Rivara 1984). Whether an
edge is cut depends on its length alone, so neighbours agree and there are no T-junctions.
"""

from collections.abc import Callable
from math import sqrt

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Vec3, with_lane
from ..core.language import Ptr, Struct, array, inlined
from ..core.memory import Block
from ..geometry.description import Mesh
from ..geometry.records import NOTHING, SurfacePoint
from ..geometry.store import PackedGeometry
from ..scene import Scene

MOST_CUTS = 200_000  # each adds one patch
MOST_TRIANGLES = 2_000_000  # every instance counts
UNCUT = 3
CORNER_COORDINATES = ((0, 0), (1, 0), (0, 1))


class Patch(Struct):
    """Its front is side number 2 · patch, and its back the next."""

    u: Vec3  # of its three corners, in the triangle that it is part of
    v: Vec3
    instance: int
    primitive: int
    rays: int  # from each side
    vertices: Ptr[int] = array(3)


class Piece(Struct):
    """A triangle, or half of a piece."""

    apex: int  # the corner opposite the edge that is cut, or UNCUT
    below: int  # the first of its halves; if it is uncut, its patch or NOTHING


class Mosaic(Struct):
    first_pieces: Ptr[int]  # of each instance, which has one for each triangle; NOTHING if it is no mesh
    pieces: Ptr[Piece]
    patches: Ptr[Patch]
    patch_size: float


@inlined
def find_patch(mosaic: Mosaic, point: SurfacePoint) -> tuple[int, Vec3]:
    """The patch or NOTHING, and the weights of its corners."""
    weights, first = Vec3(1 - point.u - point.v, point.u, point.v), mosaic.first_pieces[point.instance]
    if first == NOTHING:
        return first, weights
    piece = mosaic.pieces[first + point.primitive]
    while piece.apex != UNCUT:
        near, far, half = (piece.apex + 1) % 3, (piece.apex + 2) % 3, 0
        if weights[near] < weights[far]:
            near, far, half = far, near, 1
        weights = with_lane(with_lane(weights, near, weights[near] - weights[far]), far, 2 * weights[far])
        piece = mosaic.pieces[piece.below + half]
    return piece.below, weights


def _areas(corners: Array) -> Array:
    a, b, c = corners[..., :3].swapaxes(0, 1)
    return np.asarray(np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2)


def _edges(corners: Array) -> Array:
    """The length of the edge opposite each corner."""
    return np.asarray(np.linalg.norm(corners[:, (1, 2, 0), :3] - corners[:, (2, 0, 1), :3], axis=2))


def _triangles(scene: Scene, geometry: PackedGeometry) -> tuple[Array, Array, Array]:
    """Each instance's first triangle; each triangle's instance and number; its corners as (x, y, z, u, v)."""
    placements = [np.reshape(group.transforms, (-1, 4, 4)) for group in scene.instances]
    sizes = [len(group.shape.triangles) if isinstance(group.shape, Mesh) else 0 for group in scene.instances]
    counts = np.repeat(np.array(sizes, np.int64), [len(matrices) for matrices in placements])
    if (total := int(counts.sum())) > MOST_TRIANGLES:
        raise ValueError(f"Radiosity takes {MOST_TRIANGLES:,} triangles, instances included; the scene has {total:,}")
    firsts, instances = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    corners, materials = np.zeros((total, 3, 5)), set(range(len(scene.materials)))
    corners[..., 3:] = CORNER_COORDINATES
    for group, matrices in enumerate(placements):
        primitives, _, local = geometry.triangles(group, materials)
        rows = firsts[geometry.first_instance[group] + np.arange(len(matrices))][:, None] + primitives
        affine = np.nan_to_num(matrices[:, :3], nan=0, posinf=0, neginf=0).astype(float)
        corners[rows, :, :3] = np.einsum("nij,tcj->ntci", affine[..., :3], local) + affine[:, None, None, :, 3]
    owners = np.stack([instances, np.arange(total) - firsts[instances]], 1)
    return np.where(counts > 0, firsts, NOTHING).astype(np.int32), owners, corners


def _cut(corners: Array, size: float) -> tuple[Array, Array, Array] | None:
    """All pieces, and each patch's triangle and corners. None if that takes too many cuts."""
    origins, is_real = np.arange(len(corners)), _areas(corners) > 0
    levels, patches, triangles = [], [], []
    piece_count = patch_count = cuts = 0
    while True:
        edges = _edges(corners)
        is_cut = is_real & (edges.max(1) > size)
        is_patch, count = is_real & ~is_cut, int(is_cut.sum())
        piece_count, cuts = piece_count + len(corners), cuts + count
        if cuts > MOST_CUTS:
            return None
        level, apex = np.full((len(corners), 2), (UNCUT, NOTHING), np.int32), edges[is_cut].argmax(1)
        level[is_cut] = np.stack([apex, piece_count + 2 * np.arange(count)], 1)
        level[is_patch, 1] = patch_count + np.arange(is_patch.sum())
        patch_count += int(is_patch.sum())
        levels.append(level)
        patches.append(corners[is_patch])
        triangles.append(origins[is_patch])
        if not count:
            return np.concatenate(levels), np.concatenate(triangles), np.concatenate(patches)
        whole, rows, near, far = corners[is_cut], np.arange(count), (apex + 1) % 3, (apex + 2) % 3
        corners, origins, is_real = whole.repeat(2, 0), origins[is_cut].repeat(2), np.ones(2 * count, bool)
        corners[2 * rows, far] = corners[2 * rows + 1, near] = (whole[rows, near] + whole[rows, far]) / 2


class Patches:
    """`size` is the patch size that was used: larger than the scene's if that would take too many cuts."""

    def __init__(self, scene: Scene, geometry: PackedGeometry, poll: Callable[[], None]) -> None:
        if not scene.settings.patch_size > 0:
            raise ValueError("The patch size must be above zero")
        first_pieces, owners, corners = _triangles(scene, geometry)
        areas, self.size = _areas(corners), scene.settings.patch_size
        while not (found := _cut(corners, self.size)):
            poll()
            fitting = sqrt(4 * areas.sum() / (MOST_CUTS + len(areas)))  # a right triangle covers size² / 4
            self.size = max(self.size * sqrt(2), fitting, _edges(corners).max() / MOST_CUTS**0.7)
        pieces, triangles, corners = found
        self.areas, self.corners = _areas(corners), corners[..., :3].astype(np.float32)
        self.records = records = Block(Patch, len(corners))
        records["u"][:, :3], records["v"][:, :3] = corners[..., 3], corners[..., 4]
        records["instance"][:], records["primitive"][:] = owners[triangles].T
        tree = Block(Piece, len(pieces))
        tree["apex"][:], tree["below"][:] = pieces.T
        self.mosaic = Block(
            Mosaic, first_pieces=first_pieces, pieces=tree, patches=records, patch_size=min(self.size, 1e30)
        )
