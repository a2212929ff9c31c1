"""Functions that are looked up in a table: ramps, curves, and the colours of heat and of wavelengths."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ...core.aliases import Array
from ...core.colorimetry import COOLEST, HOTTEST, VISIBLE, WAVELENGTH_SCALE, RgbSpace, blackbody_xyz, matching_functions
from ...core.lanes import Float4, Vec3
from ...core.language import Ptr, inlined
from ...core.maths import clamp, lerp, maximum, saturate
from ...core.memory import zeros

STEPS = 256  # as in Cycles, where it decides the edges of a constant ramp
PLACES = np.linspace(0, 1, STEPS + 1)
SHORTEST, LONGEST = VISIBLE


def table(rows: ArrayLike) -> Array:
    """From up to four values at each of `PLACES`."""
    values = np.nan_to_num(np.asarray(rows, np.float32)).reshape(STEPS + 1, -1)
    result = zeros(4 * (STEPS + 1), np.float32).reshape(-1, 4)
    result[:, : values.shape[1]] = values
    return result


@inlined
def _interpolate(rows: Ptr[Float4], x: float) -> Float4:
    """Outside 0..1 it continues in a straight line."""
    index = int(clamp(x * STEPS, 0.0, STEPS - 1.0))
    return lerp(rows[index], rows[index + 1], x * STEPS - index)


@inlined
def ramp(rows: Ptr[Float4], x: float, smooth: bool) -> tuple[Vec3, float]:
    color = _interpolate(rows, saturate(x)) if smooth else rows[int(saturate(x) * STEPS)]
    return Vec3(color), color.w


@inlined
def curve(rows: Ptr[Float4], x: float, factor: float, start: float, scale: float, extends: bool) -> float:
    place = (x - start) * scale
    return lerp(x, _interpolate(rows, place if extends else saturate(place)).x, factor)


@inlined
def curves(rows: Ptr[Float4], v: Vec3, factor: float, start: float, scale: float, extends: bool) -> Vec3:
    place = (v - start) * scale
    place = place if extends else saturate(place)
    mapped = Vec3(_interpolate(rows, place.x).x, _interpolate(rows, place.y).y, _interpolate(rows, place.z).z)
    return lerp(v, mapped, factor)


@cache
def blackbody_table(space: RgbSpace) -> Array:
    """Evenly spaced in 1 / T, along which the colour changes most evenly."""
    return table(space.from_xyz(blackbody_xyz(1 / (1 / HOTTEST + PLACES * (1 / COOLEST - 1 / HOTTEST)))))


@inlined
def blackbody(rows: Ptr[Float4], kelvins: float) -> Vec3:
    place = (1 / clamp(kelvins, COOLEST, HOTTEST) - 1 / HOTTEST) * (1 / (1 / COOLEST - 1 / HOTTEST))
    return maximum(Vec3(_interpolate(rows, place)), 0.0)


@cache
def wavelength_table(space: RgbSpace) -> Array:
    return table(space.from_xyz(matching_functions(SHORTEST + PLACES * (LONGEST - SHORTEST))) * WAVELENGTH_SCALE)


@inlined
def wavelength(rows: Ptr[Float4], nanometres: float) -> Vec3:
    place = (nanometres - SHORTEST) * (1 / (LONGEST - SHORTEST))
    return maximum(Vec3(_interpolate(rows, place)), 0.0) if 0 <= place < 1 else Vec3(0.0)
