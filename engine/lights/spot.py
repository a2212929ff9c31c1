"""The spot lamp: a point lamp behind a cone with a soft edge, and Warn's cosine power."""

import numpy as np

from ..core.aliases import Array
from ..core.frames import to_local
from ..core.lanes import Vec3
from ..core.language import inlined, kernel
from ..core.maths import dot, length, pi, safe_sqrt, saturate, smoothstep
from . import point
from .emitters import Batch, Glimpse, Lamp, LampType
from .records import Receiver


def fill(batch: Batch, records: Array, bounds: Array) -> None:
    point.fill(batch, records, bounds)
    half_angle, scales = np.clip(batch["angle"], 1e-3, pi) / 2, batch.scales
    records["intensity"][scales.min(1) == 0] = 0
    records["stretch"][:, :3] = scales[:, 2:] / scales
    records["edge"] = np.cos(half_angle)
    records["sharpness"] = 1 / np.maximum((1 - np.cos(half_angle)) * batch["blend"], 1e-12)
    records["exponent"] = np.maximum(batch["spot_exponent"], 0)
    bounds["spread"] = np.arctan2(np.sin(half_angle) * scales[:, :2].max(1), np.cos(half_angle) * scales[:, 2])


@inlined
def shape_beam(lamp: Lamp, receiver: Receiver, as_point: bool, glimpse: Glimpse) -> bool:
    centre = lamp.position - receiver.position
    if lamp.is_round and not as_point and dot(centre, centre) <= lamp.half_width**2:
        return True  # inside its sphere a spot shines in all directions
    out = to_local(lamp, -glimpse.direction)
    share = smoothstep((out.z / length(out * lamp.stretch) - lamp.edge) * lamp.sharpness)
    glimpse.scale *= share
    if lamp.exponent > 0 and share > 0:
        glimpse.scale *= saturate(out.z) ** lamp.exponent  # Warn 1983
    return share > 0


@kernel
def sample(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    return point.sample(lamp, receiver, u, as_point, glimpse) and shape_beam(lamp, receiver, as_point, glimpse)


@kernel
def meet(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    return point.meet(lamp, receiver, direction, glimpse) and shape_beam(lamp, receiver, False, glimpse)


@inlined
def coordinates(lamp: Lamp, glimpse: Glimpse, offset: Vec3) -> tuple[float, float]:
    """The cone is inscribed in the unit square."""
    out = to_local(lamp, -glimpse.direction) * lamp.stretch
    out *= 0.5 * lamp.edge / (safe_sqrt(1 - lamp.edge**2) * out.z)
    return out.x + 0.5, out.y + 0.5


TYPE = LampType(fill, sample, meet, coordinates)
