"""Chooses four wavelengths, evenly spaced in probability (Wilkie et al. 2014, "Hero wavelength spectral sampling").

The spectrum is cut into bins. A line of the scene is a narrow bin with a large chance, so dividing by the density
of this mixture is the balance heuristic between sampling the lines and sampling the continuum.
"""

from collections.abc import Collection

import numpy as np

from ..core.aliases import Array
from ..core.colorimetry import VISIBLE
from ..core.lanes import Color, Packed3, with_lane
from ..core.language import Ptr, Struct, inlined, kernel, outlined
from ..core.maths import fract, lerp, saturate
from ..core.memory import Block
from ..shading.records import Context
from .upsampling import primaries
from .white import GRID, film_response

LINE_WIDTH = 0.125
LINE_APPEAL = 200.0  # an absorption band samples a line as often as this many nanometres of continuum
FAINTEST = 0.02  # of the eye's peak response: the least density within the visible


class Bins(Struct):
    edges: Ptr[float]
    seen: Ptr[float]  # at each edge, the cumulative chance for a ray from the camera
    absorbed: Ptr[float]  # and for light that a surface takes in to give off again
    primaries: Ptr[Packed3]
    response: Ptr[Packed3]
    count: int


def _cumulative(masses: Array) -> Array:
    return (np.append(0, np.cumsum(masses)) / masses.sum()).astype(np.float32)


def pack_bins(lines: Collection[float]) -> Block:
    centres = np.array(sorted(lines), np.float32)
    edges = np.unique(np.concatenate([GRID, centres - LINE_WIDTH / 2, centres + LINE_WIDTH / 2]).astype(np.float32))
    widths = np.diff(edges.astype(float))
    middles = edges[:-1] + widths / 2
    response, is_visible = film_response(middles), middles >= VISIBLE[0]
    on_lines = (abs(middles[:, None] - centres) < LINE_WIDTH / 2).sum(1) * widths / LINE_WIDTH
    strength = np.linalg.norm(response, axis=1)
    seen = np.maximum(strength, FAINTEST * strength.max()) * is_visible * widths
    if (visible_lines := on_lines * is_visible).any():  # they get two of the four lanes
        seen = seen / seen.sum() + visible_lines / visible_lines.sum()
    return Block(
        Bins,
        edges=edges,
        seen=_cumulative(seen),
        absorbed=_cumulative(widths + LINE_APPEAL * on_lines),
        primaries=primaries(middles).astype(np.float32),
        response=np.ascontiguousarray(response, np.float32),
        count=len(widths),
    )


@kernel
def find_bin(bins: Bins, rising: Ptr[float], value: float) -> int:
    """The last bin whose lower edge has no more than `value`."""
    low, count = 0, bins.count
    while count > 1:
        half = count >> 1
        low += half if rising[low + half] <= value else 0
        count -= half
    return low


@outlined
def draw(bins: Bins, chances: Ptr[float], start: float, end: float, u: float, context: Context) -> Color:
    """Sets a context's lanes from a stretch of cumulative chances. Returns the nanometres that each stands for."""
    spans = Color(0.0)
    for lane in range(4):
        chance = min(lerp(start, end, fract(u + 0.25 * lane)), end * (1 - 2.0**-23))
        index = find_bin(bins, chances, chance)
        mass, width = max(chances[index + 1] - chances[index], 1e-12), bins.edges[index + 1] - bins.edges[index]
        wavelength = bins.edges[index] + width * saturate((chance - chances[index]) / mass)
        span = 0.25 * width * (end - start) / mass
        basis, response = bins.primaries[index], bins.response[index] * span
        spans = with_lane(spans, lane, span)
        context.wavelengths = with_lane(context.wavelengths, lane, wavelength)
        context.red = with_lane(context.red, lane, basis.x)
        context.green = with_lane(context.green, lane, basis.y)
        context.blue = with_lane(context.blue, lane, basis.z)
        context.to_red = with_lane(context.to_red, lane, response.x)
        context.to_green = with_lane(context.to_green, lane, response.y)
        context.to_blue = with_lane(context.to_blue, lane, response.z)
    return spans


@inlined
def draw_seen(bins: Bins, u: float, context: Context) -> None:
    draw(bins, bins.seen, 0.0, 1.0, u, context)


@inlined
def draw_between(bins: Bins, shortest: float, longest: float, u: float, context: Context) -> Color:
    first, last = find_bin(bins, bins.edges, shortest), find_bin(bins, bins.edges, longest)
    return draw(bins, bins.absorbed, bins.absorbed[first], bins.absorbed[last + 1], u, context)
