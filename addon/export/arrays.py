"""Bulk reads from Blender, and the vector arithmetic that several exporters share."""

from typing import Any

import numpy as np

from ...engine.geometry.description import Array


def read(collection: Any, name: str, width: int = 0, dtype: Any = np.float32, count: int | None = None) -> Array:
    """One property of every item. `dtype` must be the one that Blender stores: any other is 100 times slower."""
    count = len(collection) if count is None else count
    values = np.empty((count, width) if width else count, dtype)
    if count:
        collection.foreach_get(name, values.reshape(-1))
    return values


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def normalized(vectors: Array) -> Array:
    """Zero stays zero."""
    lengths = np.sqrt(dot(vectors, vectors))
    return vectors / np.where(lengths > 0, lengths, 1)[..., None]


def sums(groups: Array, values: Array, count: int) -> Array:
    """Adds up the rows of `values` that belong to each of `count` groups."""
    return np.stack([np.bincount(groups, column, count) for column in values.T], 1).astype(np.float32)


def weld(*columns: Array) -> tuple[Array, int]:
    """Numbers the distinct rows of some arrays of 32-bit values: each row's number, and how many there are."""
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        # Adding zero turns -0.0 into 0.0. The mixing is that of Steele's SplitMix64.
        for bits in (column + column.dtype.type(0)).reshape(len(keys), -1).view(np.uint32).T:
            keys = (keys ^ (keys >> np.uint64(31)) ^ bits) * np.uint64(0xBF58476D1CE4E5B9)
    distinct, numbers = np.unique(keys, return_inverse=True)
    return numbers, len(distinct)
