"""A clear or tinted varnish over any shader. Light crosses it once on the way in and once on the way out."""

from typing import Any

from ..core.lanes import Color, Vec3, any_lane
from ..core.language import kernel
from ..core.maths import dot, maximum
from ..shading.model import Delta, Lobe, Model, parameter
from ..shading.records import Event
from ..shading.stand_in import Expression, blender, glossy
from . import mirror
from .terms import finish, fresnel, materials
from .terms.directions import halfway


class Coat(finish.Finish):
    color: Color = parameter(
        "Color", (1.0, 1.0, 1.0), "The tint on the base, seen and lit head-on; it deepens toward the rim"
    )
    ior: float = parameter("IOR", 1.5, "η: the index of refraction of the coat", 1, 10, slider=(1, 3))
    roughness: float = finish.roughness_parameter(0.05)


@kernel
def prepare(p: Coat, v: Vec3) -> None:
    finish.set_roughness(p, p.roughness)


@kernel
def evaluate(p: Coat, l: Vec3, v: Vec3) -> Color:
    return Color(fresnel.dielectric(dot(v, halfway(l, v)), p.ior) * finish.facets(p, l, v))


@kernel
def reflected(p: Coat, w: Vec3) -> float:
    return fresnel.dielectric(finish.typical_cosine(p, w), p.ior)


@kernel
def rough_albedo(p: Coat, v: Vec3) -> Color:
    return Color(0.0 if p.smooth else reflected(p, v))


@kernel
def smooth_albedo(p: Coat, v: Vec3) -> Color:
    return Color(reflected(p, v) if p.smooth else 0.0)


@kernel
def crossing(p: Coat, w: Vec3) -> Color:
    """T(w): what the surface lets in, less what is absorbed along the refracted path."""
    if w.z <= 0:  # light that comes through the base has not crossed the coat
        return Color(1.0)
    share = Color(1 - reflected(p, w))
    if any_lane(p.color < 1):
        share *= maximum(p.color, 0.0) ** (0.5 / max(fresnel.refracted_cosine(w.z, p.ior), 1e-4))
    return share


def stand_in(p: Any) -> Expression:
    base = blender("MixShader", 1 - p.color * 0.91, p.base)  # a shader can be dimmed, but not tinted
    return blender("MixShader", blender("Fresnel", IOR=p.ior), base, glossy(1.0, p.roughness**2))


MODEL = Model(
    name="GonioCoat",
    label="Coat",
    group="Layers",
    summary="A clear or tinted varnish over any other shader",
    formula="f = F D G / (4 n·l n·v) + T(l) T(v) f_base\nT = (1 − F) Color^(1 / 2 cos θt)",
    remarks="The base is lit from the unrefracted directions, and light that the coat reflects back down is lost: "
    "white under a coat of IOR 1.5 reflects about 91%.",
    source="Weidlich and Wilkie 2007, Arbitrarily layered micro-facet surfaces",
    parameters=Coat,
    prepare=prepare,
    lobes=(
        Lobe(Event.GLOSSY | Event.REFLECTION, rough_albedo, evaluate, finish.sample, finish.pdf),
        Delta(Event.REFLECTION, smooth_albedo, mirror.direction),
    ),
    to_viewer=crossing,
    from_light=crossing,
    presets={name: {"ior": materials.DIELECTRICS[name][0]} for name in ("Ice", "Water", "Glass")},
    stand_in=stand_in,
)
