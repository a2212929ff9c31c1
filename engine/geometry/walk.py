"""Takes a ray through one tree, and keeps what it finds."""

from collections.abc import Callable

from ..core.lanes import Float8, Vec3, bits, reinterpret, select
from ..core.language import Byte, Int64, Ptr, Struct, UInt32, address, cast, inlined, local_array, prefetch
from ..core.maths import copysign, maximum, minimum, trailing_zeros, u32
from .splitting import STACK_SIZE
from .tables import KIND_MASK, ULP, Kind, Node, Search, group_of, material_of


class Course(Struct):
    """A ray in a tree's own space. Its direction is not normalised, so distances are those of the world."""

    origin: Vec3
    direction: Vec3
    inverse: Vec3
    # The triangle test looks along the axis on which the direction is longest.
    x_axis: int
    y_axis: int
    z_axis: int
    x_origin: float
    y_origin: float
    z_origin: float
    x_shear: float
    y_shear: float
    z_scale: float


@inlined
def set_course(course: Course, origin: Vec3, direction: Vec3) -> None:
    size = abs(direction)
    inverse = 1 / copysign(maximum(size, 1e-20), direction)
    course.origin, course.direction, course.inverse = origin, direction, inverse
    z = select(size.z > max(size.x, size.y), 2, int(size.y > size.x))
    x, y = 0b001001 >> 2 * z & 3, 0b010010 >> 2 * z & 3  # (z + 1) % 3 and (z + 2) % 3
    course.x_axis, course.y_axis, course.z_axis = x, y, z
    course.x_origin, course.y_origin, course.z_origin = origin[x], origin[y], origin[z]
    course.x_shear, course.y_shear, course.z_scale = direction[x] * inverse[z], direction[y] * inverse[z], inverse[z]


@inlined
def _prefetch(tree: Ptr[Byte], link: int) -> None:
    """Starts fetching a child, unless the tree is null. That may reach past its end, which does no harm."""
    if tree:
        for line in range(4):
            prefetch(cast(Ptr[Byte], address(tree) + 4 * link + 64 * line))


@inlined
def _entry(tree: Ptr[Byte], node: Node, distances: Ptr[UInt32], lanes: int) -> int:
    """The first of some children, as a number that sorts by distance and has the link in its low half."""
    lane = trailing_zeros(lanes)
    _prefetch(tree, node.links[lane])
    return distances[lane] << 32 | node.links[lane]


@inlined
def _push_sorted(
    tree: Ptr[Byte], node: Node, distances: Ptr[UInt32], lanes: int, stack: Ptr[Int64], size: int
) -> tuple[int, int]:
    """Of two or more children, returns the nearest and stacks the rest. Up to four are sorted without a branch."""
    a = _entry(tree, node, distances, lanes)
    lanes &= lanes - 1
    b = _entry(tree, node, distances, lanes)
    lanes &= lanes - 1
    a, b = min(a, b), max(a, b)
    if lanes == 0:
        stack[size] = b
        return a, size + 1
    c = _entry(tree, node, distances, lanes)
    lanes &= lanes - 1
    b, c = min(b, c), max(b, c)
    a, b = min(a, b), max(a, b)
    if lanes == 0:
        stack[size], stack[size + 1] = c, b
        return a, size + 2
    d = _entry(tree, node, distances, lanes)
    lanes &= lanes - 1
    c, d = min(c, d), max(c, d)
    b, c = min(b, c), max(b, c)
    a, b = min(a, b), max(a, b)
    stack[size], stack[size + 1], stack[size + 2] = d, c, b
    top = size + 3
    while lanes != 0:
        new = _entry(tree, node, distances, lanes)
        lanes &= lanes - 1
        a, new, place = min(a, new), max(a, new), top
        while place > size and stack[place - 1] < new:
            stack[place] = stack[place - 1]
            place -= 1
        stack[place] = new
        top += 1
    return a, top


@inlined
def fixed_plane(node: Node, index: int, course: Course) -> Float8:
    return node.planes[index]


@inlined
def walk(
    tree: Ptr[Byte],
    course: Course,
    search: Search,
    any_hit: bool,
    visit: Callable[[Ptr[Byte], int, Course, Search, bool], bool],
    plane: Callable[[Node, int, Course], Float8],
    prefetches: bool = True,
) -> bool:
    """Calls `visit` with each link in the ray's way that is not a node, until it returns True."""
    stack, size = local_array(Int64, STACK_SIZE), 0
    distances = local_array(UInt32, 8)
    inverse, shift = course.inverse, course.origin * course.inverse
    entry, leave = shift + 4 * ULP * abs(shift), shift - 4 * ULP * abs(shift)  # rounding never loses a box
    x, y, z = int(inverse.x < 0), 2 + int(inverse.y < 0), 4 + int(inverse.z < 0)
    ahead = tree if prefetches else cast(Ptr[Byte], 0)
    near, far, link = search.ray.near, search.far, 0
    while True:
        if link & KIND_MASK == Kind.NODE:
            node = cast(Node, tree + 4 * link)
            enters = maximum(
                maximum(plane(node, x, course) * inverse.x - entry.x, plane(node, y, course) * inverse.y - entry.y),
                maximum(plane(node, z, course) * inverse.z - entry.z, near),
            )
            leaves = minimum(
                minimum(
                    plane(node, x ^ 1, course) * inverse.x - leave.x, plane(node, y ^ 1, course) * inverse.y - leave.y
                ),
                minimum(plane(node, z ^ 1, course) * inverse.z - leave.z, far),
            )
            lanes = bits(enters <= leaves)
            if lanes != 0:
                link, others = node.links[trailing_zeros(lanes)], lanes & lanes - 1
                if any_hit:
                    while others != 0:
                        stack[size] = link
                        _prefetch(ahead, link)
                        link, others, size = node.links[trailing_zeros(others)], others & others - 1, size + 1
                elif others != 0:
                    cast(Ptr[Float8], distances)[0] = enters
                    nearest, size = _push_sorted(ahead, node, distances, lanes, stack, size)
                    link = u32(nearest)
                continue
        elif link != Kind.EMPTY:
            if visit(tree, link, course, search, any_hit):
                return True
            far = search.far
        while True:
            if size == 0:
                return False
            size -= 1
            if any_hit or reinterpret(float, stack[size] >> 32) <= far:
                break
        link = u32(stack[size])


@inlined
def offer(search: Search, instance: int, primitive: int, distance: float, u: float, v: float, any_hit: bool) -> bool:
    """Takes note of a hit within the ray's range. Returns whether it blocks a shadow ray."""
    ray = search.ray
    is_start = (primitive == ray.from_primitive) & (instance == ray.from_instance)
    if is_start | (primitive == ray.to_primitive) & (instance == ray.to_instance):
        return False
    if any_hit:
        group = group_of(search.scene, instance)
        if group.some_veil and search.scene.veils[material_of(group, primitive)] != 0:
            search.veiled = True
            return False
        return True
    if distance < search.far:
        hit = search.hit
        search.far = hit.distance = distance
        hit.u, hit.v, hit.instance, hit.primitive = u, v, instance, primitive
    return False
