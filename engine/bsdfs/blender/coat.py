"""The Principled BSDF's coat: a dielectric that dims and tints what lies below by the angle of view."""

from ...core.lanes import Color, Vec3, any_lane, lane_max
from ...core.language import inlined
from ...core.maths import lerp, maximum, saturate
from ...shading.model import LARGEST, Model, parameter
from ..terms import fresnel
from .facets import Facets, compensate, reflection, set_widths
from .reflectances import TintedDielectric, mean_dielectric, set_dielectric
from .tables import mirror_albedos


class Coat(Facets):
    amount: float = parameter("Weight", 1.0, high=LARGEST)
    ior: float = parameter("IOR", 1.5, low=1, high=1e3)
    tint: Color = parameter("Tint", 1.0, high=LARGEST)
    curve: TintedDielectric
    gain: Color


@inlined
def prepare(p: Coat, v: Vec3) -> None:
    set_widths(p)
    f0 = fresnel.normal_reflectance(p.ior)
    set_dielectric(p.curve, p.ior, f0, Color(f0))
    albedo, mean_albedo, rise, _ = mirror_albedos(v.z, p.roughness, f0)
    gain, kept = compensate(p, albedo, mean_albedo, mean_dielectric(p.curve))
    p.gain, p.reflected = p.amount * gain, p.amount * kept * lerp(f0, 1.0, rise)


@inlined
def reflectance(p: Coat, cosine: float) -> Color:
    return p.gain * fresnel.dielectric(cosine, p.ior)


@inlined
def to_viewer(p: Coat, v: Vec3) -> Color:
    """The tint is that of a view straight down; a slanted one crosses more of the coat."""
    below = Color(saturate(1 - lane_max(p.reflected)))
    if any_lane(p.tint != 1):
        tint = p.tint ** (1 / max(fresnel.refracted_cosine(v.z, p.ior), 1e-3))
        return below * maximum(lerp(Color(1.0), tint, p.amount), 0.0)
    return below


COAT = Model(name="Coat", parameters=Coat, prepare=prepare, lobes=reflection(reflectance), to_viewer=to_viewer)
