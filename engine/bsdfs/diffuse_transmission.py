"""A thin sheet that scatters light evenly to both of its sides."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..core.warps import cosine_hemisphere
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import blender, matte
from .terms.matte import MATTE, diffuse_parameter


class DiffuseTransmission(Closure):
    diffuse: Color = diffuse_parameter((0.4, 0.4, 0.4))
    transmission: Color = parameter("Transmission", (0.5, 0.5, 0.5), "τ: the share of light that passes through")


@kernel
def evaluate(p: DiffuseTransmission, l: Vec3, v: Vec3) -> Color:
    return p.transmission / pi


@kernel
def sample(p: Closure, v: Vec3, u: Vec3) -> Vec3:
    return -cosine_hemisphere(u.x, u.y)


@kernel
def pdf(p: Closure, l: Vec3, v: Vec3) -> float:
    return -l.z / pi


@kernel
def albedo(p: DiffuseTransmission, v: Vec3) -> Color:
    return p.transmission


MODEL = Model(
    name="GonioDiffuseTransmission",
    label="Diffuse Transmission",
    group="Diffuse",
    summary="A thin translucent sheet, such as paper, a leaf or a lampshade",
    formula="f = ρd/π on the light's side, τ/π on the other",
    source="Pharr, Jakob and Humphreys 2016, Physically Based Rendering",
    parameters=DiffuseTransmission,
    lobes=(MATTE, Lobe(Event.DIFFUSE | Event.TRANSMISSION, albedo, evaluate, sample, pdf)),
    conserving=lambda s: within_budget(s, diffuse=1, transmission=1),
    stand_in=lambda p: matte(p.diffuse) + blender("BsdfTranslucent", Color=p.transmission),
)
