"""Hair: Catmull-Rom curves, cut into straight pieces that are ribbons facing the ray or tubes.

The primitive is the whole curve, so that a ray never hits the hair that it leaves. A piece's id is
its segment's first point, times the pieces in a segment, plus its place in the segment.
"""

import numpy as np

from ..core.aliases import Array
from ..core.frames import perpendiculars, transform_point
from ..core.lanes import Float4, Float8, Vec3, bits, select, with_lane
from ..core.language import Ptr, array, inlined, kernel
from ..core.maths import (
    clamp,
    cross,
    dot,
    length,
    lerp,
    maximum,
    minimum,
    normalize_or,
    safe_sqrt,
    saturate,
    sqrt,
    trailing_zeros,
)
from .attributes import curve_segment
from .description import Curves, Domain
from .points import along, set_sphere
from .primitives import primitives
from .records import NOTHING, Ray, SurfacePoint
from .shapes import BuiltShape
from .surfaces import rounding_error
from .tables import (
    WIDTH,
    Leaf,
    Placement,
    Search,
    ShapeRecord,
    direction_to_object,
    normal_to_world,
    point_to_object,
    position_at,
)
from .trees import Spread, Tree
from .triangles import NAN, in_range
from .walk import Course, offer

MOST_SUBDIVISIONS = 6
TUBE_SUBDIVISIONS = 3  # at least; Cycles' tubes are smooth whatever the setting
RIBBON_CLEARANCE = 2.0  # in radii: Cycles ignores a ribbon so near to a ray's origin


class PieceLeaf(Leaf):
    starts: Ptr[Float8] = array(4)  # x, y, z and radius
    ends: Ptr[Float8] = array(4)


@inlined
def _key(shape: ShapeRecord, index: int, time: float) -> Float4:
    return with_lane(Float4(position_at(shape, index, time)), 3, shape.radii[index])


@kernel
def _spline(shape: ShapeRecord, first: int, time: float) -> tuple[Float4, Float4, Float4, Float4]:
    """The coefficients of the cubic from a point to the next, with the radius in w. A curve's ends are repeated."""
    curve = shape.owners[first]
    a, b = _key(shape, max(first - 1, shape.offsets[curve]), time), _key(shape, first, time)
    c, d = _key(shape, first + 1, time), _key(shape, min(first + 2, shape.offsets[curve + 1] - 1), time)
    return b, 0.5 * (c - a), (a - b) + 2 * (c - b) - 0.5 * (d - b), 0.5 * (d - a) + 1.5 * (b - c)


@inlined
def _derivative(shape: ShapeRecord, first: int, t: float, time: float) -> Vec3:
    _, c1, c2, c3 = _spline(shape, first, time)
    return Vec3(c1 + (2 * c2 + 3 * c3 * t) * t)


@inlined
def _piece(shape: ShapeRecord, piece: int, time: float) -> tuple[Float4, Float4]:
    c0, c1, c2, c3 = _spline(shape, piece >> shape.subdivisions, time)
    count = 1 << shape.subdivisions
    s, t = (piece & count - 1) / count, ((piece & count - 1) + 1) / count
    return c0 + (c1 + (c2 + c3 * s) * s) * s, c0 + (c1 + (c2 + c3 * t) * t) * t


@kernel
def _bounds(shape: ShapeRecord, piece: int, time: float) -> tuple[Vec3, Vec3]:
    first = piece >> shape.subdivisions
    if first + 1 == shape.offsets[shape.owners[first] + 1]:
        return Vec3(NAN), Vec3(NAN)
    start, end = _piece(shape, piece, time)
    radius = max(abs(start.w), abs(end.w))
    if not (radius > 0 and in_range(Vec3(start)) and in_range(Vec3(end))):
        return Vec3(NAN), Vec3(NAN)
    return Vec3(minimum(start, end)) - radius, Vec3(maximum(start, end)) + radius


@inlined
def _gather(shape: ShapeRecord, leaf: PieceLeaf, time: float) -> None:
    for lane in range(WIDTH):
        start = end = Float4(NAN)
        if leaf.primitives[lane] != NOTHING:
            start, end = _piece(shape, leaf.primitives[lane], time)
        set_sphere(leaf.starts, lane, Vec3(start), abs(start.w))
        set_sphere(leaf.ends, lane, Vec3(end), abs(end.w))


