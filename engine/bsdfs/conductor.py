"""A metal, from its complex index of refraction."""

from typing import Any

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import dot, maximum
from ..shading.model import Delta, Lobe, Model, parameter
from ..shading.records import Event
from ..shading.stand_in import Expression, blender, head_on_reflectance
from . import mirror
from .terms import film, finish, fresnel, materials, thin_film
from .terms.directions import halfway

UNMEASURED = -1
GOLD_IOR, GOLD_EXTINCTION = materials.metal_in_rgb("Gold")


class Conductor(finish.Finish):
    ior: Color = parameter(
        "IOR", GOLD_IOR, "η: the real part of the index, for red, green and blue", 0, 100, subtype="VECTOR"
    )
    extinction: Color = parameter(
        "Extinction", GOLD_EXTINCTION, "k: the imaginary part, for red, green and blue", 0, 100, subtype="VECTOR"
    )
    roughness: float = finish.roughness_parameter(0.25)
    film_thickness: float = film.thickness_parameter()
    film_ior: float = film.ior_parameter()
    metal: int = parameter("Metal", UNMEASURED, "Which measured spectra to use in spectral mode", hidden=True)


@kernel
def prepare(p: Conductor, v: Vec3) -> None:
    finish.set_roughness(p, p.roughness)
    if p.metal != UNMEASURED and p.point.context.spectral:
        p.ior, p.extinction = materials.metal_at(p.metal, p.wavelengths)
    scale = 1 / p.outer_ior
    p.ior, p.extinction, p.film_ior = (
        maximum(p.ior, 1e-4) * scale,
        maximum(p.extinction, 0.0) * scale,
        p.film_ior * scale,
    )


@kernel
def f(p: Conductor, cosine: float) -> Color:
    if p.film_thickness > 0:
        return thin_film.reflectance(p, cosine, p.film_thickness, p.film_ior, p.ior, p.extinction)
    return fresnel.conductor(cosine, p.ior, p.extinction)


@kernel
def evaluate(p: Conductor, l: Vec3, v: Vec3) -> Color:
    return f(p, dot(v, halfway(l, v))) * finish.facets(p, l, v)


@kernel
def rough_albedo(p: Conductor, v: Vec3) -> Color:
    return Color(0.0) if p.smooth else maximum(f(p, finish.typical_cosine(p, v)), 1e-3)


@kernel
def smooth_albedo(p: Conductor, v: Vec3) -> Color:
    return f(p, v.z) if p.smooth else Color(0.0)


def stand_in(p: Any) -> Expression:
    return blender(
        "BsdfPrincipled",
        distribution="GGX",
        Metallic=1.0,
        Base_Color=head_on_reflectance(p.ior, p.extinction),
        Roughness=p.roughness,
        Thin_Film_Thickness=p.film_thickness,
        Thin_Film_IOR=p.film_ior,
    )


def measured(number: int, name: str) -> dict[str, Any]:
    ior, extinction = materials.metal_in_rgb(name)
    return {"ior": ior, "extinction": extinction, "metal": number}


MODEL = Model(
    name="GonioConductor",
    label="Conductor",
    group="Physical",
    summary="A smooth or rough metal, coloured by the exact Fresnel equations",
    formula="f = F(η + ik) D G / (4 n·l n·v)",
    remarks="A coloured preset is the measured index at 630, 532 and 465 nm, and in spectral mode the whole measured "
    "spectrum. Light that bounces between facets is left out, so a very rough metal is darker than a real one.",
    source="Born and Wolf 1959, Principles of Optics; "
    "Heitz 2014, Understanding the masking-shadowing function in microfacet-based BRDFs; "
    "Johnson and Christy 1972 and 1974, and Rakić 1995, for the presets",
    parameters=Conductor,
    prepare=prepare,
    lobes=(
        Lobe(Event.GLOSSY | Event.REFLECTION, rough_albedo, evaluate, finish.sample, finish.pdf),
        Delta(Event.REFLECTION, smooth_albedo, mirror.direction),
    ),
    presets={
        **{name: measured(number, name) for number, name in enumerate(materials.METALS)},
        **{
            f"{name} (One Wavelength)": {"ior": (ior,) * 3, "extinction": (k,) * 3}
            for name, (ior, k) in materials.METALS_AT_ONE_WAVELENGTH.items()
        },
    },
    stand_in=stand_in,
)
