"""A highlight that falls off with the angle between the normal and the halfway vector."""

from enum import IntEnum
from typing import Any

from ..core.frames import reflect
from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, glossy, matte
from .terms import cosine_power
from .terms.directions import halfway, reflected_pdf
from .terms.facets import seen_wall, wall_share
from .terms.matte import MATTE, ambient_parameter, diffuse_parameter


class Form(IntEnum):
    CLASSIC = 0
    NDF = 1
    NORMALIZED = 2


FORMS = {
    Form.CLASSIC: ("Classic", "As in fixed-function OpenGL: the highlight's peak is the same for every exponent"),
    Form.NDF: ("NDF", "Scaled as a distribution of normals, which as a BRDF reflects up to four times too much"),
    Form.NORMALIZED: ("Normalized", "Scaled so that, seen head-on, the highlight reflects about ρs"),
}


class BlinnPhong(Closure):
    ambient: Color = ambient_parameter()
    diffuse: Color = diffuse_parameter()
    specular: Color = parameter("Specular", (0.4, 0.4, 0.4), "ρs: the colour of the highlight")
    exponent: float = parameter(
        "Exponent", 100.0, "e: about four times Phong's, for the same size", 0, cosine_power.SHARPEST, slider=(1, 1000)
    )
    form: Form = parameter("Form", Form.CLASSIC, "How the highlight is scaled", items=FORMS)


@kernel
def scale(p: BlinnPhong, cos_l: float) -> float:
    if p.form == Form.CLASSIC:
        return 1 / (pi * cos_l)
    return (p.exponent + 2) / (2 * pi) if p.form == Form.NDF else (p.exponent + 8) / (8 * pi)


@kernel
def evaluate(p: BlinnPhong, l: Vec3, v: Vec3) -> Color:
    return p.specular * cosine_power.power(halfway(l, v).z, p.exponent) * scale(p, l.z)


@kernel
def sample(p: BlinnPhong, v: Vec3, u: Vec3) -> Vec3:
    return reflect(v, seen_wall(cosine_power.sample(p.exponent, u), v, u.z))


@kernel
def pdf(p: BlinnPhong, l: Vec3, v: Vec3) -> float:
    h = halfway(l, v)
    return reflected_pdf(cosine_power.pdf(h.z, p.exponent) * 2 * wall_share(h, v), h, v)


@kernel
def albedo(p: BlinnPhong, v: Vec3) -> Color:
    """The lobe covers about 8π n·v / (e + 8) steradians."""
    cosine = max(v.z, 0.3)
    return p.specular * (scale(p, cosine) * cosine**2 * 8 * pi / (p.exponent + 8))


def stand_in(p: Any) -> Expression:
    share = {Form.CLASSIC: 6 / (p.exponent + 8), Form.NDF: 2.4, Form.NORMALIZED: 0.6}[p.form]
    return matte(p.diffuse) + glossy(p.specular * share, (2 / (p.exponent + 2)) ** 0.5)


MODEL = Model(
    name="GonioBlinnPhong",
    label="Blinn-Phong",
    group="Empirical",
    summary="A matte surface with a highlight that stretches at grazing angles: the model of OpenGL",
    formula="f = ρd/π + ρs (n·h)^e · c\nClassic: c = 1/(π n·l)\nNDF: c = (e + 2)/2π\nNormalized: c = (e + 8)/8π",
    remarks="Under a sun of strength π the classic form gives the values of fixed-function OpenGL. The normalized "
    "form's factor is approximate, and gains up to 8% at low exponents.",
    source="Blinn 1977, Models of light reflection for computer synthesized pictures; "
    "Akenine-Möller, Haines and Hoffman 2008, Real-Time Rendering",
    parameters=BlinnPhong,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    reciprocal=lambda s: s["form"] != Form.CLASSIC,
    # (e + 8)/8π approximates the exact factor, and is up to 8% too large.
    conserving=lambda s: s["form"] == Form.NORMALIZED and within_budget(s, diffuse=1, specular=1.08),
    stand_in=stand_in,
)
