"""Checks a triangle mesh and builds its tree."""

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Vec3
from ..core.language import Ptr, inlined, kernel, local_array
from ..core.memory import compiled
from .description import Domain, Mesh
from .normals import carried, vertex_normals
from .primitives import primitives
from .records import NOTHING
from .shapes import BuiltShape
from .tables import WIDTH, Search, ShapeRecord, vertices_at
from .trees import Spread, Tree, new_items
from .triangles import (
    NAN,
    TriangleLeaf,
    box_triangles,
    clear_triangles,
    cross_triangles,
    fill_triangles,
    in_range,
    set_triangle,
    triangle_box,
)
from .walk import Course


@kernel
def fill_facets(shape: ShapeRecord, corner_points: Ptr[int], corner_count: int, slots: Ptr[int]) -> int:
    """Counts the triangles with a vertex that is missing or not finite. Their facets stay zero, so have no area."""
    broken = 0
    for index in range(shape.primitive_count):
        vertices, usable = local_array(int, 3), True
        for which in range(3):
            vertex = shape.corners[3 * index + which]
            if corner_points:
                vertex = corner_points[vertex] if 0 <= vertex < corner_count else -1
            usable &= 0 <= vertex < shape.point_count
            for step in range(shape.steps):
                usable = usable and in_range(shape.positions[step * shape.point_count + vertex])
            vertices[which] = vertex
        facet = shape.facets[index]
        if usable:
            facet.a, facet.b, facet.c = vertices[0], vertices[1], vertices[2]
        if slots:
            facet.slot = slots[shape.faces[index] if shape.faces else index]
        broken += not usable
    return broken


@inlined
def _bounds(shape: ShapeRecord, triangle: int, time: float) -> tuple[Vec3, Vec3]:
    a, b, c = vertices_at(shape, triangle, time)
    return (Vec3(NAN), Vec3(NAN)) if shape.facets[triangle].a == shape.facets[triangle].b else triangle_box(a, b, c)


@inlined
def _gather(shape: ShapeRecord, leaf: TriangleLeaf, time: float) -> None:
    clear_triangles(leaf)
    for lane in range(WIDTH):
        if leaf.primitives[lane] != NOTHING:
            a, b, c = vertices_at(shape, leaf.primitives[lane], time)
            set_triangle(leaf, lane, a, b, c)


@inlined
def _cross(shape: ShapeRecord, leaf: TriangleLeaf, course: Course, search: Search, any_hit: bool) -> bool:
    return cross_triangles(leaf, course, search, any_hit, False)


DEFORMING_TRIANGLES = primitives(TriangleLeaf, _bounds, _gather, _cross)


def _indices(values: Array | None) -> Array | None:
    if values is not None and values.dtype == np.uint32:
        values = values.view(np.int32)
    return None if values is None else np.ascontiguousarray(values, np.int32)


class BuiltMesh(BuiltShape):
    parts = "triangles"

    def __init__(self, mesh: Mesh) -> None:
        super().__init__(mesh)
        self.mesh = mesh
        corners, corner_points = _indices(mesh.triangles.reshape(-1, 3)), _indices(mesh.corner_points)
        assert corners is not None
        corner_count = self.point_count if corner_points is None else len(corner_points)
        self.primitive_count = len(corners) if corner_count and self.point_count else 0
        self.facets = np.zeros((self.primitive_count, 4), np.int32)
        self.normals: Array | None = None
        if not self.primitive_count:
            return
        if self.deforms:
            self.builders = DEFORMING_TRIANGLES.prefetch(deforms=True)
        faces, face_count = self._checked_faces(_indices(mesh.triangle_faces))
        sizes = {Domain.POINT: self.point_count, Domain.CORNER: corner_count, Domain.FACE: face_count}
        self.describe(mesh, sizes, facets=self.facets.ctypes.data, corners=corners, faces=faces)
        slots = self.checked_slots(mesh.slots, face_count)
        if broken := compiled(fill_facets)(self.record, corner_points, corner_count, slots):
            self.problems.append(f"{broken:,} triangles with missing, infinite or NaN vertices are left out")
            self.positions = np.where(self.usable_points()[:, None], self.positions, np.float32(0))
            self.record.set(corners=np.clip(corners, 0, corner_count - 1), positions=self.positions)
        self._set_normals(mesh, sizes)

    def _checked_faces(self, faces: Array | None) -> tuple[Array | None, int]:
        if faces is not None:
            if len(faces) == self.primitive_count and faces.min() >= 0:
                return faces, int(faces.max()) + 1
            self.problems.append("its triangles do not match its polygons")
        return None, self.primitive_count

    def _set_normals(self, mesh: Mesh, sizes: dict[Domain, int]) -> None:
        if mesh.normals is None:
            return
        domain, normals = mesh.normals.domain, np.ascontiguousarray(mesh.normals.values, np.float32)
        if domain not in (Domain.POINT, Domain.CORNER) or normals.shape != (sizes[domain], 3):
            self.problems.append("its normals do not fit it, so it is shaded flat")
            return
        self.normals = normals
        if self.deforms:
            vertices = mesh.corner_points if domain == Domain.CORNER else None
            rest, *steps = (vertex_normals(self.facets, positions) for positions in (mesh.positions, *self.positions))
            normals = np.array([carried(normals, vertices, rest, step) for step in steps])
        self.record.set(normals=normals, normal_count=sizes[domain], normals_on_corners=domain == Domain.CORNER)

    def build_tree(self, spread: Spread) -> Tree | None:
        if self.deforms:
            return DEFORMING_TRIANGLES.build(self, self.primitive_count, spread)
        items = new_items(self.primitive_count)
        items = items[: compiled(box_triangles)(self.record, items.ctypes.data)]
        if not len(items):
            return None
        tree = self.outline(items, spread).with_leaves(TriangleLeaf)
        compiled(fill_triangles)(self.facets.ctypes.data, self.positions, tree.leaves, tree.leaf_count)
        return tree

    def signatures(self, ids: Array) -> Array:
        return np.asarray(self.positions.swapaxes(0, 1)[self.facets[ids, :3]].reshape(len(ids), -1))

    def solid_triangles(self) -> Array:
        """The numbers of those that rays can hit."""
        solid = self.facets[:, 0] != self.facets[:, 1]
        if self.duplicates is not None:
            solid[self.duplicates] = False
        return np.flatnonzero(solid).astype(np.int32)
