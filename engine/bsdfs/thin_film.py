"""A film about as thick as a wavelength, whose two reflections interfere: a soap bubble, or oil on a wet road."""

from typing import Any

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..shading.model import Delta, Model, parameter
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, blender, facing, glossy
from . import mirror
from .terms import film, thin_film
from .terms.materials import RGB_WAVELENGTHS


class ThinFilm(Closure):
    film_thickness: float = film.thickness_parameter(400.0)
    film_ior: float = film.ior_parameter()
    base_ior: float = parameter(
        "Base IOR", 1.0, "The index of refraction below the film: 1 for a bubble, 1.33 on water", 1, 10, slider=(1, 3)
    )
    reflected: Color


@kernel
def prepare(p: ThinFilm, v: Vec3) -> None:
    p.reflected = thin_film.reflectance(p, v.z, p.film_thickness, p.film_ior, Color(p.base_ior), Color(0.0))


@kernel
def reflectance(p: ThinFilm, v: Vec3) -> Color:
    return p.reflected


@kernel
def transmittance(p: ThinFilm, v: Vec3) -> Color:
    return 1 - p.reflected


def stand_in(p: Any) -> Expression:
    """Airy's formula in math nodes, at one wavelength a channel, since EEVEE has no thin film."""
    path = 2 * p.film_thickness * (p.film_ior**2 - 1 + (1 - facing()) ** 2) ** 0.5
    beat = blender("VectorMath", path * tuple(2 * pi / nm for nm in RGB_WAVELENGTHS), operation="COSINE")
    top = blender(
        "Fresnel", IOR=p.film_ior + (1 / p.film_ior - p.film_ior) * blender("NewGeometry", output="Backfacing")
    )
    ratio = (p.film_ior - p.base_ior) * (p.film_ior + 1) / ((p.film_ior + p.base_ior) * (p.film_ior - 1))
    swing = top * (1 + ratio * ratio - 1.4 * ratio * beat)  # the fringes fade, as they do over a band of wavelengths
    reflected = swing / ((1 - top) ** 2 + swing)
    return glossy(reflected, 0.0) + blender(
        "MixShader", reflected, p.base if p.has_base else blender("BsdfTransparent")
    )


MODEL = Model(
    name="GonioThinFilm",
    label="Thin Film",
    group="Layers",
    summary="An iridescent film. With no Base it is a soap bubble; Conductor and Dielectric have films of their own",
    formula="R = |r₁₂ + r₂₃ e^iδ|² / |1 + r₁₂ r₂₃ e^iδ|²\nδ = 4π η d cos θt / λ\nThe base gets 1 − R",
    source="Airy 1833; Belcour and Barla 2017, "
    "A practical extension to microfacet theory for the modeling of varying iridescence",
    parameters=ThinFilm,
    prepare=prepare,
    lobes=(Delta(Event.REFLECTION, reflectance, mirror.direction),),
    to_viewer=transmittance,
    clear_base=True,
    presets={"Soap Bubble": {"film_ior": 1.33, "base_ior": 1.0}, "Oil on Water": {"film_ior": 1.5, "base_ior": 1.333}},
    stand_in=stand_in,
)
