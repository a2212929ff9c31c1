"""Packs the scene's media, and estimates how dense those that vary can get."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core import native
from ..core.frames import columns, transform_direction, transform_point
from ..core.lanes import Packed3, Vec3, any_lane, lane_max
from ..core.language import Ptr, clear, kernel, local
from ..core.layout import hints
from ..core.maths import length
from ..core.memory import Block, compiled
from ..core.sampler import start_sample, stratified
from ..geometry.description import Grid, Instances, Shape
from ..geometry.records import NOTHING, InstanceInfo, Ray, RayKind, attribute_id
from ..geometry.store import PackedGeometry
from ..scene import Scene
from ..shading.material import Material, MaterialTable
from ..shading.records import Context
from .evaluation import add_coefficients, reset, voxel_attribute
from .records import Media, Medium, Voxels
from .shaders import voxel_or_one
from .stack import enter

COARSE_CELLS = 16  # a side; then the cells in and next to anything dense are divided, and probed again
COARSE_PROBES, FINE_PROBES, WORLD_PROBES = 8, 2, 1 << 14  # in each cell
MOST_CELLS = 2 * 64**3  # of all media together, as long as each can have its coarse ones
HEADROOM = 1.1
LEAST_COLLISIONS = 1.0  # across the whole object, so that nothing is missed for good
GLOW_COLLISIONS = 12.0  # likewise where it glows: emission is gathered at collisions
OF_WHOLE_OBJECTS = ("object:", "instancer", "particle:")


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


def _spread(found: NDArray[Any]) -> NDArray[Any]:
    """Each cell takes on its neighbours' findings too."""
    for axis in range(3):
        own = np.moveaxis(found, axis, 0)
        wider = own.copy()
        np.maximum(wider[1:], own[:-1], out=wider[1:])
        np.maximum(wider[:-1], own[1:], out=wider[:-1])
        found = np.moveaxis(wider, 0, axis)
    return found


def _majorants(found: NDArray[Any]) -> NDArray[Any]:
    densest, glows, diagonal = np.moveaxis(_spread(found), -1, 0)
    least = np.where(glows > 0, GLOW_COLLISIONS, LEAST_COLLISIONS) / max(diagonal.max(), 1e-12)
    return np.ascontiguousarray(np.maximum(densest * HEADROOM, least), np.float32)


def _varies(material: Material, grids: dict[str, Grid]) -> bool:
    operations = material.programs["volume"].operations - (set() if grids else {voxel_or_one})
    return any("point" in hints(operation) and "surface" not in hints(operation) for operation in operations)


def _box(shape: Shape) -> tuple[NDArray[Any], NDArray[Any]]:
    positions = shape.positions[np.isfinite(shape.positions).all(1)]
    radius = np.nan_to_num(getattr(shape, "radii", 0.0), posinf=0).max(initial=0)
    low, high = (positions.min(0) - radius, positions.max(0) + radius) if len(positions) else np.zeros((2, 3))
    return low, np.maximum(high - low, 1e-6)


def _voxels(shape: Shape, low: NDArray[Any], size: NDArray[Any]) -> Block:
    """The shape's grids. Generated coordinates are one more, which spans its box three times over."""
    to_index = np.diag([*(1 / (3 * size)), 1])
    to_index[:3, 3] = (size - low) / (3 * size)
    corners = np.moveaxis(np.indices((2, 2, 2))[::-1], 0, -1) * 3.0 - 1
    grids = {"generated": Grid(corners, to_index), **shape.grids}
    block = Block(Voxels, len(grids))
    for index, (name, grid) in enumerate(grids.items()):
        if grid.values.ndim != 4 or grid.values.shape[3] not in (1, 3) or min(grid.values.shape[:3]) < 2:
            raise ValueError(f"The grid '{name}' of '{shape.name}' has the shape {grid.values.shape}")
        values = np.ascontiguousarray(grid.values, np.float32)
        block.set(index, size=values.shape[2::-1], values=values, width=values.shape[3], id=attribute_id(name))
        block["from_object"][index] = tuple(columns(grid.to_index))
    return block


def _world_box(group: Instances, low: NDArray[Any], size: NDArray[Any]) -> NDArray[Any]:
    poses = (group.transforms if group.motion is None else group.motion).reshape(-1, 4, 4).astype(float)
    poses = poses[np.isfinite(poses).all((1, 2))]
    centres = poses[:, :3, :3] @ (low + size / 2) + poses[:, :3, 3]
    reach = abs(poses[:, :3, :3]) @ size  # twice what is needed: shapes may deform or be displaced
    return np.array([(centres - reach).min(0, initial=np.inf), (centres + reach).max(0, initial=-np.inf)])


