"""From a hit to a point on a surface, and the ways to move that point."""

from ..core.frames import Transform, combine, transform_direction, transform_point
from ..core.lanes import Float4, Vec3, select
from ..core.language import Ptr, cast, copy, inlined, kernel, local
from ..core.maths import copysign, cross, dot, length, maximum, normalize_or
from .records import NOTHING, Geometry, Hit, InstanceInfo, Ray, RayKind, SurfacePoint
from .tables import (
    ULP,
    Placement,
    ShapeRecord,
    at_time,
    direction_to_object,
    group_of,
    material_of,
    normal_to_world,
    placement_at,
    vertices_at,
)

SMALLEST_ERROR = 1e-12  # a surface through the origin has no rounding error, but rays must still leave it


@inlined
def rounding_error(to_world: Transform, reach: Vec3, normal: Vec3) -> float:
    """Along a normal, for a position computed from object-space coordinates of up to `reach`.

    The translation is rounded at most three times: into the position, a ray's origin and a merged vertex.
    """
    rotated = combine(reach, abs(to_world.x), abs(to_world.y), abs(to_world.z))
    return dot(abs(normal), rotated * (3 * ULP) + abs(to_world.origin) * (1.5 * ULP)) + SMALLEST_ERROR


@inlined
def normals_at(shape: ShapeRecord, point: SurfacePoint) -> tuple[Vec3, Vec3, Vec3]:
    facet = shape.facets[point.primitive]
    indices = shape.corners + 3 * point.primitive if shape.normals_on_corners else cast(Ptr[int], facet)
    a = at_time(shape.normals, indices[0], shape.normal_count, shape.steps, point.time)
    b = at_time(shape.normals, indices[1], shape.normal_count, shape.steps, point.time)
    c = at_time(shape.normals, indices[2], shape.normal_count, shape.steps, point.time)
    return a, b, c


@inlined
def _smooth_normal(shape: ShapeRecord, point: SurfacePoint) -> Vec3:
    """In object space, and not normalised."""
    a, b, c = normals_at(shape, point)
    return a + (b - a) * point.u + (c - a) * point.v


@kernel
def locate(geometry: Geometry, ray: Ray, hit: Hit, point: SurfacePoint) -> None:
    instance, primitive, u, v, time, view = hit.instance, hit.primitive, hit.u, hit.v, ray.time, -ray.direction
    group = group_of(geometry, instance)
    shape, placement = group.shape, placement_at(geometry, instance, time, local(Placement))
    point.instance, point.primitive, point.u, point.v = instance, primitive, u, v
    point.view, point.distance, point.time = view, hit.distance, time
    point.material, point.holdout, point.is_curve = material_of(group, primitive), group.holdout, False
    point.terminator = group.terminator if shape.normals else 0.0
    if not shape.facets:
        shape.locate(shape, placement, ray, point)
        return
    a, b, c = vertices_at(shape, primitive, time)
    point.position = transform_point(placement.to_world, a + ((b - a) * u + (c - a) * v))
    normal = face_normal = normalize_or(normal_to_world(placement, cross(b - a, c - a)), view)
    if shape.normals:
        normal = normalize_or(normal_to_world(placement, _smooth_normal(shape, point)), face_normal)
    backfacing = dot(face_normal, view) < 0
    side = select(backfacing, -1.0, 1.0)
    point.normal, point.face_normal, point.backfacing = normal * side, face_normal * side, backfacing
    point.error = rounding_error(placement.to_world, maximum(maximum(abs(a), abs(b)), abs(c)), face_normal)


@kernel
def slide(geometry: Geometry, point: SurfacePoint, offset: Vec3) -> None:
    point.position += offset
    if point.instance == NOTHING or point.primitive == NOTHING:
        return
    shape = group_of(geometry, point.instance).shape
    placement = placement_at(geometry, point.instance, point.time, local(Placement))
    if shape.offsets:
        along = transform_direction(placement.to_world, shape.tangent(shape, point))
        if dot(along, along) > 0:
            point.u += dot(offset, along) / dot(along, along)
    if not shape.facets:
        return
    a, b, c = vertices_at(shape, point.primitive, point.time)
    first, second = transform_direction(placement.to_world, b - a), transform_direction(placement.to_world, c - a)
    across = cross(first, second)
    if dot(across, across) > 1e-36:
        dual = across / dot(across, across)
        point.u += dot(cross(offset, second), dual)
        point.v += dot(cross(first, offset), dual)
    if shape.normals:
        normal = normal_to_world(placement, _smooth_normal(shape, point))
        point.normal = normalize_or(-normal if point.backfacing else normal, point.normal)


