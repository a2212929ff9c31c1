"""A lobe that points back at the light: GGX, with the viewer replaced by its mirror image."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Event
from ..shading.stand_in import blender, glossy, matte
from .terms import finish
from .terms.directions import mirrored
from .terms.matte import MATTE, diffuse_parameter


class Retroreflective(finish.Finish):
    diffuse: Color = diffuse_parameter((0.3, 0.25, 0.03))
    specular: Color = parameter("Specular", (0.7, 0.6, 0.1), "ρs: the share of light that is sent back")
    roughness: float = parameter("Roughness", 0.35, "The width of the returning beam: α = Roughness²", 0.02, 1)


@kernel
def prepare(p: Retroreflective, v: Vec3) -> None:
    finish.set_roughness(p, p.roughness)


@kernel
def evaluate(p: Retroreflective, l: Vec3, v: Vec3) -> Color:
    return p.specular * finish.facets(p, l, mirrored(v))


@kernel
def sample(p: Retroreflective, v: Vec3, u: Vec3) -> Vec3:
    return finish.sample(p, mirrored(v), u)


@kernel
def pdf(p: Retroreflective, l: Vec3, v: Vec3) -> float:
    return finish.pdf(p, l, mirrored(v))


@kernel
def albedo(p: Retroreflective, v: Vec3) -> Color:
    return p.specular


MODEL = Model(
    name="GonioRetroreflective",
    label="Retroreflective",
    group="Special",
    summary="Sends light back where it came from, like a road sign or a safety vest",
    formula="f = ρd/π + ρs D(b) G / (4 n·l n·v)\nb = (r + v) / |r + v|",
    source="Belcour, Pacanowski, Delahaie, Laville-Geay and Eupherte 2014, "
    "BRDF measurements and analysis of retroreflective materials",
    parameters=Retroreflective,
    prepare=prepare,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    conserving=lambda s: within_budget(s, diffuse=1, specular=1),
    # A facet that faces the viewer mirrors the light back.
    stand_in=lambda p: (
        matte(p.diffuse) + glossy(p.specular * 0.85, p.roughness**2, Normal=blender("NewGeometry", output="Incoming"))
    ),
)
