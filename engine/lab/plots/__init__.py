"""Plots of one or several BSDFs."""

from collections.abc import Sequence
from typing import Any

from ..bsdf import BSDF
from . import curves, lobes, pictures
from .result import Plot
from .sheet import PALETTE, Options

KINDS = {
    "polar": lobes.polar,
    "albedo": curves.albedo,
    "fresnel": curves.fresnel,
    "slice": pictures.halfway_slice,
    "sphere": pictures.sphere,
    "lobe": lobes.lobe,
    "furnace": pictures.furnace,
}


def plot(bsdfs: BSDF | Sequence[BSDF], kind: str = "polar", **options: Any) -> Plot:
    """The options are `incidence` and `azimuth` in degrees, `log` and `cosine`."""
    subjects = [bsdfs] if isinstance(bsdfs, BSDF) else [*bsdfs]
    if kind not in KINDS:
        raise ValueError(f"there is no plot {kind!r}; there are {', '.join(KINDS)}")
    if not 1 <= len(subjects) <= len(PALETTE):
        raise ValueError(f"a plot shows 1 to {len(PALETTE)} materials, not {len(subjects)}")
    return KINDS[kind](subjects, Options(**options))
