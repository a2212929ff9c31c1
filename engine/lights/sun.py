"""The sun: a disc infinitely far away."""

import numpy as np

from ..core.aliases import Array
from ..core.frames import to_local
from ..core.lanes import Vec3
from ..core.language import inlined, kernel
from ..core.maths import FLOAT_MAX, dot, length, pi, safe_divide, sqrt
from .emitters import Batch, Glimpse, Lamp, LampType
from .records import Receiver
from .spherical import in_cone


def fill(batch: Batch, records: Array, bounds: Array) -> None:
    radius = np.clip(batch["angle"], 0, pi) / 2
    area = np.where(radius > 0, pi * np.sin(radius) ** 2, 1)
    records["intensity"] *= (np.where(batch["normalize"], 1, area) * (batch.scales[:, 2] > 0))[:, None]
    records["half_width"] = height = np.where(radius > 1e-6, 2 * np.sin(radius / 2) ** 2, 0)
    records["seen_by"] *= (height > 0) & batch["uses_mis"]
    records["weight"], records["wrap"] = abs(records["intensity"][:, :3]).mean(1), np.sin(radius) / 2
    records["attenuates"] = False


@kernel
def sample(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    height = lamp.half_width
    if as_point or height == 0:
        glimpse.direction, glimpse.density, glimpse.scale = -lamp.normal, 0.0, 1.0
    else:
        glimpse.direction = in_cone(-lamp.normal, height, u)[0]
        glimpse.density, glimpse.scale = 1 / (2 * pi * height), 2 / (2 - height)
    glimpse.normal, glimpse.distance = -glimpse.direction, FLOAT_MAX
    return True


@kernel
def meet(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    height, chord = lamp.half_width, direction + lamp.normal
    if dot(chord, chord) > 2 * height:
        return False
    glimpse.direction, glimpse.normal, glimpse.distance = direction, -direction, FLOAT_MAX
    glimpse.density, glimpse.scale = 1 / (2 * pi * height), 1 / (pi * height * (2 - height))
    return True


@inlined
def coordinates(lamp: Lamp, glimpse: Glimpse, offset: Vec3) -> tuple[float, float]:
    chord = length(glimpse.direction - lamp.normal)
    out = to_local(lamp, glimpse.direction) * safe_divide(0.5, sqrt(lamp.half_width / 2) * chord)
    return out.x + 0.5, out.y + 0.5


TYPE = LampType(fill, sample, meet, coordinates)
