"""Bilinear densities on the unit square, one for each incident direction, and the warps that sample them."""

import numpy as np

from ...core.aliases import Array
from ...core.language import Ptr, Struct, array, inlined, kernel
from ...core.maths import clamp, lerp, safe_sqrt, saturate
from ...core.memory import Block

TINY = 1e-30


class Slices(Struct):
    """The tabulated incident directions around the real one, and their shares."""

    count: int
    numbers: Ptr[int] = array(4)
    shares: Ptr[float] = array(4)


class Grid(Struct):
    """Values on the vertices of a grid over the unit square, for each slice."""

    values: Ptr[float]
    width: int
    height: int
    stride: int  # from slice to slice


def pack_grid(values: Array) -> Block:
    height, width = values.shape[-2:]
    flat = np.ascontiguousarray(values, np.float32).ravel()
    return Block(Grid, values=flat, width=width, height=height, stride=height * width)


def _running_integral(values: Array) -> Array:
    return np.cumsum(values, -1) - (values + values[..., :1]) / 2


def pack_density(values: Array) -> Block:
    """A grid in which each slice's values are followed by their integrals along x, and then by those along y."""
    height, width = values.shape[-2:]
    density = np.maximum(values, 0, dtype=np.float64).reshape(-1, height, width)
    density[density.max((1, 2)) == 0] = 1
    rows = _running_integral(density)
    marginal = _running_integral(rows[..., -1])
    parts = np.concatenate([part.reshape(len(density), -1) for part in (density, rows, marginal)], 1) / marginal[:, -1:]
    return Block(Grid, values=parts.astype(np.float32).ravel(), width=width, height=height, stride=parts.shape[1])


@kernel
def bracket(axis: Ptr[float], count: int, x: float) -> tuple[int, int, float]:
    """The entries of a rising list on either side of `x`, and how far it is from the first to the second."""
    low, high = 0, count - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if axis[middle] <= x else (low, middle)
    return low, high, saturate((x - axis[low]) / (axis[high] - axis[low])) if high > low else 0.0


@inlined
def cell(x: float, vertices: int) -> tuple[int, float]:
    """Always within the grid, even for NaN."""
    place = saturate(x) * (vertices - 1)
    index = min(int(place), vertices - 2)
    return index, place - index


@inlined
def blended(grid: Grid, slices: Slices, index: int) -> float:
    total = 0.0
    for k in range(slices.count):
        total += slices.shares[k] * grid.values[slices.numbers[k] * grid.stride + index]
    return total


@inlined
def between_rows(grid: Grid, slices: Slices, index: int, down: float) -> float:
    return lerp(blended(grid, slices, index), blended(grid, slices, index + grid.width), down)


@kernel
def interpolate(grid: Grid, number: int, x: float, y: float) -> float:
    """Within one slice."""
    column, across = cell(x, grid.width)
    row, down = cell(y, grid.height)
    near = grid.values + (number * grid.stride + row * grid.width + column)
    far = near + grid.width
    return lerp(lerp(near[0], near[1], across), lerp(far[0], far[1], across), down)


@kernel
def density_at(grid: Grid, slices: Slices, x: float, y: float) -> float:
    total = 0.0
    for k in range(slices.count):
        total += slices.shares[k] * interpolate(grid, slices.numbers[k], x, y)
    return total * ((grid.width - 1) * (grid.height - 1))


@inlined
def _area_under(start: float, end: float, t: float) -> float:
    return t * (start + 0.5 * t * (end - start))


@inlined
def _reach_of(start: float, end: float, area: float) -> float:
    """The inverse of `_area_under`."""
    return clamp(2 * area / max(start + safe_sqrt(start**2 + 2 * area * (end - start)), TINY), 0.0, 1.0)


@kernel
def unwarp(grid: Grid, slices: Slices, x: float, y: float) -> tuple[float, float]:
    """The uniform numbers that `warp` takes to this point."""
    column, across = cell(x, grid.width)
    row, down = cell(y, grid.height)
    size, here = grid.width * grid.height, row * grid.width + column
    last = size + (row + 1) * grid.width - 1
    near, far = blended(grid, slices, last), blended(grid, slices, last + grid.width)
    within = _area_under(between_rows(grid, slices, here, down), between_rows(grid, slices, here + 1, down), across)
    u = (between_rows(grid, slices, size + here, down) + within) / max(lerp(near, far, down), TINY)
    return u, blended(grid, slices, 2 * size + row) + _area_under(near, far, down)


@kernel
def warp(grid: Grid, slices: Slices, u: float, v: float) -> tuple[float, float]:
    size = grid.width * grid.height
    row, end = 0, grid.height - 1
    while end - row > 1:
        middle = (row + end) >> 1
        row, end = (middle, end) if blended(grid, slices, 2 * size + middle) <= v else (row, middle)
    first = row * grid.width
    last = size + first + grid.width - 1
    near, far = blended(grid, slices, last), blended(grid, slices, last + grid.width)
    down = _reach_of(near, far, v - blended(grid, slices, 2 * size + row))

    area = u * lerp(near, far, down)
    column, end = 0, grid.width - 1
    while end - column > 1:
        middle = (column + end) >> 1
        is_past = between_rows(grid, slices, size + first + middle, down) <= area
        column, end = (middle, end) if is_past else (column, middle)
    here = first + column
    area -= between_rows(grid, slices, size + here, down)
    across = _reach_of(between_rows(grid, slices, here, down), between_rows(grid, slices, here + 1, down), area)
    return (column + across) / (grid.width - 1), (row + down) / (grid.height - 1)
