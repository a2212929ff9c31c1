"""A table over Rusinkiewicz's half and difference angles, interpolated between the centres of its cells."""

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import RgbSpace
from ...core.lanes import Color, Float4, Vec3
from ...core.language import Ptr, Ref, inlined, kernel
from ...core.maths import clamp, cross, dot, floor, fract, length, lerp, normalize_or, pi, saturate, sqrt
from ...core.memory import Block, zeros
from ...core.warps import turns_of
from ...shading.model import Lobe, Model, parameter
from ...shading.records import Event, spectrum
from ..terms.directions import halfway, sin2
from .incidence import (
    Incidences,
    Measured,
    albedo,
    direction_pdf,
    from_srgb,
    incidence_fields,
    look_from,
    sample_direction,
)

EVEN_SHARE = 0.02  # of the samples, for whatever falls between the points at which the density is tabulated


class Data(Incidences):
    cells: Ptr[Float4]  # red, green, blue and 1; all 0 where there is no data
    phi_h_count: int
    theta_h_count: int
    theta_d_count: int
    phi_d_count: int


class Tabulated(Measured):
    data: Ref[Data] = parameter("Data", None, hidden=True)


def _reflected(cells: Array, phi_v: float, theta_v: Array, x: Array, y: Array) -> Array:
    """f cos θl per unit of the square of half vectors, from the nearest cell."""
    theta_h, phi_h = x**2 * pi / 2, (y - 0.5) * 2 * pi
    toward = np.sin(theta_v) * np.cos(phi_v - phi_h)
    d_x = toward * np.cos(theta_h) - np.cos(theta_v) * np.sin(theta_h)
    d_y = np.sin(theta_v) * np.sin(phi_v - phi_h)
    cos_d = (toward * np.sin(theta_h) + np.cos(theta_v) * np.cos(theta_h)).clip(0, 1)
    cos_l = (2 * cos_d * np.cos(theta_h) - np.cos(theta_v)).clip(0)
    places = (phi_h / (2 * pi) % 1, x, np.arccos(cos_d) / (pi / 2), np.arctan2(d_y, d_x) / pi % 1)
    index = tuple(np.minimum(place * n, n - 1).astype(int) for place, n in zip(places, cells.shape, strict=False))
    return np.asarray(cells[index][..., :3] * (cos_l * 4 * cos_d * 2 * pi**2 * x * np.sin(theta_h))[..., None])


def pack(table: Array, space: RgbSpace) -> Block:
    cells = zeros(table.size // 3 * 4, np.float32).reshape(*table.shape[:-1], 4)
    cells[..., :3], cells[..., 3] = from_srgb(table, space), 1
    cells[(table < 0).any(-1)] = 0
    phis = np.zeros(1) if len(table) == 1 else np.linspace(-pi, pi, 17)
    thetas = np.sin(np.linspace(0, pi / 2, 24 if len(table) == 1 else 10)) * 1.55  # closer toward the horizon
    y, x = np.ogrid[0:1:65j, 0:1:64j]
    light = np.stack([_reflected(cells, phi, thetas[:, None, None], x, y) for phi in phis]).clip(0)
    density = light.mean(-1)
    density += EVEN_SHARE * density.mean((2, 3), keepdims=True)
    return Block(
        Data,
        **incidence_fields(phis, thetas, light[:, :, 1:, 1:].mean((2, 3)), density),
        cells=cells.reshape(-1, 4),
        **dict(zip(("phi_h_count", "theta_h_count", "theta_d_count", "phi_d_count"), table.shape, strict=False)),
    )


@kernel
def prepare(p: Tabulated, v: Vec3) -> None:
    look_from(p, p.data, v)


@inlined
def _along(x: float, count: int) -> tuple[int, int, float]:
    """The cells whose centres lie on either side of `x`, and the share of the second."""
    place = clamp(x * count - 0.5, 0.0, float(count - 1))
    index = min(int(place), count - 1)
    return index, min(index + 1, count - 1), place - index


@inlined
def _around(x: float, count: int) -> tuple[int, int, float]:
    """The same on an axis that closes on itself."""
    place = saturate(fract(x)) * count - 0.5
    index = min(int(floor(place)), count - 1)
    return index if index >= 0 else count - 1, index + 1 if index + 1 < count else 0, place - index


@kernel
def _at_azimuth(data: Data, phi_h: int, theta_h: float, theta_d: float, phi_d: float) -> Float4:
    h0, h1, h_share = _along(theta_h, data.theta_h_count)
    d0, d1, d_share = _along(theta_d, data.theta_d_count)
    p0, p1, p_share = _around(phi_d, data.phi_d_count)
    total = Float4(0.0)
    for k in range(4):
        plane = phi_h * data.theta_h_count + (h1 if k & 2 else h0)
        row = data.cells + (plane * data.theta_d_count + (d1 if k & 1 else d0)) * data.phi_d_count
        share = (h_share if k & 2 else 1 - h_share) * (d_share if k & 1 else 1 - d_share)
        total += share * lerp(row[p0], row[p1], p_share)
    return total


@kernel
def evaluate(p: Tabulated, l: Vec3, v: Vec3) -> Color:
    h, d = halfway(l, v), (l - v) * 0.5
    east = normalize_or(Vec3(-h.y, h.x, 0), Vec3(0, 1, 0))
    sines, cosines = (
        Float4(h.y, sqrt(sin2(h)), length(d), dot(d, east)),
        Float4(h.x, h.z, dot(l, h), dot(d, cross(east, h))),
    )
    turns = turns_of(sines, cosines)
    theta_h, theta_d, phi_d = 2 * sqrt(turns.y), 4 * turns.z, 2 * turns.w
    left, right, share = _around(turns.x, p.data.phi_h_count)
    total = _at_azimuth(p.data, left, theta_h, theta_d, phi_d)
    if right != left:
        total = lerp(total, _at_azimuth(p.data, right, theta_h, theta_d, phi_d), share)
    return spectrum(p.point.context, Vec3(total) / max(total.w, 1e-20))


@kernel
def sample(p: Tabulated, v: Vec3, u: Vec3) -> Vec3:
    return sample_direction(p, p.data, v, u.x, u.y)


@kernel
def pdf(p: Tabulated, l: Vec3, v: Vec3) -> float:
    return direction_pdf(p, p.data, l, v)


MODEL = Model(
    name="GonioTabulated",
    parameters=Tabulated,
    prepare=prepare,
    lobes=(Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf),),
    anisotropic=True,
)
