"""Attributes that come from how a mesh's vertices are connected."""

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.normals import normalized
from ...engine.geometry.welding import sums, weld
from . import randoms
from .arrays import dot


def pointiness(positions: Array, normals: Array, edges: Array) -> Array:
    """The angle between the normal and the mean of a vertex's edges, over pi, blurred once. Flat is 0.5."""
    welded, count = weld(positions)
    points = np.empty((count, 3), np.float32)
    points[welded] = positions
    pairs = np.sort(welded[edges], 1)
    low, high = np.divmod(np.unique(pairs[:, 0] * count + pairs[:, 1]), count)
    here, there = np.concatenate([low, high]), np.concatenate([high, low])
    valence = np.bincount(here, minlength=count)
    mean_edge = sums(here, normalized(points[there] - points[here]), count) / valence.clip(1)[:, None]
    cosine = dot(normalized(sums(welded, normals, count)), mean_edge)
    sharp = np.where(valence > 0, np.arccos(cosine.clip(-1, 1)) / np.pi, 0)
    return ((sharp + np.bincount(here, sharp[there], count)) / (valence + 1))[welded]


def random_per_island(vertices: int, edges: Array) -> Array:
    """For each vertex. Cycles hashes the root that union by rank leaves, so the edges are joined in order."""
    parents, ranks = list(range(vertices)), bytearray(vertices)
    for a, b in zip(*edges.T.tolist(), strict=True):
        while a != parents[a]:
            a = parents[a]
        while b != parents[b]:
            b = parents[b]
        if ranks[a] < ranks[b]:
            parents[a] = b
        elif a != b:
            parents[b] = a
            ranks[a] += ranks[a] == ranks[b]
    roots = np.array(parents, np.int64)
    while (roots[roots] != roots).any():
        roots = roots[roots]
    return randoms.to_unit(randoms.hashed(roots))
