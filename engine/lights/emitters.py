"""What every kind of lamp shares: its record, its two plug-ins, and the bounds by which it is chosen."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.aliases import Array
from ..core.frames import Frame, around
from ..core.lanes import Color, Vec3
from ..core.language import Byte, Kernel, Ptr, Ref, Struct, inlined
from ..core.maths import dot, pi
from ..core.warps import cosine_hemisphere, uniform_sphere
from ..geometry.records import InstanceInfo
from ..shading.records import Context
from .description import Lamps
from .records import Receiver


class Glimpse(Struct):
    """One place on a lamp, as a receiver sees it."""

    direction: Vec3  # toward the lamp
    normal: Vec3
    distance: float
    density: float  # per solid angle, as MIS weighs it; 0 if no ray can find this place
    scale: float  # of the lamp's intensity: to radiance for a ray, to radiance over density for a sample


class Kind(Struct):
    # With the flag set, the lamp counts as a point at its centre.
    sample: Callable[["Lamp", Receiver, Vec3, bool, Glimpse], bool]
    meet: Callable[["Lamp", Receiver, Vec3, Glimpse], bool]  # where a ray from the receiver hits the lamp
    # Runs the lamp's nodes; the integer is the kind of ray.
    emission: Callable[["Lamp", Context, Receiver, Glimpse, int], Color]


class Lamp(Frame):
    """One placement of a lamp, or the sky. It shines along the frame's normal."""

    position: Vec3
    intensity: Vec3  # RGB: W/sr along the axis; a sun's irradiance; the sky's radiance
    stretch: Vec3  # of a spot: one over its scale
    attenuation: Vec3
    diffuse_tint: Vec3
    specular_tint: Vec3
    ambient_tint: Vec3
    kind: Ref[Kind]
    placement: Ref[InstanceInfo]  # only if it has nodes
    extra: Ptr[Byte]  # what only its kind understands
    half_width: float  # or the radius; for a sun, 1 - cos of its angular radius
    half_height: float
    edge: float  # where the beam ends: a cosine for a spot, a tangent for an area lamp
    sharpness: float  # how quickly the beam grows from its edge
    exponent: float
    weight: float  # of a distant light: the irradiance that it gives at best
    wrap: float  # and how much of that reaches a surface which it grazes
    material: int  # or -1, if its light is the same everywhere
    visibility: int
    seen_by: int  # the kinds of ray that can hit it
    max_bounces: int
    is_round: bool  # a true sphere, or an ellipse
    attenuates: bool
    casts_shadow: bool
    uses_mis: bool


class Bound(Struct):
    """Where an emitter lies and where it shines (Conty Estevez and Kulla 2018)."""

    centre: Vec3
    half: Vec3  # of the box's size
    axis: Vec3
    intensity: float
    spread: float  # the angle around the axis within which it shines fully
    reach: float  # the angle beyond that over which it fades
    seen_by: int
    two_sided: bool


@dataclass(frozen=True)
class LampType:
    """How a kind of lamp is packed and rendered."""

    # Completes the records and bounds of some lamps, given the lengths of their axes. It finds `intensity`
    # set to the power, and sets it to zero where a lamp is too degenerate to shine.
    fill: Callable[["Batch", Array, Array], None]
    sample: Kernel
    meet: Kernel
    coordinates: Kernel  # (lamp, glimpse, offset from its centre) -> the texture coordinates of a place on it


@dataclass(frozen=True)
class Batch:
    """All placements of all the lamps of one kind."""

    lamps: list[Lamps]
    owners: Array  # each placement's index in `lamps`
    scales: Array  # (placements, 3)

    def __getitem__(self, setting: str) -> Array:
        """A setting for each placement. What is not finite becomes zero."""
        values = np.array([getattr(lamps, setting) for lamps in self.lamps])
        return np.nan_to_num(values, posinf=0, neginf=0)[self.owners]


@inlined
def any_direction(receiver: Receiver, u: Vec3) -> Vec3:
    """A direction toward light that surrounds the receiver."""
    if receiver.transmits or dot(receiver.normal, receiver.normal) == 0:
        return uniform_sphere(u.x, u.y)
    return around(receiver.normal, cosine_hemisphere(u.x, u.y))


@inlined
def any_direction_density(receiver: Receiver, direction: Vec3) -> float:
    if receiver.transmits or dot(receiver.normal, receiver.normal) == 0:
        return 1 / (4 * pi)
    return max(dot(receiver.normal, direction), 0.0) / pi
