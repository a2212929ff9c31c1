"""A BRDF as a double series of spherical harmonics: f(l, v) = Σ Cij Yi(l) Yj(v).

Westin, Arvo and Torrance 1992, "Predicting reflectance functions from complex surfaces". Over a hemisphere the
harmonics that are even in z are enough, and they do not ring at the horizon.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from .bsdf import BSDF
from .directions import direction, even_numbers
from .likeness import Likeness

HIGHEST_ORDER = 20
PEAK = 1.0  # 1/sr: what is below is integrated on a grid, and what rises above it by the BSDF's own samples
PEAK_SAMPLES = 512


def basis(order: int, w: Array) -> Array:
    """The real harmonics with n ≤ order and n + m even, at unit vectors (..., 3), as (..., count)."""
    x, y, z = np.moveaxis(w, -1, 0)
    found, around, diagonal = {}, np.ones_like(x + 1j * y), (4 * np.pi) ** -0.5
    for m in range(order + 1):
        below, legendre = np.zeros_like(z), np.full_like(z, diagonal)  # normalised, and without its factor sin^m θ
        for n in range(m, order + 1):
            if (n + m) % 2 == 0:
                found[n, -m] = legendre * around.imag * 2**0.5
                found[n, m] = legendre * around.real * (2**0.5 if m else 1)
            gain = ((4 * (n + 1) ** 2 - 1) / ((n + 1) ** 2 - m**2)) ** 0.5
            below, legendre = legendre, gain * (z * legendre - abs((n**2 - m**2) / (4 * n**2 - 1)) ** 0.5 * below)
        around, diagonal = around * (x + 1j * y), diagonal * (1 + 1 / (2 * m + 2)) ** 0.5
    return np.moveaxis(np.array([found[key] for key in sorted(found)]), 0, -1)


def _quadrature(rings: int, spokes: int) -> tuple[Array, Array]:
    """Directions and weights for integrals with the cosine, by Gauss and Legendre."""
    nodes, weights = np.polynomial.legendre.leggauss(rings)
    z = (nodes + 1) / 2
    w = direction(np.arccos(z)[:, None], (np.arange(spokes) + 0.5) * 2 * np.pi / spokes)
    return w.reshape(-1, 3), np.repeat(weights * z * np.pi / spokes, spokes)


@dataclass(frozen=True)
class Harmonics:
    label: str
    order: int
    coefficients: Array  # (count, count, 3): by the light's harmonic, the viewer's and the channel
    error: float  # the same figure as a fit's

    def evaluate(self, l: ArrayLike, v: ArrayLike) -> Array:
        """The series at unit vectors above the surface. Where it rings it may be negative."""
        return _series(self.order, self.coefficients, np.asarray(l), np.asarray(v))


def _series(order: int, coefficients: Array, l: Array, v: Array) -> Array:
    by_view = np.tensordot(basis(order, l), coefficients, 1)
    return np.asarray((basis(order, v)[..., None, :] @ by_view)[..., 0, :])


def harmonics(bsdf: BSDF, order: int) -> Harmonics:
    """The series that is closest to the reflection in ∫∫ (f − series)² cos θl cos θv. It keeps the mean albedo."""
    if order not in range(HIGHEST_ORDER + 1):
        raise ValueError(f"the order is a whole number from 0 to {HIGHEST_ORDER}, not {order}")
    likeness = Likeness(bsdf)
    views, view_weights = _quadrature(order + 6, 2 * order + 7)
    lights, light_weights = _quadrature(order + 14, 2 * order + 32)
    of_lights, of_views = basis(order, lights), basis(order, views)
    weighted, u, moments = of_lights.T * light_weights, even_numbers(PEAK_SAMPLES), []
    for v in views:
        found = bsdf.sample(v, u)
        l, is_smooth = found.direction, ~found.singular[:, None]
        peaks = np.maximum(found.weight - is_smooth * PEAK * l[:, 2:] / np.maximum(found.pdf, 1e-20)[:, None], 0)
        rise = (l[:, 2] > 0) & peaks.any(-1)
        moment = weighted @ np.minimum(bsdf.evaluate(lights, v), PEAK)
        moments.append(moment + basis(order, l[rise]).T @ peaks[rise] / PEAK_SAMPLES if rise.any() else moment)
    inverse = np.linalg.inv(weighted @ of_lights)  # under the cosine the harmonics are not orthogonal
    by_view = inverse @ (of_views.T * view_weights)
    coefficients = np.moveaxis(inverse @ np.transpose(moments, (2, 1, 0)) @ by_view.T, 0, -1)
    error = likeness.error(_series(order, coefficients, likeness.l, likeness.v))
    return Harmonics(f"{bsdf.label}, order {order}", order, np.ascontiguousarray(coefficients), error)
