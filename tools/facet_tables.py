"""Computes the albedo tables of GGX surfaces in engine/bsdfs/blender/. Run it with any Python that has NumPy."""

from pathlib import Path

import numpy as np

from gonio.engine.core.aliases import Array

FOLDER = Path(__file__).parents[1] / "engine" / "bsdfs" / "blender"
GRID = np.linspace(0, 1, 16).clip(1e-4)
SAMPLES = 4181  # a Fibonacci lattice
U = (np.arange(SAMPLES) + 0.5) / SAMPLES
ANGLES = 2 * np.pi * (np.arange(SAMPLES) * 2584 % SAMPLES + 0.5) / SAMPLES
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
COSINES = np.concatenate([GRID, (NODES + 1) / 2])[:, None]  # the table's, then those to average over


def visible_facets(alpha: float) -> tuple[Array, Array]:
    """v·h and n·h of the normals seen from each of the cosines."""
    sines = np.sqrt(1 - COSINES**2)
    stretch = np.hypot(alpha * sines, COSINES)
    z = 1 - U * (1 + COSINES / stretch)
    radius = np.sqrt(1 - z**2)
    x, y = alpha * (radius * np.cos(ANGLES) + alpha * sines / stretch), alpha * radius * np.sin(ANGLES)
    z = z + COSINES / stretch
    size = np.sqrt(x**2 + y**2 + z**2)
    return (x * sines + z * COSINES) / size, z / size


def escaping(alpha: float, height: Array) -> Array:
    """G(l, v) / G₁(v) for directions at a height above the side that they must leave by."""
    masked_v, masked_l = (np.sqrt(1 + alpha**2 * (1 / np.maximum(z, 1e-9) ** 2 - 1)) for z in (COSINES, height))
    return (height > 0) * (1 + masked_v) / (masked_v + masked_l)


def fresnel(cos_i: Array, eta: float) -> tuple[Array, Array]:
    """The reflectance and cos θt."""
    cos_t = np.sqrt(np.maximum(1 - (1 - cos_i**2) / eta**2, 0))
    s, p = (cos_i - eta * cos_t) / (cos_i + eta * cos_t), (eta * cos_i - cos_t) / (eta * cos_i + cos_t)
    return (s**2 + p**2) / 2, cos_t


def with_mean(samples: Array) -> list[Array]:
    """The albedo at each of the table's cosines, and its mean over the hemisphere."""
    albedo = samples.mean(1)
    return [albedo[: len(GRID)], np.full(len(GRID), albedo[len(GRID) :] @ (WEIGHTS * (NODES + 1) / 2))]


def cells(roughness: float, f0: float) -> tuple[Array, Array]:
    alpha, eta = roughness**2, (1 + f0**0.5) / (1 - f0**0.5)
    cos_i, facing = visible_facets(alpha)
    height = 2 * cos_i * facing - COSINES
    reflected = escaping(alpha, height)
    rises = np.clip((fresnel(cos_i, eta)[0] - f0) / (1 - f0), 0, 1), (1 - cos_i) ** 5
    mirror = with_mean(reflected) + [with_mean(rise * (height > 0))[0] for rise in rises]
    glass = []
    for ratio in (eta, 1 / eta):
        share, cos_t = fresnel(cos_i, ratio)
        # Cycles counts a refraction as escaping even where a steep facet sends it back up.
        depth = abs(COSINES / ratio - (cos_i / ratio - cos_t) * facing)
        glass += with_mean(share * reflected + (1 - share) * escaping(alpha, depth))
    return np.stack(mirror, 1), np.stack(glass, 1)


if __name__ == "__main__":
    tables = np.array([[cells(roughness, min(root, 0.99) ** 4) for roughness in GRID] for root in GRID], np.float16)
    np.save(FOLDER / "mirror_albedos.npy", tables[:, :, 0])
    np.save(FOLDER / "glass_albedos.npy", tables[:, :, 1])
