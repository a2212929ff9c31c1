"""A matte paint with a dye that absorbs one band of the spectrum and gives it off in a band of longer wavelengths."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..shading.model import Model, parameter
from ..shading.stand_in import matte
from ..spectra.white import LONGEST, SHORTEST, white_at
from . import lambert
from .terms import reemission
from .terms.reemission import band_area, band_height

LEAST_SHIFT = 10.0  # nanometres between the peaks


class Fluorescent(reemission.Reemitter):
    color: Color = parameter("Color", (0.8, 0.8, 0.8), "ρ: the reflectance for the light that the dye leaves")
    absorption: float = parameter("Absorption", 0.9, "The share of the light that the dye takes at its peak")
    absorption_peak: float = parameter(
        "Absorption Peak", 400.0, "The wavelength that excites the dye most, in nanometres", SHORTEST, LONGEST
    )
    absorption_width: float = parameter(
        "Absorption Width", 100.0, "The band's width at half its height, in nanometres", 5, 300
    )
    emission_peak: float = parameter(
        "Emission Peak", 530.0, "The wavelength of the glow; at least 10 nm past the absorption's peak", 400, LONGEST
    )
    emission_width: float = parameter("Emission Width", 50.0, "The width of the glow's band, in nanometres", 5, 300)
    quantum_yield: float = parameter("Quantum Yield", 0.9, "Q: the photons given off for each that is absorbed")
    glow: Color


@kernel
def prepare(p: Fluorescent, v: Vec3) -> None:
    p.glow, p.delay = Color(0.0), 0.0
    if not (p.point.context.spectral and p.point.context.walks):
        return
    # The sides that face each other are steepened until the bands no longer overlap, so light only moves toward red.
    shift = max(p.emission_peak - p.absorption_peak, LEAST_SHIFT)
    inner = min(shift / (p.absorption_width + p.emission_width), 1.0)
    p.band = p.absorption_peak + Vec3(-1, 0, inner) * p.absorption_width
    emitted = p.absorption_peak + shift + Vec3(-inner, 0, 1) * p.emission_width
    photons = p.quantum_yield * p.absorption * band_area(p.band)
    energy = p.absorption_peak / p.wavelengths  # the integrator multiplies it by λi over the peak
    p.glow = photons * energy * band_height(emitted, p.wavelengths) / (band_area(emitted) * white_at(p.wavelengths))
    p.color *= 1 - p.absorption * band_height(p.band, p.wavelengths)


@kernel
def glow(p: Fluorescent, v: Vec3) -> Color:
    return p.glow


def _dye(absorbed: float, absorbed_width: float, emitted: float, width: float, share: float) -> dict[str, float]:
    peaks = {"absorption_peak": absorbed, "emission_peak": emitted}
    return peaks | {"absorption_width": absorbed_width, "emission_width": width, "quantum_yield": share}


MODEL = Model(
    name="GonioFluorescent",
    label="Fluorescent",
    group="Special",
    summary="Highlighter ink or whitened paper, which turns short wavelengths into longer ones",
    formula="f(λi → λo) = [ρ (1 − a(λi)) δ(λi − λo) + Q a(λi) e(λo) λi / λo] / π",
    remarks="`a` is the absorption band and `e` the emission band, whose area is 1. It needs spectral mode and the "
    "path tracer; elsewhere it is Lambert with its Color, and a warning says so. See [Spectra](spectra.md).",
    source="Glassner 1994, A model for fluorescence and phosphorescence; "
    "Jung, Hanika, Marschner and Dachsbacher 2018, A simple diffuse fluorescent BBRRDF model",
    parameters=Fluorescent,
    prepare=prepare,
    lobes=(*lambert.MODEL.lobes, reemission.lobe(glow)),
    presets={"Quinine": _dye(350, 55, 450, 95, 0.55), "Fluorescein": _dye(490, 40, 515, 40, 0.92)},
    stand_in=lambda p: matte(p.color),
)
