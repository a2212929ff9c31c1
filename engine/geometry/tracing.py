"""Rays through the whole scene: the world-space tree, then the tree of each instance in their way."""

from ..core.language import Byte, Ptr, cast, inlined, kernel, local
from ..core.maths import FLOAT_MAX, dot, is_finite
from .placements import is_visible
from .records import Geometry, Hit, Ray, Shadow
from .tables import (
    KIND_BITS,
    KIND_MASK,
    Kind,
    Placement,
    Search,
    Tables,
    direction_to_object,
    follow,
    group_of,
    placement_at,
    point_to_object,
)
from .triangles import TriangleLeaf, cross_triangles, visit_triangles
from .walk import Course, fixed_plane, set_course, walk


@inlined
def _visit_top(tree: Ptr[Byte], link: int, course: Course, search: Search, any_hit: bool) -> bool:
    if link & KIND_MASK == Kind.LEAF:
        return cross_triangles(cast(TriangleLeaf, follow(tree, link)), course, search, any_hit, True)
    instance, ray = link >> KIND_BITS, search.ray
    group = group_of(search.scene, instance)
    if group.visibility & ray.kind == 0 or (any_hit and search.veiled and group.all_veil):
        return False
    placement = placement_at(search.scene, instance, ray.time, local(Placement))
    if cast(Ptr[Byte], group.move) and not is_visible(placement):
        return False
    origin, direction = point_to_object(placement, ray.origin), direction_to_object(placement, ray.direction)
    search.instance = instance
    if cast(Ptr[Byte], group.shape.trace):
        return group.shape.trace(group.shape, search, origin, direction, any_hit)
    inner = local(Course)
    set_course(inner, origin, direction)
    return walk(group.shape.tree, inner, search, any_hit, visit_triangles, fixed_plane)


@inlined
def _trace(geometry: Geometry, ray: Ray, search: Search, any_hit: bool) -> bool:
    search.scene, search.ray, search.far = cast(Tables, geometry), ray, min(ray.far, FLOAT_MAX)
    if not is_finite(dot(ray.origin, ray.direction) + ray.near):  # NaN would pass every box
        return False
    course = local(Course)
    set_course(course, ray.origin, ray.direction)
    return walk(search.scene.top, course, search, any_hit, _visit_top, fixed_plane, prefetches=False)


@kernel
def intersect(geometry: Geometry, ray: Ray, hit: Hit) -> bool:
    search = local(Search)
    search.hit = hit
    _trace(geometry, ray, search, False)
    return search.far < min(ray.far, FLOAT_MAX)


@kernel
def shadow(geometry: Geometry, ray: Ray) -> Shadow:
    search = local(Search)
    search.veiled = False
    if _trace(geometry, ray, search, True):
        return Shadow.BLOCKED
    return Shadow.VEILED if search.veiled else Shadow.CLEAR
