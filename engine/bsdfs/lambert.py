"""The ideal diffuse surface."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..core.warps import cosine_hemisphere
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Closure, Event


class Lambert(Closure):
    color: Color = parameter("Color", (0.8, 0.8, 0.8), "The share of light that is reflected")


@kernel
def evaluate(p: Lambert, l: Vec3, v: Vec3) -> Color:
    return p.color / pi


@kernel
def sample(p: Closure, v: Vec3, u: Vec3) -> Vec3:
    return cosine_hemisphere(u.x, u.y)


@kernel
def pdf(p: Closure, l: Vec3, v: Vec3) -> float:
    return l.z / pi


@kernel
def albedo(p: Lambert, v: Vec3) -> Color:
    return p.color


MODEL = Model(
    name="GonioLambert",
    label="Lambert",
    group="Diffuse",
    summary="An ideal matte surface, equally bright from every direction",
    formula="f = ρ / π",
    source="Lambert 1760, Photometria",
    parameters=Lambert,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, albedo, evaluate, sample, pdf),),
)
