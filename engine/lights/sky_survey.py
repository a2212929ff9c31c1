"""Makes the sky's importance map by running its program in every direction."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import pi, sin
from weakref import WeakKeyDictionary

import numpy as np

from ..core.aliases import Array
from ..core.cores import usable_cores
from ..core.lanes import Vec3
from ..core.language import Ptr, UInt16, kernel, local
from ..core.maths import clamp, double, mean, normalize
from ..core.memory import Block, compiled
from ..shading.interpreter import run
from ..shading.material import Material
from ..shading.records import Context, ShadingPoint, Surface
from ..shading.textures.environment import SkyDetail, detail_of
from .programs import sky_point
from .sky_map import SkyMap, is_in_sun, on_octahedron
from .spherical import in_cone

SMALLEST, LARGEST = 128, 1024  # cells along a side
PROCEDURAL = 768  # fine enough to find a disc as small as the sun's
MOST_REFINED = 4096  # bright cells that are looked at again, closely
LEAST_EXCESS = 0.05  # a sky with less of its light above its mean counts as even
THE_SUN = -1  # in place of a cell


@dataclass(frozen=True)
class Baked:
    block: Block
    irradiance: float  # if all the mapped light came from one direction
    heading: Array  # its mean direction


_baked: WeakKeyDictionary[Material, dict[bool, Baked | None]] = WeakKeyDictionary()


@kernel
def measure(
    context: Context, material: int, sky: SkyMap, steps: int, cells: Ptr[int], count: int, means: Ptr[float]
) -> None:
    """The mean brightness of some cells, from steps² directions in each."""
    point, surface = local(ShadingPoint), local(Surface)
    sky_point(context, Vec3(0, 0, 1), point)
    point.material = material
    for index in range(count):
        row, column, total = cells[index] // sky.size, cells[index] % sky.size, 0.0
        for y in range(steps):
            for x in range(steps):
                u = Vec3(x + 0.5, y + 0.5, 0) / steps
                direction = normalize(on_octahedron((column + u.x) / sky.size, (row + u.y) / sky.size))
                if cells[index] == THE_SUN:
                    direction = in_cone(sky.sun, sky.sun_height, u)[0]
                elif is_in_sun(sky, direction):
                    continue
                point.position = direction
                point.normal = point.face_normal = point.view = -direction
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


def _resolution(detail: SkyDetail) -> tuple[int, int]:
    """Cells along a side, and directions along a cell's side: together about one for each pixel of an image."""
    wanted = 1.5 * max(detail.size[0], 2 * detail.size[1]) if detail.size else PROCEDURAL
    if len(detail.suns) > 1:  # only the first is sampled as a cone
        wanted = max(wanted, PROCEDURAL)
    return int(np.clip(wanted, SMALLEST, LARGEST)), int(np.clip(round(wanted / LARGEST / 2), 1, 6))


def _dilate(cells: Array) -> Array:
    cells = np.pad(cells, 1, mode="edge")
    cells = np.maximum(np.maximum(cells[:-2], cells[2:]), cells[1:-1])
    return np.maximum(np.maximum(cells[:, :-2], cells[:, 2:]), cells[:, 1:-1])


def _survey(sky: Block, material: int, steps: int, contexts: list[Block]) -> tuple[Array, float]:
    """The brightness of each cell, and the irradiance from the sun's disc."""
    function, size = compiled(measure), int(sky["size"][0])
    for context in contexts:
        context.link()

    def measured(cells: Array, steps: int) -> Array:
        def work(context: Block, cells: Array, means: Array) -> None:
            function(context, material, sky, steps, cells, len(cells), means)

        means, count = np.zeros(len(cells), np.float32), len(contexts)
        with ThreadPoolExecutor(count) as pool:
            [*pool.map(work, contexts, np.array_split(cells.astype(np.int32), count), np.array_split(means, count))]
        return means

    cells = measured(np.arange(size * size), steps)
    nearby = _dilate(cells.reshape(size, size)).ravel()
    bright = np.flatnonzero(nearby > 8 * cells.mean())
    bright = bright[np.argsort(-nearby[bright], kind="stable")[:MOST_REFINED]]
    # The fringe of a small sun keeps a share of its neighbours' light, in case the closer look misses a sliver.
    cells[bright] = measured(bright, 4 + steps) + 0.01 * nearby[bright]
    return cells.reshape(size, size), float(2 * pi * sky["sun_height"][0] * measured(np.array([THE_SUN]), 8)[0])


def _tabulated(sky: Block, cells: Array, sunlight: float, covers_all: bool) -> Baked | None:
    size = len(cells)
    y = (np.arange(size, dtype=np.float32)[:, None] + 0.5) * (2 / size) - 1
    x, z = y.T, 1 - abs(y) - abs(y.T)
    x, y = np.copysign(abs(x) + np.minimum(z, 0), x), np.copysign(abs(y) + np.minimum(z, 0), y)
    r = np.sqrt(x * x + y * y + z * z)
    solid_angles = (2 / size) ** 2 / (r * r * r)
    whole = float((cells * solid_angles).sum(dtype=np.float64)) + sunlight
    average = whole / (4 * pi)
    weights = (cells + 0.1 * average if covers_all else np.maximum(cells - average, 0)) * solid_angles
    total = float(weights.sum(dtype=np.float64)) + sunlight
    if not total > LEAST_EXCESS * whole:
        return None
    rows = np.vstack([weights, weights.sum(1)]).astype(np.float32)
    sums, guides = np.zeros((size + 1) ** 2, np.float32), np.zeros(rows.size, np.uint16)
    compiled(tabulate)(rows, size + 1, size, sums, guides)
    sky.set(sums=sums, guides=guides, sun_share=sunlight / total)
    weights /= r
    heading = np.array([(weights * axis).sum() for axis in (x, y, z)]) + sunlight * sky["sun"][0, :3]
    return Baked(sky, total, heading / total)


def bake(material: Material, index: int, context: Callable[[], Block], covers_all: bool, threads: int) -> Baked | None:
    """The map of the material that `index` names in a context's table, or None if none would help."""
    known = _baked.setdefault(material, {})
    if covers_all not in known:
        detail = detail_of(material.programs["emission"])
        size, steps = _resolution(detail)
        sky = Block(SkyMap, size=size)
        if detail.suns:
            direction, radius = detail.suns[0]
            sky.set(sun=direction, sun_height=2 * sin(1.002 * radius / 2) ** 2)  # with room for rounding at the rim
        contexts = [context() for _ in range(threads or usable_cores())]
        known[covers_all] = _tabulated(sky, *_survey(sky, index, steps, contexts), covers_all)
    return known[covers_all]
