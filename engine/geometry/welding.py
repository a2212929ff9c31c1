"""Finds the rows of arrays that are equal, and adds up what belongs to them."""

import numpy as np

from ..core.aliases import Array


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
