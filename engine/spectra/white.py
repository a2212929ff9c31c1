"""The spectrum of RGB white. In spectral mode a lane holds light relative to it, so that white is 1 in every lane.

It is a black body of 6504 K without the ultraviolet, tilted a little to have exactly the colour of D65.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from ..core.colorimetry import REC709, VISIBLE, matching_functions, planck
from ..core.lanes import Color
from ..core.language import inlined, kernel
from ..core.maths import clamp, lerp

SHORTEST, LONGEST = 300.0, VISIBLE[1]
GRID = np.arange(SHORTEST, LONGEST + 1)
MIDDLES = GRID[:-1] + 0.5
ULTRAVIOLET_SHARE = 1e-4  # not zero, since other light is divided by it


def seen(wavelengths: ArrayLike) -> Array:
    """The RGB colour of each wavelength, which is outside the gamut. Ultraviolet is black."""
    return REC709.from_xyz(matching_functions(wavelengths)) * (np.asarray(wavelengths) >= VISIBLE[0])[..., None]


def _white() -> tuple[Array, float]:
    glow = planck(GRID, 6504) / planck(560, 6504) * (1 / (1 + np.exp((392 - GRID) / 3)) + ULTRAVIOLET_SHARE)
    terms = glow[:, None] * ((GRID[:, None] - 560) / 200) ** np.arange(3)
    amounts = np.linalg.solve(seen(MIDDLES).T @ (terms[:-1] + terms[1:]) / 2, np.ones(3))
    return (terms @ amounts / amounts[0]).round(8).astype(np.float32), round(float(1 / amounts[0]), 4)


# The luminance is ∫ white ȳ dλ: a watt at 555 nm is as bright as a watt of RGB white.
WHITE, WHITE_LUMINANCE = _white()


@kernel
def _white_at(wavelength: float) -> float:
    place = clamp(wavelength - SHORTEST, 0.0, LONGEST - SHORTEST - 0.001)
    return lerp(WHITE[int(place)], WHITE[int(place) + 1], place - int(place))


@inlined
def white_at(wavelengths: Color) -> Color:
    return Color(_white_at(wavelengths.x), _white_at(wavelengths.y), _white_at(wavelengths.z), _white_at(wavelengths.w))


def film_response(wavelengths: ArrayLike) -> Array:
    """What a lane of 1 adds to red, green and blue, per nanometre."""
    return seen(wavelengths) * np.interp(np.asarray(wavelengths, float), GRID, WHITE)[..., None] / WHITE_LUMINANCE
