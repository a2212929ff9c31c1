"""Point clouds: each point is a sphere that rays see only from outside, as in Cycles."""

from ..core.aliases import Array
from ..core.frames import transform_point
from ..core.lanes import Float8, Vec3, bits
from ..core.language import Ptr, array, cast, inlined, kernel
from ..core.maths import dot, normalize_or, sqrt, trailing_zeros
from .description import Domain, Points
from .primitives import primitives
from .records import NOTHING, Ray, SurfacePoint
from .shapes import BuiltShape
from .surfaces import rounding_error
from .tables import WIDTH, Leaf, Placement, Search, ShapeRecord, normal_to_world, point_to_object, position_at
from .trees import Spread, Tree
from .triangles import NAN
from .walk import Course, offer


class SphereLeaf(Leaf):
    spheres: Ptr[Float8] = array(4)  # x, y, z and radius


@inlined
def set_sphere(spheres: Ptr[Float8], lane: int, centre: Vec3, radius: float) -> None:
    numbers = cast(Ptr[float], spheres) + lane
    numbers[0], numbers[WIDTH], numbers[2 * WIDTH], numbers[3 * WIDTH] = centre.x, centre.y, centre.z, radius


@inlined
def along(spheres: Ptr[Float8], origin: Vec3, axis: Vec3) -> Float8:
    """The centres' coordinates on an axis through an origin."""
    return (spheres[0] - origin.x) * axis.x + (spheres[1] - origin.y) * axis.y + (spheres[2] - origin.z) * axis.z


@inlined
def _bounds(shape: ShapeRecord, index: int, time: float) -> tuple[Vec3, Vec3]:
    centre, radius = position_at(shape, index, time), shape.radii[index] if shape.radii[index] > 0 else NAN
    return centre - radius, centre + radius


@inlined
def _gather(shape: ShapeRecord, leaf: SphereLeaf, time: float) -> None:
    for lane in range(WIDTH):
        index = leaf.primitives[lane]
        if index == NOTHING:
            set_sphere(leaf.spheres, lane, Vec3(NAN), NAN)
        else:
            set_sphere(leaf.spheres, lane, position_at(shape, index, time), shape.radii[index])


@inlined
def _cross(shape: ShapeRecord, leaf: SphereLeaf, course: Course, search: Search, any_hit: bool) -> bool:
    """Measures from the ray's nearest approach, which keeps small, distant spheres accurate."""
    spheres, o, d = leaf.spheres, course.origin, course.direction
    scale = 1 / dot(d, d)
    middle = along(spheres, o, d * scale)
    x, y, z = spheres[0] - o.x - middle * d.x, spheres[1] - o.y - middle * d.y, spheres[2] - o.z - middle * d.z
    distances = middle - sqrt((spheres[3] ** 2 - x**2 - y**2 - z**2) * scale)
    lanes = bits((distances > search.ray.near) & (distances < search.far))
    while lanes != 0:
        lane = trailing_zeros(lanes)
        lanes &= lanes - 1
        if offer(search, search.instance, leaf.primitives[lane], distances[lane], 0.0, 0.0, any_hit):
            return True
    return False


@kernel
def _locate(shape: ShapeRecord, placement: Placement, ray: Ray, point: SurfacePoint) -> None:
    centre, radius = position_at(shape, point.primitive, point.time), shape.radii[point.primitive]
    outward = point_to_object(placement, ray.origin + ray.direction * point.distance) - centre
    outward = normalize_or(outward, Vec3(0, 0, 1))
    point.position = transform_point(placement.to_world, centre + outward * radius)
    point.normal = point.face_normal = normalize_or(normal_to_world(placement, outward), point.view)
    point.error = rounding_error(placement.to_world, abs(centre) + radius, point.normal)
    point.backfacing = False


SPHERES = primitives(SphereLeaf, _bounds, _gather, _cross)


class BuiltPoints(BuiltShape):
    parts = "points"

    def __init__(self, points: Points) -> None:
        super().__init__(points)
        self.builders = SPHERES.prefetch(self.deforms)
        radii = self.checked_radii(points.radii)
        self.primitive_count = count = len(radii)
        self.describe(
            points,
            {Domain.POINT: count, Domain.FACE: count},
            radii=radii,
            slots=self.checked_slots(points.slots, count),
            locate=_locate,
        )

    def signatures(self, ids: Array) -> Array:
        return self.spheres(ids)

    def build_tree(self, spread: Spread) -> Tree | None:
        return SPHERES.build(self, self.primitive_count, spread)
