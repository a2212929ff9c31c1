"""The point lamp: a true sphere, or with soft falloff a disc that faces whatever it lights."""

import numpy as np

from ..core.aliases import Array
from ..core.frames import around, transform_direction
from ..core.lanes import Vec3
from ..core.language import inlined
from ..core.maths import atan2, dot, normalize_or, pi, safe_acos, safe_sqrt, sqrt
from ..core.warps import uniform_disk
from .emitters import Batch, Glimpse, Lamp, LampType, any_direction, any_direction_density
from .records import Receiver
from .spherical import cap_height, in_cone


def fill(batch: Batch, records: Array, bounds: Array) -> None:
    radius = np.maximum(batch["radius"], 0)
    area = np.where(radius > 0, 4 * pi * radius**2, 4)  # Cycles gives a true point the area 4
    records["intensity"] *= (np.where(batch["normalize"], 1, area) / (4 * pi))[:, None]
    records["half_width"] = radius = np.where(radius > 1e-9, radius, 0)
    records["is_round"] = ~batch["soft_falloff"]
    records["seen_by"] *= radius > 0
    bounds["half"], bounds["spread"] = radius[:, None], pi


@inlined
def on_sphere(lamp: Lamp, centre: Vec3, distance: float, density: float, glimpse: Glimpse) -> None:
    glimpse.distance, glimpse.density = distance, density
    glimpse.normal = (glimpse.direction * distance - centre) * (1 / lamp.half_width)
    glimpse.scale = 1 / (pi * lamp.half_width**2)


@inlined
def from_inside(lamp: Lamp, receiver: Receiver, centre: Vec3, glimpse: Glimpse) -> None:
    along = dot(centre, glimpse.direction)
    distance = along + safe_sqrt(lamp.half_width**2 - dot(centre, centre) + along * along)
    on_sphere(lamp, centre, distance, any_direction_density(receiver, glimpse.direction), glimpse)


@inlined
def sample(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    centre, radius = lamp.position - receiver.position, lamp.half_width
    squared = dot(centre, centre)
    distance = sqrt(squared)
    axis = normalize_or(centre, lamp.normal)
    if as_point or radius == 0:
        glimpse.direction, glimpse.normal, glimpse.distance = axis, -axis, distance
        glimpse.density, glimpse.scale = 0.0, 1 / squared
        return squared > 1e-24
    if not lamp.is_round:
        x, y = uniform_disk(u.x, u.y)
        slant = sqrt(squared + (x * x + y * y) * radius**2)
        glimpse.direction = around(axis, Vec3(x * radius, y * radius, distance)) / slant
        glimpse.normal, glimpse.distance, glimpse.scale = -glimpse.direction, slant, distance / slant**3
        glimpse.density = 1 / (glimpse.scale * pi * radius**2)
        return glimpse.scale > 0
    if squared > radius**2:
        height = cap_height(radius**2 / squared)
        glimpse.direction, sine_squared = in_cone(axis, height, u)
        near = dot(centre, glimpse.direction) - safe_sqrt(radius**2 - squared * sine_squared)
        on_sphere(lamp, centre, near, 1 / (2 * pi * height), glimpse)
    else:
        glimpse.direction = any_direction(receiver, u)
        from_inside(lamp, receiver, centre, glimpse)
    glimpse.scale /= glimpse.density
    return glimpse.density > 0


@inlined
def meet(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    centre, radius = lamp.position - receiver.position, lamp.half_width
    squared, along = dot(centre, centre), dot(centre, direction)
    glimpse.direction = direction
    if lamp.is_round and squared <= radius**2:
        from_inside(lamp, receiver, centre, glimpse)
        return True
    if along <= 0:
        return False
    if lamp.is_round:
        miss = direction * along - centre
        depth = radius**2 - dot(miss, miss)
        if depth < 0:
            return False
        on_sphere(lamp, centre, along - sqrt(depth), 1 / (2 * pi * cap_height(radius**2 / squared)), glimpse)
        return True
    slant = squared / along
    miss = direction * slant - centre
    glimpse.normal, glimpse.distance, glimpse.scale = -direction, slant, 1 / (pi * radius**2)
    glimpse.density = glimpse.scale * slant**3 / sqrt(squared)
    return dot(miss, miss) <= radius**2


@inlined
def coordinates(lamp: Lamp, glimpse: Glimpse, offset: Vec3) -> tuple[float, float]:
    n = normalize_or(transform_direction(lamp.placement.to_object, glimpse.normal), Vec3(0, 0, 1))
    return 0.5 - atan2(n.x, n.y) / (2 * pi), 1 - safe_acos(n.z) / pi


TYPE = LampType(fill, sample, meet, coordinates)
