"""What Blender's microfacet shaders share: their widths, their lobes and the light that bounces between facets."""

from dataclasses import dataclass
from typing import TypeVar

from ...core.frames import reflect
from ...core.lanes import Color, Vec3
from ...core.language import Kernel, inlined, kernel
from ...core.maths import dot, length, normalize, sqrt
from ...shading.model import Delta, Lobe, parameter
from ...shading.records import Closure, Event
from .. import mirror
from ..terms import microfacet
from ..terms.microfacet import NARROWEST, beckmann, beckmann_lambda, smith, visible_density


class Facets(Closure):
    roughness: float = parameter("Roughness", 0.5)
    aspect: float = parameter("Aspect", 1.0, "The square root of αy / αx", 0.01, 100)
    multiple_scattering: bool = parameter("Multiple Scattering", True)
    is_sharp: bool
    alpha: Vec3
    reflected: Color  # the albedo of a rough reflection


P = TypeVar("P", bound=Facets)


@inlined
def set_widths(p: Facets) -> None:
    alpha_x = alpha_y = p.roughness**2
    p.is_sharp = alpha_x < NARROWEST
    if p.aspect != 1:
        alpha_x, alpha_y = min(alpha_x / p.aspect, 1.0), min(alpha_y * p.aspect, 1.0)
        p.roughness = sqrt(sqrt(alpha_x * alpha_y))
    p.alpha = microfacet.widths(alpha_x, alpha_y)


@inlined
def compensate(p: Facets, albedo: float, mean_albedo: float, mean_fresnel: Color) -> tuple[Color, Color]:
    """The gain that restores the light that one bounce loses, and the albedo that it gives for each unit of F.

    Turquin 2019, "Practical multiple scattering compensation for microfacet models", with Kulla and Conty's tint.
    """
    if not p.multiple_scattering:
        return Color(1.0), Color(1.0)
    tint = mean_fresnel * mean_albedo / (1 - mean_fresnel * (1 - mean_albedo))
    kept = albedo + tint * (1 - albedo)
    return kept / albedo, kept


@dataclass(frozen=True)
class Highlight:
    """The reflection of white facets."""

    evaluate: Kernel  # (l, v, alpha) -> float
    sample: Kernel  # (v, alpha, u) -> l
    pdf: Kernel  # (l, v, alpha) -> float


@inlined
def _ggx(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    return microfacet.ggx(normalize(l + v), alpha) * microfacet.ggx_visibility(l, v, alpha)


@kernel
def _beckmann(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    masking = smith(beckmann_lambda(l, alpha), beckmann_lambda(v, alpha))
    return beckmann(normalize(l + v), alpha) * masking / (4 * l.z * v.z)


@kernel
def _sample_beckmann(v: Vec3, alpha: Vec3, u: Vec3) -> Vec3:
    return reflect(v, microfacet.sample_beckmann(v, alpha, u))


@kernel
def _beckmann_pdf(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    h = normalize(l + v)
    return visible_density(beckmann(h, alpha), beckmann_lambda(v, alpha), h, v) / (4 * dot(v, h))


GGX = Highlight(_ggx, microfacet.sample_ggx_reflection, microfacet.ggx_reflection_pdf)
BECKMANN = Highlight(_beckmann, _sample_beckmann, _beckmann_pdf)


@inlined
def _rough_albedo(p: Facets, v: Vec3) -> Color:
    return Color(0.0) if p.is_sharp else p.reflected


def reflection(fresnel: Kernel, highlight: Highlight = GGX) -> tuple[Lobe, Delta]:
    """A rough and a sharp lobe, of which one is on. `fresnel(p, cosine)` is a facet's reflectance, with any gain."""
    white, draw, density = highlight.evaluate, highlight.sample, highlight.pdf

    @inlined
    def evaluate(p: P, l: Vec3, v: Vec3) -> Color:
        return fresnel(p, length(l + v) * 0.5) * white(l, v, p.alpha)

    @inlined
    def sample(p: Facets, v: Vec3, u: Vec3) -> Vec3:
        return draw(v, p.alpha, u)

    @inlined
    def pdf(p: Facets, l: Vec3, v: Vec3) -> float:
        return density(l, v, p.alpha)

    @inlined
    def sharp_albedo(p: P, v: Vec3) -> Color:
        return fresnel(p, v.z) if p.is_sharp else Color(0.0)

    rough = Lobe(Event.GLOSSY | Event.REFLECTION, _rough_albedo, evaluate, sample, pdf)
    return rough, Delta(Event.REFLECTION, sharp_albedo, mirror.direction)
