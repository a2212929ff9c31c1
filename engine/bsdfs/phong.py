"""A highlight that falls off with the angle between the viewer and the mirror direction."""

from enum import IntEnum
from typing import Any

from ..core.frames import around
from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import dot, pi
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, glossy, matte
from .terms import cosine_power
from .terms.directions import mirrored
from .terms.matte import MATTE, ambient_parameter, diffuse_parameter


class Form(IntEnum):
    CLASSIC = 0
    NORMALIZED = 1


FORMS = {
    Form.CLASSIC: ("Classic", "As Phong wrote it: the highlight's peak is the same for every exponent and angle"),
    Form.NORMALIZED: ("Normalized", "A plausible BRDF: the highlight grows brighter as it narrows"),
}


class Phong(Closure):
    ambient: Color = ambient_parameter()
    diffuse: Color = diffuse_parameter()
    specular: Color = parameter("Specular", (0.4, 0.4, 0.4), "ρs: the colour of the highlight")
    exponent: float = parameter(
        "Exponent", 30.0, "e: the larger, the tighter the highlight", 0, cosine_power.SHARPEST, slider=(1, 1000)
    )
    form: Form = parameter("Form", Form.CLASSIC, "How the highlight is scaled", items=FORMS)


@kernel
def evaluate(p: Phong, l: Vec3, v: Vec3) -> Color:
    c = 1 / (pi * l.z) if p.form == Form.CLASSIC else (p.exponent + 2) / (2 * pi)
    return p.specular * cosine_power.power(dot(mirrored(l), v), p.exponent) * c


@kernel
def sample(p: Phong, v: Vec3, u: Vec3) -> Vec3:
    return around(mirrored(v), cosine_power.sample(p.exponent, u))


@kernel
def pdf(p: Phong, l: Vec3, v: Vec3) -> float:
    return cosine_power.pdf(dot(mirrored(l), v), p.exponent)


@kernel
def albedo(p: Phong, v: Vec3) -> Color:
    return p.specular * (2 / (p.exponent + 1) if p.form == Form.CLASSIC else max(v.z, 0.2))


def stand_in(p: Any) -> Expression:
    share = 2 / (p.exponent + 1) if p.form == Form.CLASSIC else 0.8
    return matte(p.diffuse) + glossy(p.specular * share, (0.5 / (p.exponent + 1)) ** 0.5)


MODEL = Model(
    name="GonioPhong",
    label="Phong",
    group="Empirical",
    summary="A matte surface with a round highlight about the mirror direction",
    formula="f = ρd/π + ρs (r·v)^e · c\nClassic: c = 1/(π n·l)\nNormalized: c = (e + 2)/2π",
    remarks="Under a sun of strength π the classic form gives Phong's own values, ρd n·l + ρs (r·v)^e.",
    source="Phong 1975, Illumination for computer generated pictures; "
    "Lafortune and Willems 1994, Using the modified Phong reflectance model for physically based rendering",
    parameters=Phong,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    reciprocal=lambda s: s["form"] == Form.NORMALIZED,
    conserving=lambda s: s["form"] == Form.NORMALIZED and within_budget(s, diffuse=1, specular=1),
    stand_in=stand_in,
)
