"""Sunlight scattered by the Earth's atmosphere, integrated along rays. Lengths are in kilometres.

The two models use the constants and step counts of Blender's Sky node, so that they give its colours.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ...core.aliases import Array
from ...core.colorimetry import VISIBLE, matching_functions, planck

ROWS, COLUMNS = 256, 256  # of a map: from straight down to straight up, and from the sun's side to the opposite one
MARCHED_COLUMNS = 33  # without its phase function, scattered light changes slowly around the horizon


def to_sphere(radius: Any, cosine: Any, sphere: float, sign: int = 1) -> Array:
    """The distance to the far side of a sphere around the Earth's centre, or the near side; NaN if the ray misses."""
    with np.errstate(invalid="ignore"):
        return -radius * cosine + sign * np.sqrt((radius * cosine) ** 2 + (sphere - radius) * (sphere + radius))


def radius_along(radius: Any, cosine: Any, distance: Any) -> Array:
    return np.sqrt(np.maximum(radius**2 + distance * (distance + 2 * radius * cosine), 0))


def henyey_greenstein(cosine: Array, g: float) -> Array:
    return (1 - g * g) / (4 * np.pi * (1 + g * g - 2 * g * cosine) ** 1.5)


def rayleigh(cosine: Array) -> Array:
    return 3 / (16 * np.pi) * (1 + cosine**2)


@dataclass(frozen=True)
class Atmosphere(ABC):
    """The densities are multiples of the usual ones."""

    altitude: float
    air: float
    aerosol: float
    ozone: float

    GROUND: ClassVar[float]
    TOP: ClassVar[float]

    @property
    def radius(self) -> float:
        return min(self.GROUND + max(self.altitude, 1e-3), self.TOP - 1e-3)

    @abstractmethod
    def sunlight(self, elevation: float) -> Array:
        """The XYZ irradiance that comes straight from the sun."""

    @abstractmethod
    def aerosol_phase(self, cosine: Array) -> Array: ...

    @abstractmethod
    def scattered(self, rise: Array, to_sun: Array, sun_rise: float) -> tuple[Array, Array, Array]:
        """XYZ by air and by aerosols, still without their phase functions, and what needs none.

        `rise` is the sine of each row's elevation and `to_sun` the cosine of each ray's angle to the sun.
        """

    def sky(self, sun_elevation: float) -> Array:
        """XYZ radiance as (ROWS, COLUMNS, 3). Elevation grows with the square of the distance from the middle row."""
        v = (np.arange(ROWS) + 0.5) * 2 / ROWS - 1
        elevations = (v * abs(v) * np.pi / 2)[:, None]
        rise, sun_rise = np.sin(elevations), np.sin(sun_elevation)
        marched, columns = np.linspace(0, np.pi, MARCHED_COLUMNS), (np.arange(COLUMNS) + 0.5) * np.pi / COLUMNS

        def to_sun(azimuths: Array) -> Array:
            return np.cos(elevations) * np.cos(sun_elevation) * np.cos(azimuths) + rise * sun_rise

        spread = np.stack([np.interp(columns, marched, unit) for unit in np.eye(MARCHED_COLUMNS)], 1)
        by_air, by_aerosols, diffuse = (spread @ part for part in self.scattered(rise, to_sun(marched), sun_rise))
        cosine = to_sun(columns)[..., None]
        return by_air * rayleigh(cosine) + by_aerosols * self.aerosol_phase(cosine) + diffuse

    def _steps(self, rise: Array, length: Array, count: int, to_sun: Array, sun_rise: float) -> tuple[Array, Array]:
        """The radius at the middle of each step, as (rows, 1, count), and the sine of the sun's elevation there."""
        distance = length[..., None] * (np.arange(count) + 0.5) / count
        radius = radius_along(self.radius, rise[..., None], distance)
        return radius, (self.radius * sun_rise + distance * to_sun[..., None]) / radius