@inlined
def _cross(shape: ShapeRecord, leaf: PieceLeaf, course: Course, search: Search, any_hit: bool) -> bool:
    """A piece is the sweep of a sphere. The ray is inside the one at s where a s^2 + 2 b s + c >= 0."""
    origin, scale = course.origin, 1 / length(course.direction)
    forward = course.direction * scale
    right, up = perpendiculars(forward)
    x, y, radius = along(leaf.starts, origin, right), along(leaf.starts, origin, up), leaf.starts[3]
    dx, dy, dr = along(leaf.ends, origin, right) - x, along(leaf.ends, origin, up) - y, leaf.ends[3] - radius
    a, b, c = dr**2 - dx**2 - dy**2, radius * dr - x * dx - y * dy, radius**2 - x**2 - y**2
    s = saturate(select(a < 0, -b / a, select(a + 2 * b > 0, Float8(1.0), Float8(0.0))))
    lanes = bits((radius + dr * s) ** 2 >= (x + dx * s) ** 2 + (y + dy * s) ** 2)
    if lanes == 0:
        return False
    z = along(leaf.starts, origin, forward)
    dz = along(leaf.ends, origin, forward) - z
    if shape.ribbons:
        depths = z + dz * s
        lanes &= bits(depths > RIBBON_CLEARANCE * (radius + dr * s))
    else:  # the sphere that the ray enters first is where the depth's derivative vanishes, or at an end
        lead = sqrt(a + 2 * b + c) - dz - sqrt(c)  # NaN unless the ray meets both ends
        nearer_end = select(lead > 0, Float8(1.0), select(lead <= 0, Float8(0.0), s))
        s = select(a < 0, saturate((dz * safe_sqrt((b**2 - a * c) / (dz**2 - a)) - b) / a), nearer_end)
        depths = z + dz * s - safe_sqrt((radius + dr * s) ** 2 - (x + dx * s) ** 2 - (y + dy * s) ** 2)
    distances = depths * scale
    lanes &= bits((distances > search.ray.near) & (distances < search.far))
    while lanes != 0:
        lane = trailing_zeros(lanes)
        lanes &= lanes - 1
        first, count = leaf.primitives[lane] >> shape.subdivisions, 1 << shape.subdivisions
        curve, t = shape.owners[first], ((leaf.primitives[lane] & count - 1) + s[lane]) / count
        if shape.ribbons and not 0 < s[lane] < 1:  # a ribbon's pieces end square to the curve, not in round caps
            outward = right * (x + dx * s)[lane] + up * (y + dy * s)[lane]
            if dot(outward, _derivative(shape, first, t, search.ray.time)) * (s[lane] - 0.5) < 0:
                continue
        u = first - shape.offsets[curve] + t
        if offer(search, search.instance, curve, distances[lane], u, 0.0, any_hit):
            return True
    return False


@kernel
def _tangent(shape: ShapeRecord, point: SurfacePoint) -> Vec3:
    first, t = curve_segment(shape, point.primitive, point.u)
    return _derivative(shape, first, t, point.time)


@kernel
def _locate(shape: ShapeRecord, placement: Placement, ray: Ray, point: SurfacePoint) -> None:
    first, t = curve_segment(shape, point.primitive, point.u)
    count = 1 << shape.subdivisions
    place = clamp(int(t * count), 0, count - 1)
    start, end = _piece(shape, first * count + place, point.time)
    centre = lerp(start, end, t * count - place)
    position = point_to_object(placement, ray.origin + ray.direction * point.distance)
    outward, tangent = position - Vec3(centre), normalize_or(_tangent(shape, point), Vec3(0, 0, 1))
    if shape.ribbons:  # shaded as if round
        across = normalize_or(cross(tangent, direction_to_object(placement, point.view)), perpendiculars(tangent)[0])
        point.v = clamp(dot(outward, across) / abs(centre.w), -1.0, 1.0)
        outward = across * point.v + cross(across, tangent) * safe_sqrt(1 - point.v**2)
    elif 0 < point.u < shape.offsets[point.primitive + 1] - shape.offsets[point.primitive] - 1:
        outward -= tangent * dot(outward, tangent)
    point.position = transform_point(placement.to_world, position)
    point.normal = normalize_or(normal_to_world(placement, outward), point.view)
    point.face_normal = point.view if shape.ribbons else point.normal
    point.error = rounding_error(placement.to_world, abs(position), point.face_normal)
    point.backfacing, point.is_curve = False, True


PIECES = primitives(PieceLeaf, _bounds, _gather, _cross)


class BuiltCurves(BuiltShape):
    parts = "pieces of hair"

    def __init__(self, curves: Curves) -> None:
        super().__init__(curves)
        self.builders = PIECES.prefetch(self.deforms)
        radii, offsets = self.checked_radii(curves.radii), np.ascontiguousarray(curves.offsets, np.int32).ravel()
        if len(offsets) < 2 or not len(radii):
            return
        if offsets[0] != 0 or offsets[-1] != len(radii) or (offsets[1:] < offsets[:-1]).any():
            self.problems.append("its curves do not match its points, so it is left out")
            return
        self._offsets = offsets
        self.primitive_count = count = len(offsets) - 1
        self._subdivisions = min(
            max(curves.subdivisions, 0 if curves.ribbons else TUBE_SUBDIVISIONS), MOST_SUBDIVISIONS
        )
        self.describe(
            curves,
            {Domain.POINT: len(radii), Domain.FACE: count},
            radii=radii,
            offsets=offsets,
            owners=np.repeat(np.arange(count, dtype=np.int32), np.diff(offsets)),
            slots=self.checked_slots(curves.slots, count),
            subdivisions=self._subdivisions,
            ribbons=curves.ribbons,
            locate=_locate,
            tangent=_tangent,
        )

    def signatures(self, ids: Array) -> Array:
        first, place = np.divmod(ids, 1 << self._subdivisions)
        curves = np.searchsorted(self._offsets, first, side="right")
        keys = [np.clip(first + step, self._offsets[curves - 1], self._offsets[curves] - 1) for step in range(-1, 3)]
        return np.column_stack([*map(self.spheres, keys), place.astype(np.float32)])

    def build_tree(self, spread: Spread) -> Tree | None:
        return PIECES.build(self, self.point_count << self._subdivisions, spread)
