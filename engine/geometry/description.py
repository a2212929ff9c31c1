"""Shapes and their instances, as plain arrays. Treat them as immutable: a changed shape is a new object."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..core.aliases import Array
from .records import RayKind


class Domain(IntEnum):
    """What an attribute has one value for."""

    CONSTANT = 0
    POINT = 1  # a vertex, a curve's control point or a cloud's point
    CORNER = 2
    FACE = 3  # a polygon or a whole curve
    INSTANCE = 4


@dataclass(eq=False)
class Attribute:
    domain: Domain
    values: Array  # float32, (n, 1 to 4)


@dataclass(eq=False)
class Grid:
    """An attribute that fills space, for the medium inside a shape."""

    values: Array  # float32, (z, y, x, 1 or 3), at least two a side
    to_index: Array  # 4x4, from object space to (x, y, z) in the array


@dataclass(eq=False, kw_only=True)
class Shape:
    name: str = ""
    positions: Array  # float32, (points, 3)
    motion: Array | None = None  # float32, (steps, points, 3): positions at even times across the shutter
    slots: Array | None = None  # int32 material slot of each face, curve or point; None means slot 0
    attributes: dict[str, Attribute] = field(default_factory=dict)  # by the names in `records.attribute_id`
    grids: dict[str, Grid] = field(default_factory=dict)  # likewise


@dataclass(eq=False, kw_only=True)
class Mesh(Shape):
    triangles: Array  # int32, (triangles, 3): corners
    corner_points: Array | None = None  # int32: each corner's vertex; None means that corners are vertices
    triangle_faces: Array | None = None  # int32: each triangle's polygon; None means that triangles are polygons
    normals: Attribute | None = None  # on points or corners; None means flat


@dataclass(eq=False, kw_only=True)
class Curves(Shape):
    radii: Array  # float32, (points,)
    offsets: Array  # int32, (curves + 1,): each curve's first point
    ribbons: bool = True  # flat strips that face the ray and are shaded round, or else true tubes
    subdivisions: int = 2  # each Catmull-Rom segment is cut into 2 ** subdivisions straight pieces


@dataclass(eq=False, kw_only=True)
class Points(Shape):
    radii: Array


@dataclass(eq=False, kw_only=True)
class Instances:
    """Any number of placements of one shape that share their materials and settings."""

    name: str = ""
    shape: Shape
    transforms: Array  # float32, (count, 4, 4), row by row as in mathutils
    motion: Array | None = None  # float32, (count, steps, 4, 4): transforms at even times across the shutter
    materials: tuple[int, ...] = (0,)  # for each slot, an index into the scene's materials
    visibility: int = RayKind.ALL
    holdout: bool = False
    color: tuple[float, float, float, float] = (1, 1, 1, 1)
    pass_index: int = 0
    terminator: float = 0.1  # Cycles' shadow terminator Geometry Offset
    random: Array = field(default_factory=lambda: np.zeros(1, np.float32))  # in [0, 1]; one for all, or one each
    attributes: dict[str, Attribute] = field(default_factory=dict)  # constant or on instances
