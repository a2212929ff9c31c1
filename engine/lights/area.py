"""The area lamp: a rectangle or an ellipse that shines from one side, within its spread.

Positions here are in the lamp's frame and relative to the receiver, which lies `z` in front of the lamp.
"""

import numpy as np

from ..core.aliases import Array
from ..core.frames import to_local, to_world
from ..core.lanes import Float4, Vec3, lane_max
from ..core.language import Struct, inlined, kernel, local
from ..core.maths import maximum, minimum, pi, sqrt
from ..core.warps import uniform_disk
from .emitters import Batch, Glimpse, Lamp, LampType
from .records import Receiver
from .spherical import bilinear, corner_angles, in_rectangle, rectangle_angle

WIDE_OPEN = 1e6  # the tangent from which a spread counts as the whole hemisphere
NEAR = 16.0  # a rectangle is sampled by solid angle within the root of this many half diagonals
SMALLEST_ANGLE = 1e-3  # below it, solid angles are mostly rounding error


def fill(batch: Batch, records: Array, bounds: Array) -> None:
    half = abs(batch["size"]) * batch.scales[:, :2] / 2
    area = half.prod(1) * np.where(batch["elliptic"], pi, 4)
    shines = (area > 1e-30) & (batch.scales[:, 2] > 0)
    records["intensity"] *= (np.where(batch["normalize"], 1, area) * shines / pi)[:, None]
    records["half_width"], records["half_height"] = half.T
    records["is_round"] = batch["elliptic"]
    # The beam falls as tan(angle) - tan θ. Its integral against the cosine is π (tan(angle) - angle).
    angle = np.clip(batch["spread"], 0, pi) / 2
    angle[angle < 1e-5] = 0
    records["edge"] = edge = np.minimum(np.tan(angle), WIDE_OPEN)
    records["sharpness"] = sharpness = 1 / np.maximum(edge - angle, 1e-20)
    records["seen_by"] *= angle > 0
    bounds["half"] = abs(records["tangent"]) * half[:, :1] + abs(records["bitangent"]) * half[:, 1:]
    bounds["reach"], bounds["intensity"] = angle, np.where(angle > 0, np.minimum(edge * sharpness / 2 + 0.5, 100), 100)


class Window(Struct):
    """The smallest simple shape around all of the lamp that shines on a receiver."""

    centre: Vec3
    half: Vec3
    xs: Float4  # of the corners
    ys: Float4
    distances: Float4
    angles: Float4
    area: float
    solid_angle: float  # 0 if the window is sampled by area
    is_round: bool


@inlined
def area_of(half: Vec3, is_round: bool) -> float:
    return half.x * half.y * (pi if is_round else 4.0)


@inlined
def open_window(lamp: Lamp, centre: Vec3, window: Window) -> bool:
    z, half, is_round = -centre.z, Vec3(lamp.half_width, lamp.half_height, 0), lamp.is_round
    if lamp.edge < WIDE_OPEN:
        beam = Vec3(z * lamp.edge)
        low, high = maximum(centre - half, -beam), minimum(centre + half, beam)
        if low.x >= high.x or low.y >= high.y:
            return False
        if area_of((high - low) / 2, False) < area_of(half, is_round):
            centre, half, is_round = (low + high) / 2, (high - low) / 2, False
        if area_of(beam, True) < area_of(half, is_round):
            centre, half, is_round = Vec3(0.0), beam, True
    window.centre, window.half, window.is_round = centre, half, is_round
    window.area, window.solid_angle = area_of(half, is_round), 0.0
    if not is_round and centre.x**2 + centre.y**2 + z * z < NEAR * (half.x**2 + half.y**2):
        window.xs = Float4(-1, 1, -1, 1) * half.x + centre.x
        window.ys = Float4(-1, -1, 1, 1) * half.y + centre.y
        window.distances, window.angles = corner_angles(window.xs, window.ys, z)
        solid_angle = rectangle_angle(window.angles)
        window.solid_angle = solid_angle if solid_angle > SMALLEST_ANGLE else 0.0
    return True


@inlined
def covers(lamp: Lamp, x: float, y: float) -> bool:
    """Whether a point, measured from the lamp's centre, lies on it."""
    x, y = x / lamp.half_width, y / lamp.half_height
    return (x * x + y * y if lamp.is_round else max(abs(x), abs(y))) <= 1.00001


