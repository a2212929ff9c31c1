"""The Metallic BSDF: a conductor given by two colours or by its complex index, bare or under a thin film."""

from functools import cache

from ...core.lanes import Color, Vec3
from ...core.language import inlined, kernel
from ...core.maths import lerp, minimum, safe_sqrt, sqrt
from ...shading.model import Model, parameter
from ..terms import fresnel, thin_film
from .facets import BECKMANN, GGX, Facets, compensate, reflection, set_widths
from .reflectances import COS_82, THINNEST_FILM, TintedMetal, mean_metal, metal, set_metal, set_tinted_metal
from .tables import mirror_albedos


class Metal(Facets):
    film_thickness: float = parameter("Thin Film Thickness", 0.0, high=1e6)
    film_ior: float = parameter("Thin Film IOR", 1.33, low=1e-5, high=1e3)
    eta: Color = parameter("IOR", 1.0, high=1e3)
    k: Color = parameter("Extinction", 0.0, high=1e3)
    base_color: Color = parameter("Base Color", 0.8)
    edge_tint: Color = parameter("Edge Tint", 1.0)
    curve: TintedMetal
    gain: Color


@inlined
def _set_gain(p: Metal, v: Vec3) -> None:
    set_widths(p)
    albedo, mean_albedo, _, rise = mirror_albedos(v.z, p.roughness, 0.0)
    p.gain, kept = compensate(p, albedo, mean_albedo, mean_metal(p.curve))
    p.reflected = kept * lerp(p.curve.f0, Color(1.0), rise)


@inlined
def _prepare_tinted(p: Metal, v: Vec3) -> None:
    set_tinted_metal(p.curve, p.base_color, p.edge_tint)
    _set_gain(p, v)
    if p.film_thickness > THINNEST_FILM:  # Gulbrandsen 2014, "Artist friendly metallic Fresnel"
        r = minimum(p.base_color, 0.999)
        p.eta = lerp((1 + sqrt(r)) / (1 - sqrt(r)), (1 - r) / (1 + r), metal(p.curve, COS_82))
        p.k = safe_sqrt((r * (p.eta + 1) ** 2 - (p.eta - 1) ** 2) / (1 - r))


@inlined
def _prepare_physical(p: Metal, v: Vec3) -> None:
    set_metal(p.curve, fresnel.conductor(1.0, p.eta, p.k), fresnel.conductor(COS_82, p.eta, p.k))
    _set_gain(p, v)


@inlined
def _tinted(p: Metal, cosine: float) -> Color:
    return p.gain * metal(p.curve, cosine)


@inlined
def _physical(p: Metal, cosine: float) -> Color:
    return p.gain * fresnel.conductor(cosine, p.eta, p.k)


@cache
def model(is_physical: bool = False, has_film: bool = False, is_beckmann: bool = False) -> Model:
    prepare, bare = (_prepare_physical, _physical) if is_physical else (_prepare_tinted, _tinted)

    @kernel
    def filmed(p: Metal, cosine: float) -> Color:
        if p.film_thickness <= THINNEST_FILM:
            return bare(p, cosine)
        return p.gain * thin_film.reflectance(p, cosine, p.film_thickness, p.film_ior, p.eta, p.k)

    lobes = reflection(filmed if has_film else bare, BECKMANN if is_beckmann else GGX)
    return Model(name="Metallic", parameters=Metal, prepare=prepare, lobes=lobes, anisotropic=True)
