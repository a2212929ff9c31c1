"""What all subsurface models share. Integrators that take no random walks see a matte surface of the same colour."""

from ...core.lanes import Color, Vec3, select
from ...core.language import Kernel, inlined, kernel
from ...core.maths import clamp, pi, safe_sqrt, sqrt, square
from ...shading.model import Lobe
from ...shading.records import Closure, Event
from ..lambert import pdf as cosine_pdf
from ..lambert import sample as sample_cosine

MOST_EXTINCTION = 1e8  # per metre; a lane that is denser still is simply matte
MOST_ALBEDO = 0.999999


class Walk(Closure):
    """A model's `prepare` fills these in."""

    extinction: Color  # per metre
    single_albedo: Color  # of one collision
    reflectance: Color  # of all of them together, in a thick slab
    mean_cosine: float


@inlined
def slab_reflectance(albedo: Color, g: float) -> Color:
    """Van de Hulst's fit (1980) for a half-space under diffuse light."""
    s = safe_sqrt((1 - albedo) / (1 - albedo * g))
    return (1 - s) * (1 - 0.139 * s) / (1 + 1.17 * s)


@inlined
def albedo_for(reflectance: Color, g: float) -> Color:
    """The inverse of `slab_reflectance`."""
    s = 4.09712 + 4.20863 * reflectance - sqrt(9.59217 + 41.6808 * reflectance + 17.7126 * square(reflectance))
    return clamp((1 - s * s) / (1 - g * s * s), 0.0, MOST_ALBEDO)


@kernel
def walked_share(p: Walk, v: Vec3) -> Color:
    return select(p.extinction < MOST_EXTINCTION, p.reflectance, Color(0.0)) if p.point.context.walks else Color(0.0)


@kernel
def matte_share(p: Walk, v: Vec3) -> Color:
    return p.reflectance - walked_share(p, v)


@kernel
def matte(p: Walk, l: Vec3, v: Vec3) -> Color:
    return matte_share(p, v) / pi


@kernel
def no_light(p: Closure, l: Vec3, v: Vec3) -> Color:
    return Color(0.0)


@kernel
def no_density(p: Closure, l: Vec3, v: Vec3) -> float:
    return 0.0


def lobes(enter: Kernel) -> tuple[Lobe, ...]:
    """`enter` samples the direction in which light goes into the surface."""
    return (
        Lobe(Event.DIFFUSE | Event.REFLECTION, matte_share, matte, sample_cosine, cosine_pdf),
        Lobe(Event.SUBSURFACE | Event.SINGULAR | Event.TRANSMISSION, walked_share, no_light, enter, no_density),
    )
