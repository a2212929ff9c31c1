"""The declaration of the node that glows with a physical spectrum. It scatters nothing, so it has no lobes."""

from enum import IntEnum
from typing import Any

from ..core.colorimetry import COOLEST, HOTTEST, WAVELENGTH_SCALE
from ..core.lanes import Color
from ..shading.model import LARGEST, Model, parameter
from ..shading.records import Closure
from ..shading.stand_in import Expression, blender
from .white import LONGEST, SHORTEST


class Spectrum(IntEnum):
    BLACKBODY = 1
    LINE = 2


SPECTRA = {
    Spectrum.BLACKBODY: ("Black Body", "The glow of something hot, as bright as white light of the same strength"),
    Spectrum.LINE: ("Single Wavelength", "A laser, a sodium lamp or a black light"),
}


class Emitter(Closure):
    spectrum: Spectrum = parameter("Spectrum", Spectrum.BLACKBODY, "The kind of light", items=SPECTRA)
    temperature: float = parameter(
        "Temperature", 3000.0, "T, in kelvins", COOLEST, HOTTEST, applies=lambda p: p["spectrum"] == Spectrum.BLACKBODY
    )
    wavelength: float = parameter(
        "Wavelength",
        589.0,
        "λ₀, in nanometres; below 380 it is ultraviolet, which only fluorescence and phosphorescence show",
        SHORTEST + 1,
        LONGEST - 1,
        applies=lambda p: p["spectrum"] == Spectrum.LINE,
    )
    color: Color = parameter("Color", (1.0, 1.0, 1.0), "A filter in front of the light")
    strength: float = parameter("Strength", 1.0, "As that of Blender's Emission", 0, LARGEST, slider=(0, 1000))


def stand_in(p: Any) -> Expression:
    if p.spectrum == Spectrum.BLACKBODY:
        return blender("Emission", p.color * blender("Blackbody", p.temperature), p.strength)
    return blender("Emission", p.color * blender("Wavelength", p.wavelength), p.strength / WAVELENGTH_SCALE)


EMITTER = Model(
    name="GonioSpectralEmission",
    label="Spectral Emission",
    group="Special",
    summary="Glows as a black body or at a single wavelength",
    formula="Black body: L ∝ λ⁻⁵ / (exp(hc / λkT) − 1)\nSingle wavelength: L ∝ δ(λ − λ₀)",
    remarks="It works on surfaces, lights and the world. In RGB mode it gives the spectrum's colour. "
    "See [Spectra](spectra.md).",
    source="Planck 1901, Ueber das Gesetz der Energieverteilung im Normalspectrum",
    parameters=Emitter,
    lobes=(),
    stand_in=stand_in,
)
