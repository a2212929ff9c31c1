"""Builds the scene's geometry for kernels, and keeps what has not changed from one build to the next."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..core import native
from ..core.aliases import Array
from ..core.cores import usable_cores
from ..core.language import Kernel
from ..core.memory import Block
from ..shading.material import MaterialTable
from . import merging
from .curves import BuiltCurves
from .description import Curves, Instances, Mesh, Points, Shape
from .displacement import Displaced
from .groups import FUNCTIONS, Groups
from .meshes import BuiltMesh, fill_facets
from .placements import box_instances, place
from .points import BuiltPoints
from .shapes import BuiltShape
from .splitting import grow
from .top import TopLevel
from .trees import Spread, lay_out
from .triangles import box_triangles, fill_triangles

BUILDERS: tuple[Kernel, ...] = (
    fill_facets,
    grow,
    lay_out,
    box_triangles,
    fill_triangles,
    place,
    box_instances,
    merging.gather,
    merging.fill_merged,
)
LARGE_SHAPE = 1 << 18  # primitives; all threads work on such a shape together
SMALL_SHAPE = 1 << 9  # building it is mostly Python, which more threads would only slow


def prefetch() -> None:
    """Starts compiling the kernels that every scene needs."""
    for function in (*BUILDERS, *FUNCTIONS.values()):
        native.request(function)


@dataclass(eq=False)
class PackedGeometry:
    block: Block  # a `Geometry`
    bounds: Array  # (2, 3); zero in an empty scene
    warnings: list[str]
    first_instance: Array  # of each `Instances`; its placements are consecutive
    _groups: Groups

    def triangles(self, group: int, materials: set[int]) -> tuple[Array, Array, Array]:
        """The primitive numbers, materials and object-space corners of a group's triangles with some materials."""
        mesh = self._groups.shapes[group]
        if not isinstance(mesh, BuiltMesh):
            return np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros((0, 3, 3), np.float32)
        primitives = mesh.solid_triangles()
        used = np.array(self._groups.materials[group], np.int32).take(mesh.facets[primitives, 3], mode="clip")
        wanted = np.isin(used, [*materials])
        positions = mesh.positions[len(mesh.positions) // 2]
        return primitives[wanted], used[wanted], positions[mesh.facets[primitives[wanted], :3]]


def _checked(shape: Shape) -> BuiltShape:
    match shape:
        case Mesh():
            return BuiltMesh(shape)
        case Curves():
            return BuiltCurves(shape)
        case Points():
            return BuiltPoints(shape)
    raise TypeError(f"a {type(shape).__name__} cannot be rendered")


def _merged_groups(groups: Groups) -> Array:
    sizes = [shape.primitive_count * (isinstance(shape, BuiltMesh) and not shape.deforms) for shape in groups.shapes]
    return merging.choose(np.array(sizes, np.int64) * groups.counts * ~groups.moving)


def _build_trees(shapes: list[BuiltShape], spread: Spread) -> None:
    waiting = sorted({shape for shape in shapes if not shape.is_built}, key=lambda shape: -shape.primitive_count)
    for function in {*BUILDERS}.union(*(shape.builders for shape in waiting)):
        native.address(function)  # on this thread, where the caller can watch the wait and cancel it
    middling = [shape for shape in waiting if SMALL_SHAPE < shape.primitive_count < LARGE_SHAPE]
    jobs = spread(BuiltShape.build, middling)
    for shape in waiting:
        if not SMALL_SHAPE < shape.primitive_count < LARGE_SHAPE:
            shape.build(spread)
    list(jobs)


class GeometryStore:
    def __init__(self) -> None:
        self._shapes: dict[Shape, BuiltShape] = {}
        self._displaced: dict[tuple[Shape, tuple[int | None, ...]], Displaced] = {}
        self._top: TopLevel | None = None

    prefetch = staticmethod(prefetch)

    def build(
        self, instances: list[Instances], table: MaterialTable, viewpoint: Block | None = None, threads: int = 0
    ) -> PackedGeometry:
        prefetch()
        shapes = dict.fromkeys(group.shape for group in instances)
        self._shapes = {shape: self._shapes.get(shape) or _checked(shape) for shape in shapes}
        groups = Groups(instances, self._final_shapes(instances, table, viewpoint), table)
        top = self._top_level(groups, threads)
        top.complete(groups)
        warnings = [
            f"Object '{group.name or group.shape.name}': {problem}"
            for group, shape, problems in zip(instances, groups.shapes, groups.problems, strict=True)
            for problem in (*shape.problems, *problems)
        ]
        block = groups.tables(top.placements, top.tree)
        return PackedGeometry(block, top.bounds, [*dict.fromkeys(warnings)], groups.first, groups)

    def _final_shapes(
        self, instances: list[Instances], table: MaterialTable, viewpoint: Block | None
    ) -> list[BuiltShape]:
        """Each group's shape, after any displacement."""
        shapes = [self._shapes[group.shape] for group in instances]
        earlier, self._displaced = self._displaced, {}
        displacing = {index for index, material in enumerate(table.materials) if material.displacement is not None}
        for index, (group, shape) in enumerate(zip(instances, shapes, strict=True)):
            if not displacing.isdisjoint(group.materials) and isinstance(shape, BuiltMesh) and len(group.transforms):
                materials = tuple(material if material in displacing else None for material in group.materials)
                if (key := (group.shape, materials)) not in self._displaced:
                    self._displaced[key] = earlier.get(key) or Displaced(shape, materials)
                    self._displaced[key].update(group, table, viewpoint)
                shapes[index] = self._displaced[key].built
        return shapes

    def _top_level(self, groups: Groups, threads: int) -> TopLevel:
        if self._top and self._top.fits(groups):
            groups.copy_shapes()
            return self._top
        self._top = None  # frees the shapes that are gone before new ones are built
        merged, threads = _merged_groups(groups), threads or usable_cores()
        with ThreadPoolExecutor(threads, "gonio-build") as pool:
            spread: Spread = pool.map if threads > 1 else map
            _build_trees([shape for shape, skip in zip(groups.shapes, merged, strict=True) if not skip], spread)
            groups.copy_shapes()
            self._top = TopLevel(groups, merged, spread)
        return self._top
