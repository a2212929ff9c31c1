"""Leaves of eight triangles, and the watertight ray test of Woop, Benthin and Wald (2013)."""

from ..core.lanes import Float8, Packed3, Vec3, all_lanes, bits
from ..core.language import Byte, Ptr, array, cast, exact, inlined, kernel
from ..core.maths import maximum, minimum, trailing_zeros
from .records import NOTHING
from .splitting import Item, set_item
from .tables import LARGEST, WIDTH, Facet, Leaf, Search, ShapeRecord, follow, group_of
from .walk import Course, offer

NAN = float("nan")


class TriangleLeaf(Leaf):
    coordinates: Ptr[Float8] = array(9)  # x of the three vertices, then y, then z; NaN in unused lanes


class MergedLeaf(TriangleLeaf):
    """World-space triangles of any instances."""

    instances: Ptr[int] = array(WIDTH)


@inlined
@exact
def _edge(ax: Float8, ay: Float8, bx: Float8, by: Float8) -> Float8:
    """Unfused, so that the two triangles on an edge get exactly opposite numbers."""
    return ax * by - ay * bx


@inlined
def _sheared(leaf: TriangleLeaf, vertex: int, course: Course) -> tuple[Float8, Float8, Float8]:
    coordinates = leaf.coordinates + vertex
    z = coordinates[3 * course.z_axis] - course.z_origin
    x = coordinates[3 * course.x_axis] - course.x_origin - z * course.x_shear
    y = coordinates[3 * course.y_axis] - course.y_origin - z * course.y_shear
    return x, y, z


@inlined
def cross_triangles(leaf: TriangleLeaf, course: Course, search: Search, any_hit: bool, merged: bool) -> bool:
    ax, ay, az = _sheared(leaf, 0, course)
    bx, by, bz = _sheared(leaf, 1, course)
    cx, cy, cz = _sheared(leaf, 2, course)
    w, u, v = _edge(bx, by, cx, cy), _edge(cx, cy, ax, ay), _edge(ax, ay, bx, by)
    lanes = bits(minimum(minimum(u, v), w) >= 0) | bits(maximum(maximum(u, v), w) <= 0)
    if lanes == 0:
        return False
    scale = 1 / (u + v + w)
    distances = (w * az + u * bz + v * cz) * course.z_scale * scale
    lanes &= bits((distances > search.ray.near) & (distances < search.far))
    while lanes != 0:
        lane = trailing_zeros(lanes)
        lanes &= lanes - 1
        instance = cast(MergedLeaf, leaf).instances[lane] if merged else search.instance
        if merged and group_of(search.scene, instance).visibility & search.ray.kind == 0:
            continue
        if offer(
            search, instance, leaf.primitives[lane], distances[lane], (u * scale)[lane], (v * scale)[lane], any_hit
        ):
            return True
    return False


@inlined
def visit_triangles(tree: Ptr[Byte], link: int, course: Course, search: Search, any_hit: bool) -> bool:
    return cross_triangles(cast(TriangleLeaf, follow(tree, link)), course, search, any_hit, False)


@inlined
def set_triangle(leaf: TriangleLeaf, lane: int, a: Vec3, b: Vec3, c: Vec3) -> None:
    numbers = cast(Ptr[float], leaf.coordinates) + lane
    for axis in range(3):
        row = numbers + 3 * axis * WIDTH
        row[0], row[WIDTH], row[2 * WIDTH] = a[axis], b[axis], c[axis]


@inlined
def clear_triangles(leaf: TriangleLeaf) -> None:
    for row in range(9):
        leaf.coordinates[row] = Float8(NAN)


@inlined
def in_range(position: Vec3) -> bool:
    return all_lanes(abs(position) <= LARGEST)


@inlined
def is_collapsed(a: Vec3, b: Vec3, c: Vec3) -> bool:
    return all_lanes(a == b) | all_lanes(b == c) | all_lanes(c == a)


@inlined
def triangle_box(a: Vec3, b: Vec3, c: Vec3) -> tuple[Vec3, Vec3]:
    return minimum(minimum(a, b), c), maximum(maximum(a, b), c)


@kernel
def box_triangles(shape: ShapeRecord, items: Ptr[Item]) -> int:
    """Makes an item of each triangle that a ray can hit, and counts them."""
    count = 0
    for index in range(shape.primitive_count):
        facet = shape.facets[index]
        a, b, c = shape.positions[facet.a], shape.positions[facet.b], shape.positions[facet.c]
        if not is_collapsed(a, b, c):
            low, high = triangle_box(a, b, c)
            set_item(items[count], low, high, index)
            count += 1
    return count


@kernel
def fill_triangles(facets: Ptr[Facet], positions: Ptr[Packed3], leaves: Ptr[TriangleLeaf], count: int) -> None:
    for index in range(count):
        leaf = leaves[index]
        clear_triangles(leaf)
        for lane in range(WIDTH):
            if leaf.primitives[lane] != NOTHING:
                facet = facets[leaf.primitives[lane]]
                set_triangle(leaf, lane, positions[facet.a], positions[facet.b], positions[facet.c])
