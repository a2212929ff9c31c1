"""Runs programs at points given from Python, with no scene around them."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from ..core.lanes import Packed3, Vec3
from ..core.language import Ptr, clear, inlined, kernel, local
from ..core.memory import compiled
from ..geometry.records import NOTHING, RayKind
from . import effects
from .graph import Value
from .interpreter import run
from .material import Material, MaterialTable
from .records import Context, ShadingPoint, Surface


@inlined
def free_point(context: Context, position: Vec3, normal: Vec3, view: Vec3, point: ShadingPoint) -> None:
    """A point that lies on no instance, as a camera ray would see it."""
    clear(point)
    point.context, point.position, point.view = context, position, view
    point.normal = point.face_normal = normal
    point.instance = point.primitive = NOTHING
    point.ray_kind, point.outer_ior, point.footprint = RayKind.CAMERA, 1.0, 1e-3


@kernel
def _compute(context: Context, positions: Ptr[Packed3], count: int, results: Ptr[Packed3]) -> None:
    point, surface = local(ShadingPoint), local(Surface)
    for index in range(count):
        free_point(context, positions[index], Vec3(0, 0, 1), Vec3(0, 0, 1), point)
        run(context.materials[0].surface, point, surface)
        results[index] = surface.vector


def compute(value: Value, positions: ArrayLike = ((0, 0, 0),)) -> Array:
    """A value at each of (n, 3) positions, as (n, 3). It must not read geometry or the camera."""
    points = np.ascontiguousarray(positions, np.float32).reshape(-1, 3)
    results = np.zeros_like(points)
    compiled(_compute)(MaterialTable([Material(surface=effects.result(value))]).context(), points, len(points), results)
    return results
