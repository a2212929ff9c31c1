"""Computes engine/bsdfs/blender/sheen_fits.npy. Needs NumPy and SciPy.

Zeltner, Burley and Chiang's sheen is a slab of upright white fibres (SGGX flakes, Heitz et al. 2015) of unit
thickness and density. Its reflection is solved here by doubling, one azimuthal harmonic at a time, and then
fitted with a linearly transformed cosine under their cubic loss.
"""

from pathlib import Path

import numpy as np
from scipy.interpolate import interp1d
from scipy.optimize import minimize

from gonio.engine.core.aliases import Array

GRID = np.linspace(0, 1, 32).clip(0.01)
EDGES = np.linspace(0, 1, 97) ** 2  # of the bands of cosines that light travels in
COSINES, WIDTHS = (EDGES[1:] + EDGES[:-1]) / 2, np.diff(EDGES)
HARMONICS = np.arange(8)
DOUBLINGS = 30
BINS = 32  # of each angle, for the fit
BIN_EDGES = np.cos(np.linspace(np.pi / 2, 0, BINS + 1)).round(12)
HEIGHTS = np.sin((np.arange(BINS) + 0.5) / BINS * np.pi / 2)[:, None]
AZIMUTHS = (np.arange(BINS) + 0.5) / BINS * np.pi


def scattering(sigma: float, side: int) -> Array:
    """The share of each band that one flake sends into each other, on the same or the opposite side: (m, out, in)."""
    turns = (np.arange(128) + 0.5) / 128 * np.pi
    a, b = side * COSINES[:, None, None], COSINES[None, :, None]
    across, along = 2 - a**2 - b**2 - 2 * np.sqrt((1 - a**2) * (1 - b**2)) * np.cos(turns), (a - b) ** 2
    flakes = ((across + along) / (across + along / sigma**2)) ** 2 / (np.pi * sigma)
    phase = flakes / (4 * np.sqrt(1 - b**2 + (sigma * b) ** 2))
    return np.moveaxis(phase @ np.cos(turns[:, None] * HARMONICS), 2, 0) * WIDTHS[:, None] * 2 * np.pi / len(turns)


def slab_reflection(sigma: float) -> Array:
    back, onward, identity = scattering(sigma, -1), scattering(sigma, 1), np.eye(len(COSINES))
    onward *= 1 - identity
    onward += np.diag(1 - (back[0] + onward[0]).sum(0))  # what is too narrow for the bands stays in its own
    depth = np.sqrt(1 - COSINES**2 + (sigma * COSINES) ** 2) / COSINES / 2**DOUBLINGS
    reflection, transmission = back * depth, identity + (onward - identity) * depth
    for _ in range(DOUBLINGS):
        inside = np.linalg.solve(identity - reflection @ reflection, transmission)
        reflection, transmission = reflection + transmission @ reflection @ inside, transmission @ inside
    return reflection


def misfit(shape: Array, density: Array) -> float:
    squeeze, shear = shape
    x, y = (np.sqrt(1 - HEIGHTS**2) * wave(AZIMUTHS) * squeeze for wave in (np.cos, np.sin))
    fitted = HEIGHTS / np.pi * (squeeze / ((x + shear * HEIGHTS) ** 2 + y**2 + HEIGHTS**2)) ** 2
    return float((abs(fitted - density) ** 3).sum())


def fit_row(roughness: float, guesses: Array) -> Array:
    """Squeeze, shear and albedo at each cosine."""
    bands = interp1d(COSINES, slab_reflection(roughness**2), fill_value="extrapolate")(GRID)
    running = np.pad(bands.cumsum(1), ((0, 0), (1, 0), (0, 0)))
    binned = np.diff(interp1d(EDGES, running, axis=1)(BIN_EDGES), axis=1) / np.diff(BIN_EDGES)[:, None]
    waves = np.where(HARMONICS > 0, 2, 1) * np.cos((np.pi - AZIMUTHS)[:, None] * HARMONICS) / (2 * np.pi)
    row = guesses.copy()
    for index, albedo in enumerate(running[0, -1]):
        row[index, 2] = albedo if albedo > 1e-5 else 0
        if row[index, 2]:
            density = (waves @ binned[..., index]).T / albedo
            row[index, :2] = minimize(misfit, guesses[index, :2], (density,), "Nelder-Mead", tol=1e-4).x
    return row


if __name__ == "__main__":
    rows = [np.tile([1.0, -0.05, 0, 0], (len(GRID), 1))]
    for roughness in GRID[::-1]:
        rows.append(fit_row(roughness, rows[-1] - (0, 0.01, 0, 0)))
    np.save(Path(__file__).parents[1] / "engine/bsdfs/blender/sheen_fits.npy", np.array(rows[:0:-1], np.float16))
