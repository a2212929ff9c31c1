"""Gives what a shader emits the spectrum of a black body or of one line; in RGB mode, its colour."""

import numpy as np

from ..core.colorimetry import (
    COOLEST,
    HOTTEST,
    REC709,
    SECOND_RADIATION_CONSTANT,
    VISIBLE,
    WAVELENGTH_SCALE,
    RgbSpace,
    matching_functions,
)
from ..core.lanes import Color, Real, Vec3, select, with_lane
from ..core.language import inlined
from ..core.maths import clamp, expm1
from ..shading.graph import Effect, Layer, Shader, Value, apply, varies
from ..shading.operations import tables
from ..shading.records import ShadingPoint, spectrum
from .wavelengths import LINE_WIDTH
from .white import LONGEST, SHORTEST, WHITE_LUMINANCE, white_at

TEXTURED_WIDTH = 10.0  # a wavelength that varies cannot be aimed at, so it is a band that paths find by chance
FIRST, STEP, COUNT = VISIBLE[0], 10.0, 41
LUMINOSITY = matching_functions(FIRST + STEP * np.arange(COUNT))[:, 1].round(7).astype(np.float32)


@inlined
def planck(wavelength: Real, kelvins: float) -> Real:
    return (560 / wavelength) ** 5 / expm1(SECOND_RADIATION_CONSTANT / (wavelength * clamp(kelvins, COOLEST, HOTTEST)))


@inlined
def planck_luminance(kelvins: float) -> float:
    total = 0.0
    for index in range(COUNT):
        total += planck(FIRST + STEP * index, kelvins) * LUMINOSITY[index]
    return total * STEP / WHITE_LUMINANCE


@inlined
def heat_filter(point: ShadingPoint, weight: Color, rgb: Vec3, kelvins: float, luminance: float) -> Color:
    context = point.context
    if not context.spectral:
        return weight * spectrum(context, rgb)
    return weight * (planck(context.wavelengths, kelvins) / luminance) / white_at(context.wavelengths)


@inlined
def line_filter(point: ShadingPoint, weight: Color, rgb: Vec3, wavelength: float, width: float) -> Color:
    context = point.context
    if not context.spectral:
        # The film ignores the fourth lane, but lights are chosen by all four: ultraviolet must not count as dark.
        return weight * with_lane(spectrum(context, rgb) / WAVELENGTH_SCALE, 3, 1.0)
    is_on_line = abs(context.wavelengths - clamp(wavelength, SHORTEST + 1, LONGEST - 1)) < width / 2
    return select(is_on_line, weight * WHITE_LUMINANCE / (width * white_at(context.wavelengths)), Color(0.0))


def black_body(shader: Shader, kelvins: Value, space: RgbSpace = REC709) -> Shader:
    """White becomes a black body of the same luminance."""
    rgb = apply(tables.blackbody, tables.blackbody_table(space), kelvins)
    return Layer(Effect(heat_filter, (rgb, kelvins, apply(planck_luminance, kelvins))), shader)


def line(shader: Shader, wavelength: Value, space: RgbSpace = REC709) -> Shader:
    """White becomes one wavelength, with the luminance ȳ(λ)."""
    rgb = apply(tables.wavelength, tables.wavelength_table(space), wavelength)
    return Layer(Effect(line_filter, (rgb, wavelength, TEXTURED_WIDTH if varies(wavelength) else LINE_WIDTH)), shader)
