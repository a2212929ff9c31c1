"""Physical spectra, for the Spectral Emission node and for a light's own setting."""

from typing import Any

from ....engine.shading.graph import Shader, Value
from ....engine.spectra import sources
from ....engine.spectra.emitter import Spectrum
from .working_space import working_space


def with_spectrum(shader: Shader, spectrum: Spectrum, temperature: Value, wavelength: Value) -> Shader:
    if spectrum == Spectrum.LINE:
        return sources.line(shader, wavelength, working_space())
    return sources.black_body(shader, temperature, working_space())


def spectrum_of(light: Any) -> Spectrum | None:
    return Spectrum.__members__.get(light.gonio.spectrum)
