"""Subsurface scattering from measured coefficients: light walks at random under the surface and leaves elsewhere."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import maximum
from ..core.warps import cosine_hemisphere
from ..shading.model import Model, parameter
from ..shading.stand_in import blender
from .terms.subsurface import Walk, lobes, slab_reflectance

MILLIMETRE = 1e-3

# σs′ and σa per millimetre, from the table in Jensen, Marschner, Levoy and Hanrahan 2001.
MEASURED = {
    "Skin": ((0.74, 0.88, 1.01), (0.032, 0.17, 0.48)),
    "Pale Skin": ((1.09, 1.59, 1.79), (0.013, 0.070, 0.145)),
    "Marble": ((2.19, 2.62, 3.00), (0.0021, 0.0041, 0.0071)),
    "Whole Milk": ((2.55, 3.21, 3.77), (0.0011, 0.0024, 0.014)),
    "Skim Milk": ((0.70, 1.22, 1.90), (0.0014, 0.0025, 0.0142)),
    "Cream": ((7.38, 5.47, 3.15), (0.0002, 0.0028, 0.0163)),
    "Apple": ((2.29, 2.39, 1.97), (0.0030, 0.0034, 0.046)),
    "Ketchup": ((0.18, 0.07, 0.03), (0.061, 0.97, 1.45)),
}


class Subsurface(Walk):
    scattering: Color = parameter(
        "Scattering",
        MEASURED["Skin"][0],
        "σs′: the reduced scattering coefficient, per mm",
        high=1e4,
        slider=(0, 10),
        subtype="VECTOR",
    )
    absorption: Color = parameter(
        "Absorption",
        MEASURED["Skin"][1],
        "σa: the absorption coefficient, per mm",
        high=1e4,
        slider=(0, 2),
        subtype="VECTOR",
    )
    scale: float = parameter(
        "Scale", 50.0, "How many times larger than life the object is modelled", low=1e-3, high=1e6, slider=(1, 200)
    )


@kernel
def prepare(p: Subsurface, v: Vec3) -> None:
    extinction = maximum(p.scattering + p.absorption, 1e-12)
    p.extinction, p.single_albedo = extinction / (MILLIMETRE * p.scale), p.scattering / extinction
    p.reflectance, p.mean_cosine = slab_reflectance(p.single_albedo, 0.0), 0.0


@kernel
def enter(p: Subsurface, v: Vec3, u: Vec3) -> Vec3:
    return -cosine_hemisphere(u.x, u.y)


MODEL = Model(
    name="GonioSubsurface",
    label="Subsurface",
    group="Special",
    summary="Skin, marble or milk: light enters a closed mesh and leaves elsewhere. Add a Coat for gloss",
    formula="a random walk with σt = σs′ + σa and albedo σs′ / σt",
    source="Jensen, Marschner, Levoy and Hanrahan 2001, A Practical Model for Subsurface Light Transport",
    parameters=Subsurface,
    prepare=prepare,
    lobes=lobes(enter),
    presets={
        name: {"scattering": scattering, "absorption": absorption}
        for name, (scattering, absorption) in MEASURED.items()
    },
    stand_in=lambda p: blender(
        "SubsurfaceScattering",
        Color=1 - (p.absorption / (p.scattering + p.absorption)) ** 0.3,
        Radius=1 / (p.scattering + p.absorption),
        Scale=p.scale * MILLIMETRE,
    ),
)
