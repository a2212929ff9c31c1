"""The boundary of glass, water or a gem, which reflects the share F of the light and refracts the rest.

What is carried across is radiance over η², as with Blender's Glass, so an interface never brightens or dims by η².
"""

from typing import Any

from ..core.frames import reflect
from ..core.lanes import Color, Vec3, any_lane
from ..core.language import kernel
from ..core.maths import dot, log, maximum, mean, minimum
from ..shading.model import Delta, Lobe, Model, parameter
from ..shading.records import Event
from ..shading.stand_in import Expression, blender
from . import mirror
from .terms import film, finish, fresnel, materials, microfacet, thin_film


class Dielectric(finish.Finish):
    color: Color = parameter("Color", (1.0, 1.0, 1.0), "Tints the refracted light, once at each crossing")
    ior: float = parameter("IOR", 1.5, "η: the index of refraction of the inside", 0.01, 100, slider=(1, 3))
    roughness: float = finish.roughness_parameter(0.0)
    interior_color: Color = parameter(
        "Interior Color", (1.0, 1.0, 1.0), "What is left of white light that has travelled Interior Depth inside"
    )
    interior_depth: float = parameter(
        "Interior Depth",
        1.0,
        "The distance after which light has the Interior Color",
        1e-6,
        1e6,
        slider=(0.001, 100),
        subtype="DISTANCE",
    )
    abbe: float = parameter(
        "Abbe Number", 64.0, "Dispersion in spectral mode: the lower, the stronger; 0 for none", 0, 1e3, slider=(0, 100)
    )
    film_thickness: float = film.thickness_parameter()
    film_ior: float = film.ior_parameter()
    priority: int = parameter(
        "Priority", 0, "Where dielectrics overlap, as water in a glass, the higher number fills the space", -100, 100
    )
    eta: float  # the index beyond the surface over that on the viewer's side


@kernel
def prepare(p: Dielectric, v: Vec3) -> None:
    if p.abbe > 0 and p.point.context.spectral:
        p.ior = max(materials.cauchy(p.ior, max(p.abbe, 1.0), p.wavelengths[0]), 0.01)
        p.surface.disperses = True
    near, far = (p.ior, p.outer_ior) if p.backfacing else (p.outer_ior, p.ior)
    p.eta, p.film_ior = far / near, p.film_ior / near
    # Between equal indices no facet bends light, and the halfway vector of a refraction is undefined.
    finish.set_roughness(p, p.roughness if abs(p.eta - 1) > 1e-3 else 0.0)
    p.surface.interior_ior, p.surface.interior_priority = p.ior, p.priority
    p.surface.interior_absorption = Color(0.0)
    if any_lane(p.interior_color < 1):
        p.surface.interior_absorption = -log(maximum(p.interior_color, 1e-6)) / p.interior_depth


@kernel
def f(p: Dielectric, cosine: float) -> Color:
    if p.film_thickness > 0 and fresnel.refracted_cosine(cosine, p.eta) > 0:
        return thin_film.reflectance(p, cosine, p.film_thickness, p.film_ior, Color(p.eta), Color(0.0))
    return Color(minimum(fresnel.dielectric(cosine, p.eta), 1.0))


@kernel
def evaluate(p: Dielectric, l: Vec3, v: Vec3) -> Color:
    h, jacobian = microfacet.turning_normal(l, v, p.eta)
    share = f(p, dot(v, h)) if l.z > 0 else p.color * (1 - f(p, dot(v, h)))
    d = microfacet.ggx(h, p.alpha)
    g = microfacet.smith(microfacet.ggx_lambda(l, p.alpha), microfacet.ggx_lambda(v, p.alpha))
    return share * (d * g * dot(v, h) * jacobian / (abs(l.z) * v.z))


@kernel
def sample(p: Dielectric, v: Vec3, u: Vec3) -> Vec3:
    """Picks a facet that the viewer sees, and then reflects with the probability F."""
    h = microfacet.sample_ggx(v, p.alpha, u)
    reflects = u.z < mean(f(p, dot(v, h)))
    l = reflect(v, h) if reflects else fresnel.refract(v, h, p.eta)
    return l if (l.z > 0) == reflects else Vec3(0.0)


@kernel
def pdf(p: Dielectric, l: Vec3, v: Vec3) -> float:
    h, jacobian = microfacet.turning_normal(l, v, p.eta)
    chance = mean(f(p, dot(v, h))) if l.z > 0 else 1 - mean(f(p, dot(v, h)))
    seen = microfacet.visible_density(microfacet.ggx(h, p.alpha), microfacet.ggx_lambda(v, p.alpha), h, v)
    return chance * seen * jacobian


@kernel
def rough_albedo(p: Dielectric, v: Vec3) -> Color:
    reflected = max(fresnel.dielectric(finish.typical_cosine(p, v), p.eta), 1e-3)
    return Color(0.0) if p.smooth else reflected + (1 - reflected) * p.color


@kernel
def reflectance(p: Dielectric, v: Vec3) -> Color:
    return f(p, v.z) if p.smooth else Color(0.0)


@kernel
def transmittance(p: Dielectric, v: Vec3) -> Color:
    return p.color * (1 - f(p, v.z)) if p.smooth else Color(0.0)


@kernel
def refracted(p: Dielectric, v: Vec3) -> Vec3:
    return fresnel.refract(v, microfacet.UP, p.eta)


def stand_in(p: Any) -> Expression:
    """With no interior to absorb in, each crossing takes a share of its colour."""
    tint = p.color * blender(
        "Gamma", p.interior_color, blender("Math", 0.5 / p.interior_depth, 4.0, operation="MINIMUM")
    )
    return blender("BsdfGlass", distribution="GGX", Color=tint, Roughness=p.roughness, IOR=p.ior)


MODEL = Model(
    name="GonioDielectric",
    label="Dielectric",
    group="Physical",
    summary="Clear, frosted or tinted glass and liquids, which may lie inside each other",
    formula="Reflected: f = F D G / (4 n·l n·v)\n"
    "Refracted: f = (1 − F) D G η² |l·h| v·h / (|n·l| n·v (v·h + η l·h)²)\n"
    "Inside: exp(−σ d)",
    remarks="Normals must point out of the object. To put ice in water in a glass, let the meshes overlap a little and "
    "give the glass the highest priority and the water the lowest. As with Blender's Glass, radiance is not scaled "
    "by η² on crossing, so a lamp inside glass or a camera under water matches Cycles.",
    source="Walter, Marschner, Li and Torrance 2007, Microfacet models for refraction through rough surfaces; "
    "Schmidt and Budge 2002, Simple nested dielectrics in ray traced images",
    parameters=Dielectric,
    prepare=prepare,
    lobes=(
        Lobe(Event.GLOSSY | Event.REFLECTION | Event.TRANSMISSION, rough_albedo, evaluate, sample, pdf),
        Delta(Event.REFLECTION, reflectance, mirror.direction),
        Delta(Event.TRANSMISSION, transmittance, refracted),
    ),
    presets={name: {"ior": ior, "abbe": abbe} for name, (ior, abbe) in materials.DIELECTRICS.items()},
    stand_in=stand_in,
)
