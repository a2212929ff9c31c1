"""The sky's importance map. It lies on an unfolded octahedron, so that no lookup needs trigonometry."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..core.lanes import Vec3
from ..core.language import Ptr, Struct, UInt16, inlined, kernel, local
from ..core.maths import clamp, copysign, dot, double, lane_sum, mean, normalize, sqrt
from ..core.memory import Block, compiled
from ..shading.interpreter import run
from ..shading.material import Material
from ..shading.records import Context, ShadingPoint, Surface
from .emitters import Array
from .programs import sky_point

LARGEST = 1024  # cells along a side
PROCEDURAL = 768  # fine enough to find a disc as small as the sun's
MOST_REFINED = 4096  # bright cells that are looked at again, closely
LEAST_EXCESS = 0.05  # a sky with less of its light above its mean counts as even


class SkyMap(Struct):
    """Row `size` of both tables chooses among the other rows."""

    sums: Ptr[float]  # rows of size + 1 numbers that run from 0 to 1
    guides: Ptr[UInt16]  # for each of `size` equal steps in a row, the cell in which it starts (Chen and Asau 1974)
    size: int


@dataclass(frozen=True)
class Baked:
    block: Block
    irradiance: float  # if all the mapped light came from one direction
    heading: Array  # its mean direction


_baked: WeakKeyDictionary[Material, dict[bool, Baked | None]] = WeakKeyDictionary()


@inlined
def fold(x: float, y: float) -> tuple[float, float]:
    return copysign(1 - abs(y), x), copysign(1 - abs(x), y)


@inlined
def on_octahedron(u: float, v: float) -> Vec3:
    x, y = 2 * u - 1, 2 * v - 1
    z = 1 - abs(x) - abs(y)
    if z < 0:
        x, y = fold(x, y)
    return Vec3(x, y, z)


@inlined
def invert_row(sky: SkyMap, row: int, u: float) -> tuple[int, float, float]:
    """A cell, how far through it `u` lies, and its chance."""
    sums, cell = sky.sums + row * (sky.size + 1), sky.guides[row * sky.size + min(int(u * sky.size), sky.size - 1)]
    while cell < sky.size - 1 and sums[cell + 1] <= u:
        cell += 1
    chance = sums[cell + 1] - sums[cell]
    return cell, clamp((u - sums[cell]) / chance, 1e-3, 0.999), chance


@inlined
def sample(sky: SkyMap, u: Vec3) -> tuple[Vec3, float]:
    """A direction and its density. A patch dA of the octahedron's shadow, at distance r, spans dA / r³."""
    row, v, row_chance = invert_row(sky, sky.size, u.y)
    column, w, chance = invert_row(sky, row, u.x)
    place = on_octahedron((column + w) / sky.size, (row + v) / sky.size)
    r = sqrt(dot(place, place))
    return place / r, row_chance * chance * (0.25 * sky.size**2) * r**3


@inlined
def density(sky: SkyMap, direction: Vec3) -> float:
    r = 1 / lane_sum(abs(direction))
    x, y = direction.x * r, direction.y * r
    if direction.z < 0:
        x, y = fold(x, y)
    column = clamp(int((x + 1) * 0.5 * sky.size), 0, sky.size - 1)
    row = clamp(int((y + 1) * 0.5 * sky.size), 0, sky.size - 1)
    rows, cells = sky.sums + (sky.size * (sky.size + 1) + row), sky.sums + (row * (sky.size + 1) + column)
    return (rows[1] - rows[0]) * (cells[1] - cells[0]) * (0.25 * sky.size**2) * r**3


@kernel
def measure(
    context: Context, material: int, size: int, steps: int, cells: Ptr[int], count: int, means: Ptr[float]
) -> None:
    """The mean brightness of some cells, from steps² directions in each."""
    point, surface = local(ShadingPoint), local(Surface)
    sky_point(context, Vec3(0, 0, 1), point)
    point.material = material
    for index in range(count):
        row, column, total = cells[index] // size, cells[index] % size, 0.0
        for y in range(steps):
            for x in range(steps):
                place = on_octahedron((column + (x + 0.5) / steps) / size, (row + (y + 0.5) / steps) / size)
                point.position = normalize(place)
                point.normal = point.face_normal = point.view = -point.position
                run(context.materials[material].emission, point, surface)
                total += clamp(mean(surface.emission), 0.0, 1e20)
        means[index] = total / steps**2


