"""A surface of tiny mirrors: their distribution D, the share G that is lit and seen, and their reflectance F."""

from enum import IntEnum
from typing import Any

from ..core.frames import reflect
from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import dot, lerp, pi, sqrt
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, blender, glossy, head_on_reflectance, matte, schlick_of
from .terms import cosine_power, facets, fresnel, microfacet
from .terms.directions import halfway, reflected_pdf
from .terms.materials import DIELECTRICS, METALS_AT_ONE_WAVELENGTH
from .terms.matte import MATTE, diffuse_parameter


class Distribution(IntEnum):
    BECKMANN = 0
    GGX = 1
    BLINN = 2
    GAUSSIAN = 3


class Masking(IntEnum):
    V_GROOVE = 0
    SMITH = 1


class Fresnel(IntEnum):
    DIELECTRIC = 0
    CONDUCTOR = 1
    CONDUCTOR_APPROX = 2
    SCHLICK = 3
    NONE = 4


class Form(IntEnum):
    PHYSICAL = 0
    CLASSIC = 1


DISTRIBUTIONS = {
    Distribution.BECKMANN: ("Beckmann", "exp(−tan²α/m²) / (π m² cos⁴α): Gaussian slopes"),
    Distribution.GGX: ("GGX", "m² / (π cos⁴α (m² + tan²α)²): a bright core with a long tail"),
    Distribution.BLINN: ("Blinn", "∝ cos^c α, with c = −ln 2 / ln cos m"),
    Distribution.GAUSSIAN: ("Gaussian", "∝ exp(−(α/m)²): Torrance and Sparrow's"),
}
MASKINGS = {
    Masking.V_GROOVE: ("V-Groove", "min(1, 2 n·h n·v / v·h, 2 n·h n·l / v·h): the facets are the walls of grooves"),
    Masking.SMITH: ("Smith", "1 / (1 + Λ(l) + Λ(v)): the facets form a random height field"),
}
FRESNELS = {
    Fresnel.DIELECTRIC: ("Dielectric Fresnel", "Exact, for the real index η"),
    Fresnel.CONDUCTOR: ("Conductor Fresnel", "Exact, for the complex index η + ik"),
    Fresnel.CONDUCTOR_APPROX: ("Approximate Conductor", "The textbook shortcut for η² + k² ≫ 1"),
    Fresnel.SCHLICK: ("Schlick Fresnel", "F0 + (1 − F0)(1 − v·h)⁵, with F0 from the IOR"),
    Fresnel.NONE: ("No Fresnel", "F = 1"),
}
FORMS = {
    Form.PHYSICAL: ("Physical", "c = 4, which conserves energy"),
    Form.CLASSIC: ("Classic", "c = π, as the 1982 paper prints it: 27% brighter"),
}


class CookTorrance(Closure):
    diffuse: Color = diffuse_parameter((0.3, 0.08, 0.05))
    specular: Color = parameter("Specular", (0.7, 0.7, 0.7), "ρs: scales and tints the facets' reflection")
    slope: float = parameter(
        "Slope", 0.2, "m: how far the facets tilt; small is polished", 1e-3, facets.WIDEST, slider=(0.01, 1)
    )
    ior: float = parameter(
        "IOR",
        1.5,
        "η: the facets' index of refraction",
        0.01,
        100,
        slider=(0.1, 4),
        applies=lambda s: s["fresnel"] != Fresnel.NONE,
    )
    extinction: float = parameter(
        "Extinction",
        3.0,
        "k: the imaginary part of a metal's index",
        0,
        100,
        slider=(0, 10),
        applies=lambda s: s["fresnel"] in (Fresnel.CONDUCTOR, Fresnel.CONDUCTOR_APPROX),
    )
    distribution: Distribution = parameter(
        "Distribution", Distribution.BECKMANN, "D: how the facets' normals are spread", items=DISTRIBUTIONS
    )
    masking: Masking = parameter("Masking", Masking.V_GROOVE, "G: how facets hide each other", items=MASKINGS)
    fresnel: Fresnel = parameter("Fresnel", Fresnel.DIELECTRIC, "F: what one facet reflects", items=FRESNELS)
    form: Form = parameter("Form", Form.PHYSICAL, "The constant in the denominator", items=FORMS)
    alpha: Vec3
    exponent: float


@kernel
def prepare(p: CookTorrance, v: Vec3) -> None:
    """Blinn's and the Gaussian distribution have no closed Λ: they take that of Beckmann's with the same mean slope."""
    width = p.slope
    if p.distribution == Distribution.BLINN:
        p.exponent = facets.blinn_exponent(p.slope)
        width = sqrt(2 / (p.exponent + 0.5))
    elif p.distribution == Distribution.GAUSSIAN:
        width *= facets.by_width(facets.GAUSSIAN_SLOPE, p.slope)
    p.alpha = microfacet.widths(width, width)


@kernel
def d(p: CookTorrance, h: Vec3) -> float:
    if p.distribution == Distribution.BECKMANN:
        return microfacet.beckmann(h, p.alpha)
    if p.distribution == Distribution.GGX:
        return microfacet.ggx(h, p.alpha)
    return facets.blinn(h, p.exponent) if p.distribution == Distribution.BLINN else facets.gaussian(h, p.slope)