class SingleScattering(Atmosphere):
    """Nishita et al. 1993, "Display of the Earth taking into account atmospheric scattering"."""

    GROUND, TOP, STEPS = 6360.0, 6420.0, 32
    WAVELENGTHS = np.linspace(*VISIBLE, 21)
    SUN = 1.791 * planck(WAVELENGTHS, 5778) / planck(500, 5778)  # W / m² nm
    TO_XYZ = SUN[:, None] * matching_functions(WAVELENGTHS) * 20
    AIR, AEROSOL = 5.4248e-2 * (380 / WAVELENGTHS) ** 4, 2e-2
    OZONE = 1e-6 * np.array(
        [3, 6, 20, 73, 201, 404, 636, 967, 1548, 2090, 2461, 2736, 2151, 1591, 1124, 735, 465, 331, 225, 149, 168]
    )
    EXTINCTION = np.stack([AIR, np.full(21, 1.11 * AEROSOL), OZONE])

    def _densities(self, radius: Array) -> Array:
        height = np.maximum(radius - self.GROUND, 0)
        layer = np.maximum(1 - abs(height - 25) / 15, 0)
        return np.stack([self.air * np.exp(-height / 8), self.aerosol * np.exp(-height / 1.2), self.ozone * layer], -1)

    def _amounts(self, radius: Any, rise: Any) -> Array:
        """The densities integrated out to space, by Gauss-Laguerre quadrature."""
        length, nodes, weights = to_sphere(radius, rise, self.TOP) / 25, *np.polynomial.laguerre.laggauss(8)
        return length[..., None] * sum(
            weight * np.exp(node) * self._densities(radius_along(radius, rise, node * length))
            for node, weight in zip(nodes, weights, strict=True)
        )

    def sunlight(self, elevation: float) -> Array:
        without_ozone = self._amounts(self.radius, np.sin(max(elevation, 0))) * (1, 1, 0)
        return np.exp(-without_ozone @ self.EXTINCTION) @ self.TO_XYZ

    def aerosol_phase(self, cosine: Array) -> Array:
        """Cornette and Shanks 1992."""
        return henyey_greenstein(cosine, 0.76) * 1.5 * (1 + cosine**2) / (2 + 0.76**2)

    def scattered(self, rise: Array, to_sun: Array, sun_rise: float) -> tuple[Array, Array, Array]:
        below, rise, to_sun = rise[: ROWS // 2], rise[ROWS // 2 :], to_sun[ROWS // 2 :]
        length = to_sphere(self.radius, rise, self.TOP)
        radius, sun = self._steps(rise, length, self.STEPS, to_sun, sun_rise)
        crossed = self._densities(radius) * length[..., None, None] / self.STEPS
        reaching = np.exp(-(crossed.cumsum(-2) + self._amounts(radius, sun)) @ self.EXTINCTION)
        if sun_rise < 0:
            reaching[radius**2 * (1 - sun**2) <= self.GROUND**2] = 0
        by_air, by_aerosols = np.moveaxis(crossed[..., :2].swapaxes(-1, -2) @ reaching, -2, 0)
        fade = np.maximum(1 + 2.5 * below[..., None], 0) ** 3  # there is no ground: the horizon fades out
        air, aerosols = (by_air * self.AIR) @ self.TO_XYZ, (by_aerosols * self.AEROSOL) @ self.TO_XYZ
        air, aerosols = (np.concatenate([fade * part[0], part]) for part in (air, aerosols))
        return air, aerosols, np.zeros_like(air)


class MultipleScattering(Atmosphere):
    """García Liñán's four wavelengths and fit of the higher orders, marched as in Hillaire 2016 (Frostbite's sky)."""

    GROUND, TOP, STEPS = 6371.0, 6471.0, 64
    # At 630, 560, 490 and 430 nm.
    TO_XYZ = np.array([1.679, 1.828, 1.986, 1.307])[:, None] * np.array(
        [(53.3869, 22.9813, 0), (43.9048, 71.3478, 0.1025), (1.6137, 18.4230, 31.7429), (20.7627, 2.3614, 110.4801)]
    )
    AIR = np.array([6.605e-3, 1.067e-2, 1.842e-2, 3.156e-2])
    AEROSOL = 1.3681e-2 * np.array([1.5908, 1.7711, 2.0942, 2.4033])
    SOOT = 1.3681e-4 * np.array([2.8722, 4.6168, 7.9706, 13.578])  # what aerosols absorb
    OZONE = 1.26624e-2 * np.array([3.472, 3.914, 1.349, 0.1103])
    EXTINCTION = np.stack([AIR, AEROSOL + SOOT, OZONE])
    HIGHER_ORDERS = 0.02 * np.array([0.217, 0.347, 0.594, 1.0])
    GROUND_ALBEDO = 0.3
    HEIGHTS, RISES = 64, 256  # the size of the table of transmittances

    def _densities(self, radius: Array) -> Array:
        height = np.maximum(radius - self.GROUND, 1e-4).astype(np.float32)
        layer = np.exp(-((np.log(height) - 3.22261) ** 2) / 0.18) / height
        air = np.exp(-0.07771971 * height**1.16364243)
        return np.stack([self.air * air, self.aerosol * np.exp(-height / 0.73), self.ozone * layer], -1)

    def _transmittance(self, radius: Array, rise: Array) -> Array:
        step = to_sphere(radius, rise, self.TOP)[..., None] / self.STEPS
        radii = radius_along(radius[..., None], rise[..., None], step * (np.arange(self.STEPS) + 0.5))
        return np.exp(-(np.ones(self.STEPS, np.float32) @ self._densities(radii) * step) @ self.EXTINCTION)

    @cached_property
    def _table(self) -> Array:
        radii, rises = np.linspace(self.GROUND, self.TOP, self.HEIGHTS), np.linspace(-1, 1, self.RISES)
        return self._transmittance(radii[:, None], rises).astype(np.float32).reshape(-1, 4)

    def _from_sun(self, radius: Any, rise: Any) -> Array:
        up = np.clip((radius - self.GROUND) / (self.TOP - self.GROUND), 0, 0.999999) * (self.HEIGHTS - 1)
        along = np.clip(0.5 + 0.5 * rise, 0, 0.999999) * (self.RISES - 1)
        first = up.astype(int) * self.RISES + along.astype(int)
        s, t = ((place - np.floor(place)).astype(np.float32)[..., None] for place in (along, up))
        a, b, c, d = (self._table.take(first + step, 0) for step in (0, 1, self.RISES, self.RISES + 1))
        return (a + (b - a) * s) * (1 - t) + (c + (d - c) * s) * t

    def sunlight(self, elevation: float) -> Array:
        return self._transmittance(np.array(self.radius), np.sin(np.array(elevation))) @ self.TO_XYZ

    def aerosol_phase(self, cosine: Array) -> Array:
        return henyey_greenstein(cosine, 0.8)

    def scattered(self, rise: Array, to_sun: Array, sun_rise: float) -> tuple[Array, Array, Array]:
        to_ground = to_sphere(self.radius, rise, self.GROUND, -1)
        length = np.where(to_ground > 0, to_ground, to_sphere(self.radius, rise, self.TOP))
        radius, sun = self._steps(rise, length, self.STEPS, to_sun, sun_rise)
        densities = self._densities(radius)
        extinction = np.maximum(densities @ self.EXTINCTION, 1e-7)
        depth = extinction * length[..., None, None] / self.STEPS
        seen = np.exp(depth - depth.cumsum(-2)) * -np.expm1(-depth) / extinction  # each step's visible length
        air, aerosols = seen * densities[..., :1] * self.AIR, seen * densities[..., 1:2] * self.AEROSOL

        ground_share = 0.5 * (1 - np.sqrt(np.maximum(1 - (self.GROUND / radius) ** 2, 0)))  # of all directions
        from_ground = self._from_sun(self.GROUND, 1.0) / np.maximum(self._from_sun(radius, 1.0), 1e-30)
        bounce = ground_share[..., None] * self.GROUND_ALBEDO / np.pi * from_ground
        direct, on_ground = self._from_sun(radius, sun), self._from_sun(self.GROUND, sun) * sun[..., None]
        diffuse = bounce * on_ground + self.HIGHER_ORDERS / (1 + 5 * np.exp(-17.92 * sun[..., None]))

        def gathered(scattering: Array, light: Array) -> Array:
            return np.einsum("rsw,rcsw->rcw", scattering[:, 0], light) @ self.TO_XYZ

        return gathered(air, direct), gathered(aerosols, direct), gathered(air + aerosols, diffuse)
