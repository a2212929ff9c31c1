"""Packs the scene's media for kernels."""

from typing import Any

import numpy as np

from ..core import native
from ..core.aliases import Array
from ..core.frames import columns
from ..core.layout import hints
from ..core.maths import FLOAT_MAX
from ..core.memory import Block
from ..geometry.description import Grid, Instances, Shape
from ..geometry.records import NOTHING, OF_WHOLE_OBJECTS, attribute_id
from ..geometry.store import PackedGeometry
from ..scene import Scene
from ..shading.material import Material, MaterialTable
from .evaluation import voxel_attribute
from .majorants import COARSE_CELLS, estimate
from .records import Media, Medium, Voxels
from .shaders import voxel_or_one


def _varies(material: Material, grids: dict[str, Grid]) -> bool:
    operations = material.programs["volume"].operations - (set() if grids else {voxel_or_one})
    return any("point" in hints(operation) and "surface" not in hints(operation) for operation in operations)


def _box(shape: Shape) -> tuple[Array, Array]:
    positions = shape.positions[np.isfinite(shape.positions).all(1)].astype(float)  # its size may overflow 32 bits
    radius = np.nan_to_num(getattr(shape, "radii", 0.0), posinf=0).max(initial=0)
    low, high = (positions.min(0) - radius, positions.max(0) + radius) if len(positions) else np.zeros((2, 3))
    return low, np.maximum(high - low, 1e-6)


def _voxels(shape: Shape, low: Array, size: Array) -> Block:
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


def _world_box(group: Instances, low: Array, size: Array) -> Array:
    poses = (group.transforms if group.motion is None else group.motion).reshape(-1, 4, 4).astype(float)
    poses = poses[np.isfinite(poses).all((1, 2))]
    centres = poses[:, :3, :3] @ (low + size / 2) + poses[:, :3, 3]
    reach = abs(poses[:, :3, :3]) @ size  # twice what is needed: shapes may deform or be displaced
    box = (centres - reach).min(0, initial=FLOAT_MAX), (centres + reach).max(0, initial=-FLOAT_MAX)
    return np.clip(box, -FLOAT_MAX, FLOAT_MAX)


class MediaTable:
    def __init__(
        self, scene: Scene, table: MaterialTable, geometry: PackedGeometry, viewpoint: Block, threads: int
    ) -> None:
        native.request(voxel_attribute)
        fields: list[dict[str, Any]] = []
        volumes = {index for index, material in enumerate(scene.materials) if material.has("volume")}
        boxes = [np.array([[FLOAT_MAX] * 3, [-FLOAT_MAX] * 3])]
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
            for index in varying:
                self._items.set(index, majorants=estimate(probers, self._items, index, len(varying)))

    def for_thread(self) -> Block:
        return Block(Media, **self._shared)
