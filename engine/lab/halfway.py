"""Rusinkiewicz's coordinates (1998, "A new change of variables for efficient BRDF representation").

A table has the axes φh, θh, θd and φd. θh grows with the square of its index, to resolve highlights, and φd covers
half a turn, by reciprocity. An isotropic table has one φh.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from .directions import direction

Shape = tuple[int, int, int, int]
SPANS = (2 * np.pi, np.pi / 2, np.pi / 2, np.pi)


def _frame(phi_h: ArrayLike, theta_h: ArrayLike) -> tuple[Array, Array, Array]:
    across = np.add(phi_h, np.pi / 2)
    return direction(np.add(theta_h, np.pi / 2), phi_h), direction(np.pi / 2, across), direction(theta_h, phi_h)


def pair(phi_h: ArrayLike, theta_h: ArrayLike, theta_d: ArrayLike, phi_d: ArrayLike) -> tuple[Array, Array]:
    """l and v."""
    (x, y, h), d = _frame(phi_h, theta_h), direction(theta_d, phi_d)
    along, across = h * d[..., 2:], x * d[..., :1] + y * d[..., 1:2]
    return along + across, along - across


def _angles(shape: Shape, places: list[Array]) -> list[Array]:
    powers = (1, 2, 1, 1)
    return [(i / n) ** power * span for i, n, power, span in zip(places, shape, powers, SPANS, strict=True)]


def cells(shape: Shape, numbers: Array) -> tuple[Array, Array]:
    """l and v at the centres of the cells with these flat numbers."""
    return pair(*_angles(shape, [index + 0.5 for index in np.unravel_index(numbers, shape)]))


def cell_sizes(shape: Shape, numbers: Array) -> Array:
    """The integral of dωl dωv = 4 cos θd dωh dωd over each cell and its reciprocal twin."""
    places = np.unravel_index(numbers, shape)
    low, high = _angles(shape, [*places]), _angles(shape, [index + 1 for index in places])
    halfway = (high[0] - low[0]) * (np.cos(low[1]) - np.cos(high[1]))
    return np.asarray(4 * halfway * (np.sin(high[2]) ** 2 - np.sin(low[2]) ** 2) * (high[3] - low[3]))


def cell_of(shape: Shape, l: Array, v: Array) -> Array:
    """The flat number of the cell that each pair of unit vectors falls in."""
    h = l.astype(float) + v
    phi_h, theta_h = np.arctan2(h[..., 1], h[..., 0]) % SPANS[0], np.arctan2(np.hypot(h[..., 0], h[..., 1]), h[..., 2])
    x, y, z = ((axis * l).sum(-1) for axis in _frame(phi_h, theta_h))
    theta_d, phi_d = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % SPANS[3]
    shares = phi_h / SPANS[0], np.sqrt(theta_h / SPANS[1]), theta_d / SPANS[2], phi_d / SPANS[3]
    places = [(share * count).astype(int) for share, count in zip(shares, shape, strict=True)]
    return np.asarray(np.ravel_multi_index(places, shape, mode="clip"))