@inlined
def on_triangle(geometry: Geometry, point: SurfacePoint) -> bool:
    if point.instance == NOTHING or point.primitive == NOTHING:
        return False
    return bool(group_of(geometry, point.instance).shape.facets)


@kernel
def corners(geometry: Geometry, point: SurfacePoint) -> tuple[Vec3, Vec3, Vec3]:
    if not on_triangle(geometry, point):
        return point.position, point.position, point.position
    to_world = placement_at(geometry, point.instance, point.time, local(Placement)).to_world
    a, b, c = vertices_at(group_of(geometry, point.instance).shape, point.primitive, point.time)
    return transform_point(to_world, a), transform_point(to_world, b), transform_point(to_world, c)


@inlined
def _polygon(shape: ShapeRecord, triangle: int) -> tuple[int, int]:
    """The range of the triangles that share a polygon with one."""
    start, end = triangle, triangle + 1
    if shape.faces:
        while start > 0 and shape.faces[start - 1] == shape.faces[triangle]:
            start -= 1
        while end < shape.primitive_count and shape.faces[end] == shape.faces[triangle]:
            end += 1
    return start, end


@kernel
def to_face_centre(geometry: Geometry, point: SurfacePoint) -> None:
    if not on_triangle(geometry, point):
        return
    shape = group_of(geometry, point.instance).shape
    placement = placement_at(geometry, point.instance, point.time, local(Placement))
    start, end = _polygon(shape, point.primitive)
    anchor = vertices_at(shape, start, point.time)[0]
    moment, across, reach, area = Vec3(0.0), Vec3(0.0), Vec3(0.0), 0.0
    for triangle in range(start, end):
        a, b, c = vertices_at(shape, triangle, point.time)
        part = cross(b - a, c - a)
        moment += ((a - anchor) + (b - anchor) + (c - anchor)) * length(part)
        across, area = across + part, area + length(part)
        reach = maximum(maximum(abs(a), abs(b)), maximum(abs(c), reach))
    if not area > 0:
        return
    centre = anchor + moment / (3 * area)
    normal = normalize_or(normal_to_world(placement, across), point.face_normal)
    normal *= copysign(1.0, dot(normal, point.face_normal))
    warp = 0.0  # the centre of a polygon that is not flat may lie under its triangles
    for triangle in range(start, end):
        for vertex in vertices_at(shape, triangle, point.time):
            warp = max(dot(transform_direction(placement.to_world, vertex - centre), normal), warp)
    point.position = transform_point(placement.to_world, centre)
    point.normal = point.face_normal = normal
    point.terminator = 0.0
    point.error = rounding_error(placement.to_world, reach, normal) + warp


@kernel
def describe(geometry: Geometry, instance: int, time: float, info: InstanceInfo) -> None:
    inverse = info.to_object
    if instance == NOTHING:
        inverse.x, inverse.y, inverse.z, inverse.origin = Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1), Vec3(0.0)
        copy(info.to_world, inverse)
        info.color, info.pass_index, info.random, info.visibility = Float4(0.0), 0, 0.0, RayKind.ALL
        return
    group, placement = group_of(geometry, instance), placement_at(geometry, instance, time, local(Placement))
    copy(info.to_world, placement.to_world)
    inverse.x, inverse.y, inverse.z = placement.inverse_x, placement.inverse_y, placement.inverse_z
    inverse.origin = -direction_to_object(placement, placement.to_world.origin)
    info.color, info.pass_index, info.visibility = group.color, group.pass_index, group.visibility
    info.random = group.randoms[(instance - group.first) * group.random_stride]
