"""What both kinds of measurement share: for each incident direction, an albedo and a density of half vectors.

A half vector lies on the unit square at x = √(2θ/π), y = φ/2π + ½. If the material is isotropic, φ counts from the
viewer's azimuth.
"""

from typing import Any

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import REC709, RgbSpace
from ...core.frames import reflect
from ...core.lanes import Color, Float4, Packed3, Vec3
from ...core.language import Ptr, Struct, inlined, kernel
from ...core.maths import copysign, dot, fract, pi, sqrt
from ...core.warps import on_circle, turns_of
from ...shading.records import Closure, spectrum
from ..terms.directions import halfway, reflected_pdf, sin2
from .densities import Grid, Slices, bracket, density_at, pack_density, warp

DARKEST = 1e-3  # an albedo of zero would turn the lobe off


class Incidences(Struct):
    phis: Ptr[float]
    thetas: Ptr[float]
    phi_count: int
    theta_count: int
    symmetry: int  # 2 if a half turn leaves the material as it is; 4 if mirroring either axis does
    is_isotropic: bool
    albedos: Ptr[Packed3]
    normals: Grid


class Measured(Closure):
    slices: Slices
    fold: Vec3  # the signs that bring the viewer into the measured range of azimuths
    origin: float  # the azimuth that a half vector's counts from, in turns
    reflectance: Color


def incidence_fields(phis: Array, thetas: Array, albedos: Array, normals: Array) -> dict[str, Any]:
    return {
        "phis": phis.astype(np.float32),
        "thetas": thetas.astype(np.float32),
        "phi_count": len(phis),
        "theta_count": len(thetas),
        "is_isotropic": len(phis) <= 2,
        "albedos": np.ascontiguousarray(albedos.clip(DARKEST, 1), np.float32),
        "normals": pack_density(normals),
    }


def from_srgb(colors: Array, space: RgbSpace) -> Array:
    return colors if space == REC709 else colors @ space.from_xyz(REC709.to_xyz.T).astype(np.float32)


@inlined
def angles_of(w: Vec3) -> tuple[float, float]:
    """θ and φ, in turns."""
    turns = turns_of(Float4(sqrt(sin2(w)), w.y, 0, 0), Float4(w.z, w.x, 1, 1))
    return turns.x, turns.y


@kernel
def look_from(p: Measured, data: Incidences, v: Vec3) -> tuple[float, float]:
    """Chooses the slices, and returns the viewer's place on the unit square."""
    p.fold = Vec3(1.0)
    if data.symmetry > 1:
        p.fold = Vec3(copysign(1.0, -(v.x if data.symmetry == 4 else v.y)), copysign(1.0, -v.y), 1)
    theta, phi = angles_of(v * p.fold)
    p.origin = phi if data.is_isotropic else 0.0
    low, high, tilt = bracket(data.thetas, data.theta_count, 2 * pi * theta)
    left, right, turn = bracket(data.phis, data.phi_count, 2 * pi * phi)
    slices, reflectance = p.slices, Vec3(0.0)
    slices.count = 4 if right > left else 2
    for k in range(slices.count):
        slices.numbers[k] = (right if k & 2 else left) * data.theta_count + (high if k & 1 else low)
        slices.shares[k] = (turn if k & 2 else 1 - turn) * (tilt if k & 1 else 1 - tilt)
        reflectance += slices.shares[k] * data.albedos[slices.numbers[k]]
    p.reflectance = spectrum(p.point.context, reflectance)
    return 2 * sqrt(theta), phi + 0.5


@inlined
def on_square(p: Measured, h: Vec3) -> tuple[float, float]:
    theta, phi = angles_of(h * p.fold)
    return 2 * sqrt(theta), fract(phi - p.origin + 0.5)


@kernel
def sample_direction(p: Measured, data: Incidences, v: Vec3, first: float, second: float) -> Vec3:
    x, y = warp(data.normals, p.slices, first, second)
    cos_theta, sin_theta = on_circle(x**2 / 4)
    cos_phi, sin_phi = on_circle(y - 0.5 + p.origin)
    return reflect(v, Vec3(sin_theta * cos_phi, sin_theta * sin_phi, cos_theta) * p.fold)


@inlined
def direction_pdf(p: Measured, data: Incidences, l: Vec3, v: Vec3) -> float:
    h = halfway(l, v)
    x, y = on_square(p, h)
    solid_angle = max(2 * pi**2 * x * sqrt(sin2(h)), 1e-6)  # of a unit of the square
    return reflected_pdf(density_at(data.normals, p.slices, x, y) / solid_angle, h, v) if dot(v, h) > 0 else 0.0


@inlined
def albedo(p: Measured, v: Vec3) -> Color:
    return p.reflectance