@kernel
def g(p: CookTorrance, l: Vec3, v: Vec3, h: Vec3) -> float:
    if p.masking == Masking.V_GROOVE:
        return facets.v_groove(l, v, h)
    if p.distribution == Distribution.GGX:
        return microfacet.smith(microfacet.ggx_lambda(l, p.alpha), microfacet.ggx_lambda(v, p.alpha))
    return microfacet.smith(microfacet.beckmann_lambda(l, p.alpha), microfacet.beckmann_lambda(v, p.alpha))


@kernel
def f(p: CookTorrance, cosine: float) -> float:
    if p.fresnel == Fresnel.DIELECTRIC:
        return fresnel.dielectric(cosine, p.ior)
    if p.fresnel == Fresnel.CONDUCTOR:
        return fresnel.conductor(cosine, p.ior, p.extinction)
    if p.fresnel == Fresnel.CONDUCTOR_APPROX:
        return fresnel.conductor_approximation(cosine, p.ior, p.extinction)
    return fresnel.schlick(cosine, fresnel.normal_reflectance(p.ior)) if p.fresnel == Fresnel.SCHLICK else 1.0


@kernel
def evaluate(p: CookTorrance, l: Vec3, v: Vec3) -> Color:
    h = halfway(l, v)
    c = 4.0 if p.form == Form.PHYSICAL else pi
    return p.specular * (f(p, dot(v, h)) * d(p, h) * g(p, l, v, h) / (c * l.z * v.z))


@kernel
def sample(p: CookTorrance, v: Vec3, u: Vec3) -> Vec3:
    """Reflects `v` in a facet that it can see: by Smith's model for GGX, and in a groove for the others."""
    if p.distribution == Distribution.GGX:
        return microfacet.sample_ggx_reflection(v, p.alpha, u)
    if p.distribution == Distribution.BECKMANN:
        h = facets.sample_slopes(p.alpha, u)
    elif p.distribution == Distribution.BLINN:
        h = cosine_power.sample(p.exponent + 1, u)
    else:
        h = facets.sample_gaussian(p.slope, u)
    return reflect(v, facets.seen_wall(h, v, u.z))


@kernel
def pdf(p: CookTorrance, l: Vec3, v: Vec3) -> float:
    if p.distribution == Distribution.GGX:
        return microfacet.ggx_reflection_pdf(l, v, p.alpha)
    h = halfway(l, v)
    pdf_h = facets.gaussian_pdf(h, p.slope) if p.distribution == Distribution.GAUSSIAN else d(p, h) * h.z
    return reflected_pdf(pdf_h * 2 * facets.wall_share(h, v), h, v)


@kernel
def albedo(p: CookTorrance, v: Vec3) -> Color:
    return p.specular * max(f(p, lerp(v.z, 1.0, 0.4 * min(p.slope, 1.0))), 1e-3)


def stand_in(p: Any) -> Expression:
    reflectance: Any = 1.0
    if p.fresnel in (Fresnel.DIELECTRIC, Fresnel.SCHLICK):
        reflectance = blender("Fresnel", IOR=p.ior)
    elif p.fresnel != Fresnel.NONE:
        reflectance = schlick_of(head_on_reflectance(p.ior, p.extinction))
    color = p.specular * reflectance * (1.0 if p.form == Form.PHYSICAL else 4 / pi)
    if p.distribution == Distribution.GGX:
        return matte(p.diffuse) + glossy(color, p.slope)
    slope = p.slope * 1.2 if p.distribution == Distribution.BLINN else p.slope
    return matte(p.diffuse) + glossy(color, slope, distribution="BECKMANN")


MODEL = Model(
    name="GonioCookTorrance",
    label="Cook-Torrance",
    group="Physical",
    summary="The microfacet model, with a choice of each term. Gaussian and V-Groove make it Torrance-Sparrow",
    formula="f = ρd/π + ρs F D G / (c n·l n·v)",
    remarks="Blinn's and the Gaussian distribution have no closed Smith term. They take that of the Beckmann "
    "distribution with the same mean slope.",
    source="Torrance and Sparrow 1967, Theory for off-specular reflection from roughened surfaces; "
    "Cook and Torrance 1982, A reflectance model for computer graphics",
    parameters=CookTorrance,
    prepare=prepare,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    conserving=lambda s: within_budget(s, diffuse=1, specular=1 if s["form"] == Form.PHYSICAL else 4 / pi),
    presets={
        **{
            name: {"fresnel": Fresnel.CONDUCTOR, "ior": ior, "extinction": k, "diffuse": 0.0, "specular": 1.0}
            for name, (ior, k) in METALS_AT_ONE_WAVELENGTH.items()
        },
        **{name: {"fresnel": Fresnel.DIELECTRIC, "ior": ior} for name, (ior, _) in DIELECTRICS.items() if ior > 1.1},
    },
    stand_in=stand_in,
)
