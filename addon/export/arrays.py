"""Bulk reads from Blender, and the product that exporters need of them."""

from typing import Any

import numpy as np

from ...engine.core.aliases import Array


def read(collection: Any, name: str, width: int = 0, dtype: Any = np.float32, count: int | None = None) -> Array:
    """One property of every item. `dtype` must be the one that Blender stores: any other is 100 times slower."""
    count = len(collection) if count is None else count
    values = np.empty((count, width) if width else count, dtype)
    if count:
        collection.foreach_get(name, values.reshape(-1))
    return values


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)
