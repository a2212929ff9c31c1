"""Estimates how dense a medium that varies can get, cell by cell."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ..core.aliases import Array
from ..core.frames import transform_direction, transform_point
from ..core.lanes import Packed3, Vec3, any_lane, lane_max
from ..core.language import Ptr, clear, kernel, local
from ..core.maths import length
from ..core.memory import Block, compiled
from ..core.sampler import start_sample, stratified
from ..geometry.records import InstanceInfo, Ray, RayKind
from ..shading.records import Context
from .evaluation import add_coefficients, reset
from .records import Media, Medium
from .stack import enter

COARSE_CELLS = 16  # a side; then the cells in and next to anything dense are divided, and probed again
COARSE_PROBES, FINE_PROBES, WORLD_PROBES = 8, 2, 1 << 14  # in each cell
MOST_CELLS = 2 * 64**3  # of all media together, as long as each can have its coarse ones
HEADROOM = 1.1
LEAST_COLLISIONS = 1.0  # across the whole object, so that nothing is missed for good
GLOW_COLLISIONS = 12.0  # likewise where it glows: emission is gathered at collisions

Probers = list[tuple[Block, Block]]  # a `Context` and a `Media` for each thread


@kernel
def probe(
    context: Context, media: Media, medium: Medium, cells: Ptr[int], count: int, probes: int, found: Ptr[Packed3]
) -> None:
    """For some cells: the highest extinction found, whether anything glows, and the object's diagonal."""
    ray, info, side = local(Ray), local(InstanceInfo), medium.side
    clear(ray)
    ray.direction, ray.kind = Vec3(0, 0, 1), RayKind.CAMERA
    for index in range(probes):
        instance = medium.first_instance + (medium.end_instance - medium.first_instance) * index // probes
        media.stack.count = 0
        enter(media, media.stack, medium, instance, 0.5)
        media.outside.describe(media.outside, instance, 0.5, info)
        diagonal = length(transform_direction(info.to_world, side / medium.cells_per_unit))
        for item in range(count):
            cell = cells[item]
            start_sample(context.sampler, cell, index, 0)
            place = Vec3(cell % side, cell // side % side, cell // side**2) + Vec3(stratified(context.sampler, 0))
            ray.origin = transform_point(info.to_world, medium.low + place / medium.cells_per_unit)
            reset(media.coefficients)
            add_coefficients(context, media, media.stack.entries[0], ray, 0.0)
            densest = max(lane_max(media.coefficients.extinction), found[cell].x)
            found[cell] = Vec3(densest, found[cell].y > 0 or any_lane(media.coefficients.emission > 0), diagonal)


def _spread(found: Array) -> Array:
    """Each cell takes on its neighbours' findings too."""
    for axis in range(3):
        own = np.moveaxis(found, axis, 0)
        wider = own.copy()
        np.maximum(wider[1:], own[:-1], out=wider[1:])
        np.maximum(wider[:-1], own[1:], out=wider[:-1])
        found = np.moveaxis(wider, 0, axis)
    return found


def _majorants(found: Array) -> Array:
    densest, glows, diagonal = np.moveaxis(_spread(found), -1, 0)
    least = np.where(glows > 0, GLOW_COLLISIONS, LEAST_COLLISIONS) / max(diagonal.max(), 1e-12)
    return np.ascontiguousarray(np.maximum(densest * HEADROOM, least), np.float32)


def _probe_cells(probers: Probers, medium: int, wanted: Array, probes: int) -> Array:
    found, function = np.zeros((*wanted.shape, 3), np.float32), compiled(probe)
    for blocks in probers:  # on this thread, where the caller can watch the wait for the compiler
        function(*blocks, medium, None, 0, 0, found)
    shares = np.array_split(np.flatnonzero(wanted).astype(np.int32), len(probers))
    with ThreadPoolExecutor(len(probers), "gonio-build") as pool:
        list(pool.map(lambda own, cells: function(*own, medium, cells, len(cells), probes, found), probers, shares))
    return found


def estimate(probers: Probers, media: Block, index: int, varying_count: int) -> Array:
    """The majorants of one of the `Medium` records, whose grid it may make finer."""
    medium, side = media.address + index * media.data.itemsize, int(media["side"][index])
    divisions = int(np.clip(np.cbrt(MOST_CELLS / varying_count) / COARSE_CELLS, 1, 4))
    found = _probe_cells(probers, medium, np.ones((side,) * 3, bool), COARSE_PROBES if side > 1 else WORLD_PROBES)
    wanted: Any = _spread(found[..., :2]).any(-1)
    if side > 1 and divisions > 1 and wanted.any():
        media["side"][index] *= divisions
        media["cells_per_unit"][index] *= divisions
        found = _probe_cells(probers, medium, np.kron(wanted, np.ones((divisions,) * 3, bool)), FINE_PROBES)
    return _majorants(found)
