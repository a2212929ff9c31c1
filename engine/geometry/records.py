"""What the rest of the engine sees of geometry: rays, hits and points on surfaces."""

import threading
from collections.abc import Callable
from enum import IntEnum

from ..core.frames import Transform
from ..core.lanes import Float4, Vec3
from ..core.language import Byte, Ptr, Struct, inlined
from ..core.maths import copysign, dot

NOTHING = -1  # in place of an instance or a primitive
JUST_PAST = 1 + 2.0**-22
FARTHEST = 1e30  # the reach of a ray without an end
MOST_OTHERS = 64  # surfaces that a ray passes in search of one instance
# How the names of attributes start that have one value for each instance.
OF_WHOLE_OBJECTS = ("object:", "instancer:", "instancer_", "particle:")


class RayKind(IntEnum):
    """Bits. An instance is seen by a ray if its visibility shares one with the ray's kind."""

    CAMERA = 1
    DIFFUSE = 2
    GLOSSY = 4
    TRANSMISSION = 8
    VOLUME = 16
    SHADOW = 32
    ALL = 63


class Shadow(IntEnum):
    CLEAR = 0
    BLOCKED = 1
    VEILED = 2  # only by surfaces that may let light through


class Ray(Struct):
    origin: Vec3
    direction: Vec3  # of unit length
    near: float
    far: float
    time: float  # 0 when the shutter opens, 1 when it closes
    kind: int
    from_instance: int  # the primitive that the ray leaves is never hit
    from_primitive: int
    to_instance: int  # nor is the glowing one that a shadow ray aims at
    to_primitive: int


class Hit(Struct):
    distance: float
    u: float  # on a triangle, the weights of its second and third corners; on a curve, segments from its root
    v: float
    instance: int
    primitive: int


class SurfacePoint(Struct):
    """All vectors are in world space, and both normals are turned to the side that the ray came from."""

    position: Vec3
    normal: Vec3  # interpolated
    face_normal: Vec3
    view: Vec3  # against the ray
    distance: float
    u: float
    v: float
    time: float
    error: float  # how far `position` may lie from the true surface
    terminator: float  # on a smooth mesh, the cosine below which `Geometry.lift` acts; otherwise 0
    instance: int
    primitive: int
    material: int
    backfacing: bool
    holdout: bool
    is_curve: bool


class InstanceInfo(Struct):
    to_world: Transform
    to_object: Transform
    color: Float4
    pass_index: int
    random: float
    visibility: int


class Geometry(Struct):
    """The scene's surfaces, behind functions that each compile once. Each takes this struct first."""

    # Finds the nearest hit between `near` and `far`.
    intersect: Callable[["Geometry", Ray, Hit], bool]
    shadow: Callable[["Geometry", Ray], Shadow]
    # Fills in a point from a hit's instance, primitive, u and v, and a ray's direction and time.
    # On curves and points it also needs the ray's origin and the hit's distance.
    locate: Callable[["Geometry", Ray, Hit, SurfacePoint], None]
    # Slides a point by a small offset in its tangent plane: position, normal, u and v follow.
    slide: Callable[["Geometry", SurfacePoint, Vec3], None]
    # An attribute by its id, and whether it exists. One number fills x, y and z; w is 1 unless given.
    attribute: Callable[["Geometry", SurfacePoint, int], tuple[Float4, bool]]
    # The direction of increasing U; radial around the object's Z without a UV map; along a curve.
    tangent: Callable[["Geometry", SurfacePoint], Vec3]
    # A triangle's three corners in world space; for other primitives, the position three times.
    corners: Callable[["Geometry", SurfacePoint], tuple[Vec3, Vec3, Vec3]]
    # Moves a point to its polygon's centre and gives it the polygon's normal.
    to_face_centre: Callable[["Geometry", SurfacePoint], None]
    # Moves the start of a shadow ray that grazes a smooth mesh out to the surface that its normals imply.
    lift: Callable[["Geometry", SurfacePoint, Ray], None]
    # Describes an instance at a time; for NOTHING, the identity.
    describe: Callable[["Geometry", int, float, InstanceInfo], None]
    veils: Ptr[Byte]  # for each material, whether shadow rays may pass it


@inlined
def launch(ray: Ray, origin: Vec3, direction: Vec3, far: float, time: float, kind: int) -> None:
    """Starts a ray in free space."""
    ray.origin, ray.direction, ray.near, ray.far, ray.time, ray.kind = origin, direction, 0.0, far, time, kind
    ray.from_instance = ray.from_primitive = ray.to_instance = ray.to_primitive = NOTHING


@inlined
def leave(point: SurfacePoint, direction: Vec3, kind: int, far: float, ray: Ray) -> None:
    """Starts a ray just off the surface, on the side that it leaves by."""
    origin = point.position + point.face_normal * copysign(point.error, dot(point.face_normal, direction))
    launch(ray, origin, direction, far, point.time, kind)
    ray.from_instance, ray.from_primitive = point.instance, point.primitive


@inlined
def pass_through(ray: Ray, hit: Hit) -> None:
    """Goes on past a hit. The origin stays, so that lights are weighted as if nothing were there."""
    ray.near, ray.from_instance, ray.from_primitive = hit.distance * JUST_PAST, hit.instance, hit.primitive


@inlined
def hits_instance(geometry: Geometry, instance: int, ray: Ray, hit: Hit) -> bool:
    """Finds the ray's next hit on one instance, past any others."""
    for _ in range(MOST_OTHERS):
        if not geometry.intersect(geometry, ray, hit):
            break
        if hit.instance == instance:
            return True
        pass_through(ray, hit)
    return False


_attribute_ids: dict[str, int] = {}
_lock = threading.Lock()


def attribute_id(name: str) -> int:
    """The number by which kernels ask for an attribute.

    With NAME empty for the default layer, the names are `uv:NAME`, `tangent:NAME` (MikkTSpace, in
    object space, the sign in w), `color:NAME`, `geometry:NAME`, `object:NAME`, `instancer:NAME`,
    `generated`, `pointiness`, `random_per_island`, `undisplaced_position`, `undisplaced_normal`,
    `instancer_generated`, `instancer_uv`, `radius`, `centre`, `random`, `intercept`, `length`, and
    `particle:` with `index`, `random`, `age`, `lifetime`, `location`, `size`, `velocity` or `spin`.
    """
    with _lock:
        return _attribute_ids.setdefault(name, len(_attribute_ids))
