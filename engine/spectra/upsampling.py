"""Spectra for RGB colours: a sum of three smooth primaries that are positive and add up to one everywhere.

A reflectance so stays within 0..1, and under white light has its own colour again (Mallett and Yuksel 2019,
"Spectral primary decomposition for rendering with sRGB reflectance"). Here the primaries are the softmax of
two parabolas and zero, whose six coefficients meet the six conditions of that round trip.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from .white import MIDDLES, film_response

FIRST_GUESS = (-6.5, 4.6, 20.0, -4.1, -3.1, 12.3)


def _softmax(wavelengths: ArrayLike, coefficients: Array) -> Array:
    powers = np.tanh((np.asarray(wavelengths, float)[..., None] - 540) / 100) ** np.arange(3)  # level at both ends
    shares = np.exp(powers @ np.stack([coefficients[:3], np.zeros(3), coefficients[3:]], 1))
    return shares / shares.sum(-1, keepdims=True)


@cache
def _coefficients() -> Array:
    """By Newton's method."""
    response, found, step = film_response(MIDDLES).T, np.array(FIRST_GUESS), 1e-6

    def error(coefficients: Array) -> Array:
        return (response @ _softmax(MIDDLES, coefficients) - np.eye(3))[:, ::2].ravel()

    for _ in range(6):
        slopes = np.stack([error(found + nudge) - error(found) for nudge in step * np.eye(6)], 1) / step
        found = found - np.linalg.solve(slopes, error(found))
    return found


def primaries(wavelengths: ArrayLike) -> Array:
    """Red, green and blue at each wavelength, along a new last axis."""
    return _softmax(wavelengths, _coefficients())
