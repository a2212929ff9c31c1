"""Directions as (..., 3) arrays, where the normal is +Z and the tangent +X."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array


def hemisphere(count: int) -> Array:
    """(count, 3) directions spread evenly above the surface, on a golden-angle spiral."""
    steps = np.arange(count) + 0.5
    return direction(np.arccos(1 - steps / count), steps * np.pi * (3 - 5**0.5))


def degrees(w: Array) -> tuple[float, float]:
    """A direction's angle from the normal, and its azimuth from the tangent."""
    return float(np.degrees(np.arccos(np.clip(w[2], -1, 1)))), float(np.degrees(np.arctan2(w[1], w[0])) % 360)


def direction(polar: ArrayLike, azimuth: ArrayLike = 0.0) -> Array:
    """Unit vectors from angles in radians, as (..., 3)."""
    theta, phi = np.broadcast_arrays(polar, azimuth)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def even_numbers(count: int) -> Array:
    """(count, 3) points that fill the unit cube evenly: a lattice on the plastic number."""
    steps = np.arange(count)[:, None] + 0.5
    return np.asarray(steps * (0.7548776662466927, 0.5698402909980532, 1 / count) % 1)
