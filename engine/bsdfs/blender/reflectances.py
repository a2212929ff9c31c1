"""The Fresnel curves that Blender lets artists tint."""

from ...core.lanes import Color
from ...core.language import Struct, inlined, kernel
from ...core.maths import lerp, saturate, smoothstep
from ...shading.records import Closure
from ..terms import fresnel, thin_film

COS_82 = 1 / 7  # where a metal lies furthest below Schlick's curve
THINNEST_FILM = 0.1  # nanometres


class TintedDielectric(Struct):
    """A dielectric's curve, stretched to start at any colour."""

    f0: Color
    eta: float
    true_f0: float
    stretch: float  # 1 / (1 − true_f0)


class TintedMetal(Struct):
    """Schlick's curve with a dip near 82° (Hoffman 2019; Kutz, Hašan and Edmondson 2021)."""

    f0: Color
    dip: Color


@inlined
def set_dielectric(curve: TintedDielectric, eta: float, true_f0: float, f0: Color) -> None:
    curve.eta, curve.true_f0, curve.f0 = eta, true_f0, saturate(f0)
    curve.stretch = 1 / max(1 - true_f0, 1e-6)


@inlined
def _stretched(curve: TintedDielectric, reflectance: float) -> Color:
    return lerp(curve.f0, Color(1.0), saturate((reflectance - curve.true_f0) * curve.stretch))


@inlined
def dielectric(curve: TintedDielectric, cosine: float) -> Color:
    return _stretched(curve, fresnel.dielectric(cosine, curve.eta))


@inlined
def mean_dielectric(curve: TintedDielectric) -> Color:
    """Over the hemisphere, by Kulla and Conty's 2017 fits."""
    eta = curve.eta
    if eta < 1:
        return _stretched(curve, 0.997118 + eta * (0.1014 - eta * (0.965241 + eta * 0.130607)))
    return _stretched(curve, (eta - 1) / (4.08567 + 1.00071 * eta))


@inlined
def faded_film_ior(ior: float, thickness: float, fade: float) -> float:
    """A film much thinner than `fade` has the index of the air, and so vanishes."""
    return lerp(1.0, ior, smoothstep(thickness / fade))


@kernel
def filmed_dielectric(p: Closure, curve: TintedDielectric, cosine: float, thickness: float, film_eta: float) -> Color:
    """The tint acts fully on what is as dark as the bare surface, and fades out toward full reflection."""
    if thickness <= THINNEST_FILM or curve.eta**2 <= 1 - cosine**2:
        return dielectric(curve, cosine)
    film = thin_film.reflectance(p, cosine, thickness, film_eta, Color(curve.eta), Color(0.0))
    if curve.true_f0 <= 1e-5:
        return film
    return saturate(film * lerp(Color(1.0), curve.f0 / curve.true_f0, saturate((1 - film) * curve.stretch)))


@inlined
def set_metal(curve: TintedMetal, f0: Color, f82: Color) -> None:
    curve.f0 = f0
    curve.dip = (fresnel.schlick(COS_82, f0) - f82) * (1 / (COS_82 * (1 - COS_82) ** 6))


@inlined
def set_tinted_metal(curve: TintedMetal, f0: Color, edge_tint: Color) -> None:
    set_metal(curve, f0, fresnel.schlick(COS_82, f0) * edge_tint)


@inlined
def metal(curve: TintedMetal, cosine: float) -> Color:
    return saturate(fresnel.schlick(cosine, curve.f0) - curve.dip * (cosine * (1 - cosine) ** 6))


@inlined
def mean_metal(curve: TintedMetal) -> Color:
    return saturate(lerp(curve.f0, Color(1.0), 1 / 21) - curve.dip * (1 / 126))
