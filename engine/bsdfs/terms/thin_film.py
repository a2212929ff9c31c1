"""Interference in a film, about as thick as a wavelength, on a dielectric or a conductor.

At one wavelength this is Airy's formula. For RGB it is summed as a Fourier series, each term of which is
integrated over the spectrum ahead of time (Belcour and Barla 2017, "A practical extension to microfacet
theory for the modeling of varying iridescence").
"""

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import REC709, VISIBLE, matching_functions
from ...core.lanes import Color
from ...core.language import Ptr, cast, inlined, kernel, outlined
from ...core.maths import clamp, cos, lerp, maximum, pi, saturate, sin, sqrt
from ...shading.records import Closure
from .fresnel import TINY, complex_root

PATH_STEP = 16.0  # nanometres of optical path between the table's rows
ROWS = 512  # beyond the last, the fringes are too fine for the eye
ORDERS = 3


def _fringes() -> Array:
    """For each optical path, the mean cosine and sine of its phase as each channel sees them: (ROWS, 2, 4)."""
    nm = np.linspace(*VISIBLE, 201)
    channels = REC709.from_xyz(matching_functions(nm)).T[[0, 1, 2, 1]]
    phases = 2 * pi * PATH_STEP * np.arange(ROWS)[:, None] / nm
    table = np.stack([np.cos(phases), np.sin(phases)], 1) @ channels.T / channels.sum(1)
    table[-1] = 0
    return np.ascontiguousarray(table.round(6), np.float32)


FRINGES = _fringes()


@inlined
def _fringe(path: float) -> tuple[Color, Color]:
    place = clamp(path / PATH_STEP, 0.0, ROWS - 1.001)
    row, t = cast(Ptr[Color], FRINGES) + 2 * int(place), place - int(place)
    return lerp(row[0], row[2], t), lerp(row[1], row[3], t)


@inlined
def _amplitude(a: Color, b: Color, c: Color, d: Color) -> tuple[Color, Color]:
    """Fresnel's (x − y) / (x + y), for x = a + ib and y = c + id."""
    scale = 1 / maximum((a + c) ** 2 + (b + d) ** 2, TINY**2)
    return (a**2 + b**2 - c**2 - d**2) * scale, 2 * (b * c - a * d) * scale


@kernel
def _airy(p: Closure, top: float, real: Color, imaginary: Color, path: float) -> Color:
    """|r₁₂ + r₂₃ e^iδ|² / |1 + r₁₂ r₂₃ e^iδ|², with r₁₂ = `top`, r₂₃ = `real` + i `imaginary`, δ = 2π `path` / λ."""
    upper, lower = top**2, real**2 + imaginary**2
    if p.point.context.spectral:
        delta = 2 * pi * path / p.wavelengths
        beat = 2 * top * (real * cos(delta) - imaginary * sin(delta))
        return (upper + lower + beat) / maximum(1 + upper * lower + beat, TINY)
    returned = (1 - upper) ** 2 * lower / maximum(1 - upper * lower, TINY)
    total = upper + returned
    x, y = 2 * (returned - (1 - upper)), Color(0.0)
    for order in range(1, ORDERS + 1):
        x, y = -top * (x * real - y * imaginary), -top * (x * imaginary + y * real)
        cosine, sine = _fringe(order * path)
        total += x * cosine - y * sine
    return total


@outlined
def reflectance(p: Closure, cos_i: float, thickness: float, film_eta: float, eta: Color, k: Color) -> Color:
    """Of a film, `thickness` nanometres thick, on a base of index η + ik. Indices are relative to the viewer's side."""
    cos_i = max(cos_i, TINY)
    sin2_i, film2 = 1 - cos_i**2, film_eta**2
    if film2 <= sin2_i:
        return Color(1.0)
    film = sqrt(film2 - sin2_i)  # the index times cos θ, in the film
    a, b = eta**2 - k**2, 2 * eta * k
    u, v = complex_root(a - sin2_i, b)  # and in the base
    path = 2 * thickness * film
    real, imaginary = _amplitude(Color(film), Color(0.0), u, v)
    across = _airy(p, (cos_i - film) / (cos_i + film), real, imaginary, path)
    real, imaginary = _amplitude(a * film, b * film, film2 * u, film2 * v)
    along = _airy(p, (film2 * cos_i - film) / (film2 * cos_i + film), real, imaginary, path)
    return saturate((across + along) * 0.5)