@kernel
def tabulate(weights: Ptr[float], rows: int, size: int, sums: Ptr[float], guides: Ptr[UInt16]) -> None:
    for row in range(rows):
        total, running, step = double(0.0), double(0.0), 0
        for cell in range(size):
            total += weights[row * size + cell]
        for cell in range(size):
            running += weights[row * size + cell]
            reached = float(running / total) if total > 0 else 0.0
            sums[row * (size + 1) + cell + 1] = reached
            while step < size and step < reached * size * 1.000001:  # early rather than late
                guides[row * size + step] = cell
                step += 1


def _resolution(material: Material) -> tuple[int, int]:
    """Cells along a side, and directions along a cell's side: together at least one for each pixel of an image."""
    wanted = PROCEDURAL
    return int(min(wanted, LARGEST)), int(np.clip(round(wanted / LARGEST / 2), 1, 6))


def _dilate(cells: Array) -> Array:
    cells = np.pad(cells, 1, mode="edge")
    cells = np.maximum(np.maximum(cells[:-2], cells[2:]), cells[1:-1])
    return np.maximum(np.maximum(cells[:, :-2], cells[:, 2:]), cells[:, 1:-1])


def _survey(material: Material, index: int, context: Callable[[], Block], threads: int) -> Array:
    size, steps = _resolution(material)
    function, threads = compiled(measure), threads or os.cpu_count() or 1
    contexts = [context() for _ in range(threads)]
    for each in contexts:
        each.link()

    def measured(cells: Array, steps: int) -> Array:
        means = np.zeros(len(cells), np.float32)
        parts = zip(
            contexts, np.array_split(cells.astype(np.int32), threads), np.array_split(means, threads), strict=True
        )
        with ThreadPoolExecutor(threads) as pool:
            [*pool.map(lambda part: function(part[0], index, size, steps, part[1], len(part[1]), part[2]), parts)]
        return means

    cells = measured(np.arange(size * size), steps)
    nearby = _dilate(cells.reshape(size, size)).ravel()
    bright = np.flatnonzero(nearby > 8 * cells.mean())
    bright = bright[np.argsort(-nearby[bright], kind="stable")[:MOST_REFINED]]
    # The fringe of a small sun keeps a share of its neighbours' light, in case the closer look misses a sliver.
    cells[bright] = measured(bright, 4 + steps) + 0.01 * nearby[bright]
    return cells.reshape(size, size)


def _tabulated(cells: Array, covers_all: bool) -> Baked | None:
    size = len(cells)
    y = (np.arange(size, dtype=np.float32)[:, None] + 0.5) * (2 / size) - 1
    x, z = y.T, 1 - abs(y) - abs(y.T)
    x, y = np.copysign(abs(x) + np.minimum(z, 0), x), np.copysign(abs(y) + np.minimum(z, 0), y)
    r = np.sqrt(x * x + y * y + z * z)
    solid_angles = (2 / size) ** 2 / (r * r * r)
    whole = float((cells * solid_angles).sum(dtype=np.float64))
    average = whole / (4 * np.pi)
    weights = (cells + 0.1 * average if covers_all else np.maximum(cells - average, 0)) * solid_angles
    total = float(weights.sum(dtype=np.float64))
    if not total > LEAST_EXCESS * whole:
        return None
    rows = np.vstack([weights, weights.sum(1)]).astype(np.float32)
    sums, guides = np.zeros((size + 1) ** 2, np.float32), np.zeros(rows.size, np.uint16)
    compiled(tabulate)(rows, size + 1, size, sums, guides)
    weights /= r * total
    heading = np.array([(weights * axis).sum() for axis in (x, y, z)])
    return Baked(Block(SkyMap, sums=sums, guides=guides, size=size), total, heading)


def bake(material: Material, index: int, context: Callable[[], Block], covers_all: bool, threads: int) -> Baked | None:
    """The map of the material that `index` names in a context's table, or None if none would help."""
    known = _baked.setdefault(material, {})
    if covers_all not in known:
        known[covers_all] = _tabulated(_survey(material, index, context, threads), covers_all)
    return known[covers_all]
