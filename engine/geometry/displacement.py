"""True displacement: a material's program moves the vertices of a mesh before its tree is built."""

from dataclasses import replace

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Packed3, Vec3, select
from ..core.language import Ptr, cast, clear, kernel, local
from ..core.maths import normalize_or
from ..core.memory import Block, compiled
from ..shading.interpreter import run
from ..shading.material import MaterialTable
from ..shading.probe import free_point
from ..shading.records import Context, ShadingPoint, Surface
from .description import Attribute, Domain, Instances, Mesh
from .groups import Groups
from .meshes import BuiltMesh
from .normals import carried, vertex_normals
from .records import Hit, Ray
from .tables import Tables, direction_to_object, normal_to_world
from .top import empty_tree
from .triangles import in_range


@kernel
def _evaluate(context: Context, uses: Ptr[int], count: int, normals: Ptr[Packed3], offsets: Ptr[Packed3]) -> None:
    """Each of `uses` is three times a triangle of instance 0, plus one of its corners."""
    geometry, placement = context.geometry, cast(Tables, context.geometry).placements[0]
    point, surface, ray, hit = local(ShadingPoint), local(Surface), local(Ray), local(Hit)
    clear(ray)
    clear(hit)
    ray.time = 0.5  # with no direction, no side is the back
    for index in range(count):
        hit.primitive, hit.u, hit.v = uses[index] // 3, float(uses[index] % 3 == 1), float(uses[index] % 3 == 2)
        free_point(context, Vec3(0.0), Vec3(0.0), Vec3(0.0), point)
        geometry.locate(geometry, ray, hit, point)
        if normals:
            point.normal = normalize_or(normal_to_world(placement, normals[index]), point.normal)
        point.view = point.normal
        surface.vector = Vec3(0.0)
        run(context.materials[point.material].displacement, point, surface)
        offset = direction_to_object(placement, surface.vector)
        offsets[index] = select(in_range(offset), offset, Vec3(0.0))


class Displaced:
    """One mesh under one set of materials. As in Cycles, its first placement stands for all."""

    def __init__(self, original: BuiltMesh, materials: tuple[int | None, ...]) -> None:
        """`materials` has None for each slot that does not displace."""
        self._mesh, self._original, self._materials = original.mesh, original, materials
        self._sources: list[object] = []
        self._offsets: Array | None = None
        self.built = original

    def update(self, group: Instances, table: MaterialTable, viewpoint: Block | None) -> None:
        """Keeps the built mesh if the vertices end up where they were."""
        sources = [group, *[table.materials[index] for index in self._materials if index is not None]]
        if sources == self._sources or not self._original.primitive_count:
            return
        triangles = self._original.solid_triangles()
        displaces = np.array([index is not None for index in self._materials])
        triangles = triangles[displaces.take(self._original.facets[triangles, 3], mode="clip")]
        offsets = self._evaluate(replace(group, motion=None), table, viewpoint, triangles)
        if self._offsets is None or not np.array_equal(offsets, self._offsets):
            self.built = BuiltMesh(self._moved(offsets, self._original.facets[triangles]))
            self.built.problems = self._original.problems
        self._sources, self._offsets = sources, offsets

    def _evaluate(self, group: Instances, table: MaterialTable, viewpoint: Block | None, triangles: Array) -> Array:
        """A vertex takes its material and its corner's attributes from the first triangle that uses it."""
        original, groups = self._original, Groups([group], [self._original], table)
        groups.copy_shapes()
        geometry = groups.tables(groups.place()[0], empty_tree())
        vertices, first = np.unique(original.facets[triangles, :3], return_index=True)
        uses = (triangles[first // 3] * 3 + first % 3).astype(np.int32)
        smooth = None
        if original.normals is None:  # a flat mesh is still displaced along smooth normals
            smooth = vertex_normals(original.facets, self._mesh.positions, by_angle=True)[vertices]
        found = np.zeros((len(uses), 3), np.float32)
        compiled(_evaluate)(table.context(geometry, viewpoint), uses, len(uses), smooth, found)
        offsets = np.zeros((original.point_count, 3), np.float32)
        offsets[vertices] = found
        return offsets

    def _moved(self, offsets: Array, facets: Array) -> Mesh:
        mesh, every = self._mesh, self._original.facets
        positions, normals = mesh.positions + offsets, mesh.normals if self._original.normals is not None else None
        earlier = {
            "undisplaced_position": Attribute(Domain.POINT, mesh.positions),
            "undisplaced_normal": normals or Attribute(Domain.POINT, vertex_normals(every, mesh.positions, True)),
        }
        if normals and normals.domain == Domain.POINT:
            new = vertex_normals(facets, positions)
            normals = Attribute(Domain.POINT, np.where(new.any(axis=1, keepdims=True), new, normals.values))
        elif normals:
            before, after = vertex_normals(every, mesh.positions), vertex_normals(every, positions)
            normals = Attribute(Domain.CORNER, carried(normals.values, mesh.corner_points, before, after))
        motion = self._original.positions + offsets if self._original.deforms else None
        return replace(mesh, positions=positions, motion=motion, normals=normals, attributes=earlier | mesh.attributes)
