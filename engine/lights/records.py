"""What integrators see of the scene's lights."""

from collections.abc import Callable

from ..core.lanes import Color, Vec3
from ..core.language import Struct, inlined
from ..core.maths import square
from ..geometry.records import Ray
from ..shading.records import Context, ShadingPoint


class Receiver(Struct):
    """A point that gathers light, as far as the choice of a light depends on it."""

    position: Vec3
    normal: Vec3  # the shading normal; zero in a medium
    time: float
    footprint: float
    transmits: bool  # whether light from behind counts too
    visits_all: bool  # whether it samples every source in turn, and so chooses none
    density: float  # with which the BSDF chose the ray that leaves here; 0 for a camera ray or a delta lobe
    nearest_lamp: float  # `along_ray` lowers it to the distance of each lamp that it meets


class LightSample(Struct):
    direction: Vec3  # toward the light
    light: Color  # radiance over density: times f · cos, it is an estimate of all direct light
    diffuse_tint: Color
    specular_tint: Color
    distance: float
    density: float  # per solid angle, the choice of the light included; 0 if no ray can hit this light
    casts_shadow: bool
    visibility: int
    instance: int  # the glowing primitive, or NOTHING
    primitive: int


class Lights(Struct):
    """The scene's lights, behind functions that each compile once. Each takes this struct first.

    Light that a ray finds comes already weighted against `sample` by the power heuristic.
    """

    # Picks a light with u.z and a place on it with u.x and u.y. Null if nothing can be sampled.
    # For a receiver that visits all sources, u.z is the number of one.
    sample: Callable[["Lights", Context, Receiver, Vec3, LightSample], bool]
    rewards_visits: bool  # whether visiting all is worth its cost where the camera looks
    # The light of the lamps that a ray passes before a distance, tinted for its kind. Null if none can be hit.
    along_ray: Callable[["Lights", Context, Receiver, Ray, float], Color]
    # The light of the sky and the suns' discs, for a ray that leaves the scene. Null if it is black.
    from_afar: Callable[["Lights", Context, Receiver, Ray], Color]
    # The weight of the emission of a surface that a ray has hit. Null if no surface is sampled.
    emission_weight: Callable[["Lights", Receiver, ShadingPoint], float]

    # The classic integrators visit every source in turn: each lamp, each glowing instance, and the sky.
    source_count: int
    # Samples one source with u.x and u.y; with the flag set, a lamp counts as a point at its centre, and
    # a surface or the sky gives nothing. The density leaves out any choice among sources.
    sample_source: Callable[["Lights", Context, Receiver, int, Vec3, bool, LightSample], bool]
    # The sum of the lamps' ambient tints, each times the light that reaches the point, shadows aside.
    ambient: Callable[["Lights", Context, Receiver], Color]


@inlined
def power_heuristic(own: float, other: float) -> float:
    """Veach and Guibas 1995."""
    return 1 / (1 + square(other / own))