@inlined
def radiance(lamp: Lamp, x: float, y: float, z: float) -> float:
    share = max(lamp.edge - sqrt(x * x + y * y) / z, 0.0) * lamp.sharpness if lamp.edge < WIDE_OPEN else 1.0
    return share / area_of(Vec3(lamp.half_width, lamp.half_height, 0), lamp.is_round)


@inlined
def look_at(lamp: Lamp, x: float, y: float, z: float, glimpse: Glimpse) -> None:
    glimpse.distance = sqrt(x * x + y * y + z * z)
    glimpse.direction, glimpse.normal = to_world(lamp, Vec3(x, y, -z)) / glimpse.distance, lamp.normal


@inlined
def density(window: Window, z: float, distance: float) -> float:
    return 1 / window.solid_angle if window.solid_angle > 0 else distance**3 / (z * window.area)


@inlined
def corner_weights(lamp: Lamp, receiver: Receiver, window: Window, z: float) -> Float4:
    """The receiver's cosine toward each corner, flattened enough to be safe for any BSDF."""
    n = to_local(lamp, receiver.normal)
    cosines = (window.xs * n.x + window.ys * n.y - z * n.z) / window.distances
    if receiver.transmits or window.solid_angle > 2:  # the corners of a wide window say little about its middle
        return Float4(1.0)
    return maximum(cosines, 0.0) + (0.1 * max(lane_max(cosines), 0.0) + 0.01)


@kernel
def sample(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    centre, window = to_local(lamp, lamp.position - receiver.position), local(Window)
    z, area = -centre.z, area_of(Vec3(lamp.half_width, lamp.half_height, 0), lamp.is_round)
    if not z > 0:
        return False
    if lamp.edge == 0:  # a parallel beam
        look_at(lamp, 0.0, 0.0, z, glimpse)
        glimpse.density, glimpse.scale = 0.0, pi / area
        return covers(lamp, centre.x, centre.y)
    if as_point:
        look_at(lamp, centre.x, centre.y, z, glimpse)
        glimpse.density, glimpse.scale = 0.0, radiance(lamp, centre.x, centre.y, z) * area * z / glimpse.distance**3
        return glimpse.scale > 0
    if not open_window(lamp, centre, window):
        return False
    warp = 1.0  # MIS leaves this factor out on both sides, which spares its inverse
    if window.solid_angle > 0:
        x, y, warp = bilinear(u, corner_weights(lamp, receiver, window, z))
        x, y = in_rectangle(window.xs, window.ys, z, window.angles, x, y)
    else:
        x, y = 2 * u.x - 1, 2 * u.y - 1
        if window.is_round:
            x, y = uniform_disk(u.x, u.y)
        x, y = window.centre.x + x * window.half.x, window.centre.y + y * window.half.y
    look_at(lamp, x, y, z, glimpse)
    glimpse.density = density(window, z, glimpse.distance)
    glimpse.scale = radiance(lamp, x, y, z) / (glimpse.density * warp)
    was_clipped = window.is_round != lamp.is_round or window.area < area
    return glimpse.scale > 0 and (not was_clipped or covers(lamp, x - centre.x, y - centre.y))


@kernel
def meet(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    centre, slope = to_local(lamp, lamp.position - receiver.position), to_local(lamp, direction)
    if not (centre.z < 0 and slope.z < 0):
        return False
    distance, window = centre.z / slope.z, local(Window)
    x, y, z = slope.x * distance, slope.y * distance, -centre.z
    if not (covers(lamp, x - centre.x, y - centre.y) and open_window(lamp, centre, window)):
        return False
    glimpse.direction, glimpse.normal, glimpse.distance = direction, lamp.normal, distance
    glimpse.density, glimpse.scale = density(window, z, distance), radiance(lamp, x, y, z)
    return glimpse.scale > 0


@inlined
def coordinates(lamp: Lamp, glimpse: Glimpse, offset: Vec3) -> tuple[float, float]:
    place = to_local(lamp, offset)
    return 0.5 + 0.5 * place.x / lamp.half_width, 0.5 + 0.5 * place.y / lamp.half_height


TYPE = LampType(fill, sample, meet, coordinates)