class MediaTable:
    def __init__(
        self, scene: Scene, table: MaterialTable, geometry: PackedGeometry, viewpoint: Block, threads: int
    ) -> None:
        native.request(voxel_attribute)
        fields: list[dict[str, Any]] = []
        volumes = {index for index, material in enumerate(scene.materials) if material.has("volume")}
        boxes = [np.array([[np.inf] * 3, [-np.inf] * 3])]
        for group, first in zip(scene.instances, geometry.first_instance, strict=True):
            filled = sorted(volumes.intersection(group.materials))
            if filled and len(group.transforms):
                low, size = _box(group.shape)
                boxes.append(_world_box(group, low, size))
                voxels = _voxels(group.shape, low, size)
                shared = {
                    "low": low,
                    "cells_per_unit": COARSE_CELLS / size,
                    "side": COARSE_CELLS,
                    "voxels": voxels,
                    "voxel_count": len(voxels),
                }
                shared |= {"first_instance": first, "end_instance": first + len(group.transforms)}
                fields += [
                    shared | {"material": i, "varies": _varies(scene.materials[i], group.shape.grids)} for i in filled
                ]
        count, size = len(fields), np.maximum(np.ptp(geometry.bounds, axis=0), 1.0)
        if scene.world.material is not None and (world := scene.materials[scene.world.material]).has("volume"):
            air = {"low": geometry.bounds[0], "cells_per_unit": 1 / size, "side": 1, "varies": _varies(world, {})}
            fields.append(air | {"material": scene.world.material, "first_instance": NOTHING, "end_instance": NOTHING})

        self._items = Block(Medium, len(fields))
        names = {name for material in scene.materials for name in material.programs["volume"].attributes}
        ids = np.array([attribute_id(name) for name in names if name.startswith(OF_WHOLE_OBJECTS)], np.int32)
        self._shared = {
            "low": np.min(boxes, 0)[0],
            "high": np.max(boxes, 0)[1],
            "items": self._items,
            "count": count,
            "world": self._items.address + count * self._items.data.itemsize if len(fields) > count else None,
            "world_reach": 4 * np.linalg.norm(size),
            "outside": geometry.block,
            "inside": geometry.block.copy(attribute=voxel_attribute),
            "object_attributes": ids,
            "object_attribute_count": len(ids),
        }
        varying = [index for index, medium in enumerate(fields) if medium.pop("varies")]
        for index, medium in enumerate(fields):
            self._items.set(index, **medium)
        if varying:
            probers = [(table.context(geometry.block, viewpoint), self.for_thread()) for _ in range(threads)]
            divisions = int(np.clip(np.cbrt(MOST_CELLS / len(varying)) / COARSE_CELLS, 1, 4))
            for index in varying:
                self._items.set(index, majorants=self._estimate(probers, index, divisions))

    def _estimate(self, probers: list[tuple[Block, Block]], index: int, divisions: int) -> NDArray[Any]:
        side = int(self._items["side"][index])
        wanted: Any = np.ones((side,) * 3, bool)
        found = self._probe(probers, index, wanted, COARSE_PROBES if side > 1 else WORLD_PROBES)
        wanted = _spread(found[..., :2]).any(-1)
        if side > 1 and divisions > 1 and wanted.any():
            self._items["side"][index] *= divisions
            self._items["cells_per_unit"][index] *= divisions
            found = self._probe(probers, index, np.kron(wanted, np.ones((divisions,) * 3, bool)), FINE_PROBES)
        return _majorants(found)

    def _probe(self, probers: list[tuple[Block, Block]], index: int, wanted: NDArray[Any], probes: int) -> NDArray[Any]:
        found = np.zeros((*wanted.shape, 3), np.float32)
        medium, function = self._items.address + index * self._items.data.itemsize, compiled(probe)
        for blocks in probers:  # on this thread, where the caller can watch the wait for the compiler
            function(*blocks, medium, None, 0, 0, found)
        shares = np.array_split(np.flatnonzero(wanted).astype(np.int32), len(probers))
        with ThreadPoolExecutor(len(probers), "gonio-build") as pool:
            list(pool.map(lambda own, cells: function(*own, medium, cells, len(cells), probes, found), probers, shares))
        return found

    def for_thread(self) -> Block:
        return Block(Media, **self._shared)
