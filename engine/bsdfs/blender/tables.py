"""Precomputed albedos of GGX surfaces, made by tools/facet_tables.py.

The axes are the fourth root of F0, the roughness and the view's cosine. Cycles samples the same grid,
so both engines interpolate alike.
"""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.lanes import Float4, Int4
from ...core.language import Ptr, cast, inlined
from ...core.maths import clamp, lerp, sqrt

SIDE = 16


def load(name: str) -> Any:
    return np.ascontiguousarray(np.load(Path(__file__).with_name(f"{name}.npy")), np.float32)


MIRROR, GLASS = load("mirror_albedos"), load("glass_albedos")


@inlined
def bilinear(corner: Ptr[Float4], row: int, t: Float4) -> Float4:
    return lerp(lerp(corner[0], corner[1], t.x), lerp(corner[row], corner[row + 1], t.x), t.y)


@inlined
def _read(table: Ptr[float], cosine: float, roughness: float, f0: float) -> Float4:
    place = clamp(Float4(cosine, roughness, sqrt(sqrt(f0)), 0) * (SIDE - 1), 0.0, SIDE - 1.0001)
    cell = Int4(place)
    t = place - Float4(cell)
    corner = cast(Ptr[Float4], table) + (cell.x + SIDE * (cell.y + SIDE * cell.z))
    return lerp(bilinear(corner, SIDE, t), bilinear(corner + SIDE * SIDE, SIDE, t), t.z)


@inlined
def mirror_albedos(cosine: float, roughness: float, f0: float) -> tuple[float, float, float, float]:
    """The albedo of white facets and its mean; then how far from F0 toward 1 a dielectric's and Schlick's F lie."""
    found = _read(MIRROR, cosine, roughness, f0)
    return found.x, found.y, found.z, found.w


@inlined
def glass_albedos(cosine: float, roughness: float, f0: float, leaving: bool) -> tuple[float, float]:
    """The light that clear facets reflect or refract in one step, and its mean."""
    found = _read(GLASS, cosine, roughness, f0)
    return (found.z, found.w) if leaving else (found.x, found.y)
