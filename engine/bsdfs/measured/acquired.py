"""Dupuy and Jakob 2018, "An adaptive parameterization for efficient material acquisition and rendering".

f cos θl = value(s) D(h) / 4σ(v), where s is the pair of uniform numbers that the visible normals' warp takes to h.
"""

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import REC709, VISIBLE, RgbSpace, matching_functions, planck
from ...core.lanes import Color, Packed3, Vec3, with_lane
from ...core.language import Ptr, Ref, kernel, outlined
from ...core.maths import lerp, safe_divide
from ...core.memory import Block
from ...formats.rgl import Acquisition
from ...shading.model import Lobe, Model, parameter
from ...shading.records import Event, spectrum
from ..terms.directions import halfway
from .densities import Grid, bracket, cell, density_at, interpolate, pack_density, pack_grid, unwarp, warp
from .incidence import (
    Incidences,
    Measured,
    albedo,
    direction_pdf,
    from_srgb,
    incidence_fields,
    look_from,
    on_square,
    sample_direction,
)

DAYLIGHT = 6504  # kelvins


class Data(Incidences):
    ndf: Grid
    sigma: Grid
    luminance: Grid
    colors: Ptr[Packed3]  # (slice, y, x), as wide and high as `spectra`
    spectra: Grid  # (slice and wavelength, y, x)
    wavelengths: Ptr[float]
    wavelength_count: int  # 0 in an RGB file
    has_jacobian: bool


class Acquired(Measured):
    data: Ref[Data] = parameter("Data", None, hidden=True)
    projected_area: float


def _channel_colors(wavelengths: Array) -> Array:
    """The sRGB that each channel adds in daylight, scaled so that a flat spectrum is grey."""
    fine = np.linspace(*VISIBLE, 401)
    light = REC709.from_xyz(matching_functions(fine) * planck(fine, DAYLIGHT)[:, None])
    place = np.interp(fine, wavelengths, np.arange(len(wavelengths)))
    below, colors = place.astype(int), np.zeros((len(wavelengths) + 1, 3))
    np.add.at(colors, below, light * (1 - place % 1)[:, None])
    np.add.at(colors, below + 1, light * (place % 1)[:, None])
    return (colors[:-1] / light.sum(0)).astype(np.float32)


def pack(found: Acquisition, space: RgbSpace) -> Block:
    colors = np.moveaxis(found.values, 2, -1)
    if found.wavelengths is not None:
        colors = colors @ _channel_colors(found.wavelengths)
    colors = np.ascontiguousarray(from_srgb(colors, space), np.float32)
    luminance = found.luminance.clip(0)
    return Block(
        Data,
        **incidence_fields(found.phi_i, found.theta_i, colors.mean((2, 3)), found.vndf),
        symmetry=found.symmetry,
        ndf=pack_grid(found.ndf),
        sigma=pack_grid(found.sigma),
        luminance=pack_density(luminance + 1e-3 * luminance.mean((2, 3), keepdims=True)),  # so that none is missed
        colors=colors,
        spectra=pack_grid(found.values),
        wavelengths=found.wavelengths,
        wavelength_count=0 if found.wavelengths is None else len(found.wavelengths),
        has_jacobian=found.has_jacobian,
    )


@kernel
def prepare(p: Acquired, v: Vec3) -> None:
    x, y = look_from(p, p.data, v)
    p.projected_area = interpolate(p.data.sigma, 0, x, y)


@kernel
def _color_at(p: Acquired, x: float, y: float) -> Color:
    grid, total = p.data.spectra, Vec3(0.0)
    column, across = cell(x, grid.width)
    row, down = cell(y, grid.height)
    for k in range(p.slices.count):
        near = p.data.colors + (p.slices.numbers[k] * grid.stride + row * grid.width + column)
        far = near + grid.width
        total += p.slices.shares[k] * lerp(lerp(near[0], near[1], across), lerp(far[0], far[1], across), down)
    return spectrum(p.point.context, total)


@outlined
def _spectrum_at(p: Acquired, x: float, y: float) -> Color:
    data, result = p.data, Color(0.0)
    for lane in range(4):
        shorter, longer, t = bracket(data.wavelengths, data.wavelength_count, p.wavelengths[lane])
        total = 0.0
        for k in range(p.slices.count):
            first = p.slices.numbers[k] * data.wavelength_count
            a, b = interpolate(data.spectra, first + shorter, x, y), interpolate(data.spectra, first + longer, x, y)
            total += p.slices.shares[k] * lerp(a, b, t)
        result = with_lane(result, lane, total)
    return result


@kernel
def evaluate(p: Acquired, l: Vec3, v: Vec3) -> Color:
    data = p.data
    x, y = on_square(p, halfway(l, v))
    s, t = unwarp(data.normals, p.slices, x, y)
    value = _spectrum_at(p, s, t) if data.wavelength_count > 0 and p.point.context.spectral else _color_at(p, s, t)
    jacobian = safe_divide(interpolate(data.ndf, 0, x, y), 4 * p.projected_area) if data.has_jacobian else 1.0
    return value * (jacobian / l.z)


@kernel
def sample(p: Acquired, v: Vec3, u: Vec3) -> Vec3:
    s, t = warp(p.data.luminance, p.slices, u.x, u.y)
    return sample_direction(p, p.data, v, s, t)


@kernel
def pdf(p: Acquired, l: Vec3, v: Vec3) -> float:
    x, y = on_square(p, halfway(l, v))
    s, t = unwarp(p.data.normals, p.slices, x, y)
    return direction_pdf(p, p.data, l, v) * density_at(p.data.luminance, p.slices, s, t)


MODEL = Model(
    name="GonioAcquired",
    parameters=Acquired,
    prepare=prepare,
    lobes=(Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf),),
    anisotropic=True,
)
