"""Reads a Volume object's OpenVDB grids into dense arrays, inside a box that bounds its medium."""

import tempfile
from collections.abc import Set
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.geometry.description import Grid, Mesh
from ..variants import bundled_module

MOST_VOXELS = 1 << 29  # in the box around one grid's active voxels
CORNERS = np.array([corner[::-1] for corner in product((0, 1), repeat=3)])
QUADS = np.array([(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)], np.int32)


class UnreadableVolume(Exception):
    """The message says why."""


def _dense(grid: Any) -> tuple[Grid, Any]:
    """A grid with one empty voxel around it, and the corners of its box in object space."""
    first, last = np.array(grid.evalActiveVoxelBoundingBox()) + [[-1], [1]]
    size = last - first + 1
    if np.prod(size, dtype=float) > MOST_VOXELS:
        raise UnreadableVolume(f"the grid '{grid.name}' spans more than {MOST_VOXELS:,} voxels")
    width = 3 if grid.valueTypeName.startswith("vec3") else 1
    values = np.zeros((*size, 3) if width == 3 else size, np.float32)
    grid.copyToArray(values, ijk=tuple(first.tolist()))
    origin, *steps = (
        np.array(grid.transform.indexToWorld(tuple((first + step).tolist()))) for step in np.eye(4, 3, -1)
    )
    to_object = np.eye(4)
    to_object[:3, :3], to_object[:3, 3] = (steps - origin).T, origin
    values = np.ascontiguousarray(np.nan_to_num(values, copy=False).reshape(*size, width).transpose(2, 1, 0, 3))
    return Grid(values, np.linalg.inv(to_object)), CORNERS * (size - 1) @ to_object[:3, :3].T + origin


def _read_grids(volume: Any, names: list[str]) -> list[Any]:
    """Through a copy on disk, which also serves volumes that modifiers or Geometry Nodes have made."""
    if (openvdb := bundled_module("openvdb", "pyopenvdb")) is None:
        raise UnreadableVolume("this Blender has no openvdb module")
    with tempfile.TemporaryDirectory(prefix="gonio-") as folder:
        path = str(Path(folder, "grids.vdb"))
        if not volume.grids.save(path):
            raise UnreadableVolume(volume.grids.error_message or "its grids cannot be written to the temporary folder")
        try:
            return [openvdb.read(path, name) for name in names]
        except (OSError, LookupError, TypeError) as error:
            raise UnreadableVolume(str(error)) from error


def read_volume(volume: Any, attributes: Set[str]) -> Mesh | None:
    if not volume.grids.load():
        raise UnreadableVolume(f"'{volume.filepath}' cannot be read: {volume.grids.error_message}")
    present = [grid.name for grid in volume.grids]
    names = [name for name in present if f"geometry:{name}" in attributes] or present[:1]
    found = {f"geometry:{grid.name}": _dense(grid) for grid in _read_grids(volume, names) if grid.activeVoxelCount()}
    if not found:
        return None
    corners = np.concatenate([corners for _, corners in found.values()])
    return Mesh(
        name=volume.name,
        positions=(corners.min(0) + CORNERS * np.ptp(corners, axis=0)).astype(np.float32),
        triangles=np.concatenate([QUADS[:, :3], QUADS[:, [0, 2, 3]]]),
        grids={name: grid for name, (grid, _) in found.items()},
    )
