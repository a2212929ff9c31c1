"""The colour of light: the CIE observer, black bodies, and linear RGB spaces. Wavelengths are in nanometres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .aliases import Array

Chromaticity = tuple[float, float]

VISIBLE = (380.0, 780.0)
COOLEST, HOTTEST = 800.0, 12000.0  # kelvins; Blender's black body changes no further
WAVELENGTH_SCALE = 1 / 2.52  # Cycles' factor on a wavelength's colour, which keeps every channel below one
SECOND_RADIATION_CONSTANT = 1.438777e7  # hc / k, in nm K

# The CIE 1931 2° functions as sums of lopsided Gaussians (height, centre, left and right width): the form of
# Wyman, Sloan and Shirley 2013, fitted with five lobes each. They are within 0.012 of the CIE's table.
_LOBES = np.array(
    [
        [
            (0.3383, 439.51, 13.95, 82.33),
            (-0.0812, 479.67, 11.37, 13.08),
            (-0.3225, 507.06, 24.67, 22.91),
            (0.8201, 599.99, 29.87, 28.75),
            (0.1927, 602.48, 75.96, 38.0),
        ],
        [
            (0.0093, 444.47, 13.67, 16.05),
            (0.1267, 498.56, 27.69, 69.14),
            (0.2544, 525.27, 15.7, 19.42),
            (0.8669, 564.56, 32.97, 39.0),
            (0.037, 619.01, 13.3, 24.58),
        ],
        [
            (-0.3922, 409.7, 31.87, 41.38),
            (0.5301, 431.94, 9.19, 50.31),
            (0.7531, 440.8, 12.26, 28.02),
            (0.8198, 457.63, 51.28, 15.4),
            (-0.0389, 520.25, 8.37, 30.22),
        ],
    ]
)
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
D65 = (0.3127, 0.3290)


def matching_functions(wavelengths: ArrayLike) -> Array:
    """X, Y and Z of each wavelength, along a new last axis."""
    height, centre, left, right = np.moveaxis(_LOBES, -1, 0)
    offset = np.asarray(wavelengths, float)[..., None, None] - centre
    return (height * np.exp(-0.5 * (offset / np.where(offset < 0, left, right)) ** 2)).sum(-1)


def planck(wavelengths: ArrayLike, kelvins: ArrayLike) -> Array:
    """A black body's spectral radiance, up to a constant factor."""
    wavelengths = np.asarray(wavelengths, float)
    return wavelengths**-5 / np.expm1(SECOND_RADIATION_CONSTANT / (wavelengths * np.asarray(kelvins, float)))


def blackbody_xyz(kelvins: ArrayLike) -> Array:
    """Scaled to a luminance of one."""
    wavelengths = np.linspace(*VISIBLE, 81)
    xyz = planck(wavelengths, np.asarray(kelvins)[..., None]) @ matching_functions(wavelengths)
    return xyz / xyz[..., 1:2]


def _xyz(color: Chromaticity) -> Array:
    x, y = color
    return np.array([x, y, 1 - x - y]) / y


@dataclass(frozen=True)
class RgbSpace:
    primaries: tuple[Chromaticity, Chromaticity, Chromaticity]
    white: Chromaticity = D65

    @cached_property
    def to_xyz(self) -> Array:
        """Its white becomes D65, by Bradford's adaptation."""
        columns = np.stack([_xyz(primary) for primary in self.primaries], 1)
        gains = (_BRADFORD @ _xyz(D65)) / (_BRADFORD @ _xyz(self.white))
        adaptation = np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD)
        return adaptation @ (columns * np.linalg.solve(columns, _xyz(self.white)))

    @cached_property
    def luminance(self) -> tuple[float, ...]:
        """Of each primary."""
        return tuple(self.to_xyz[1].tolist())

    def from_xyz(self, xyz: ArrayLike) -> Array:
        return np.asarray(xyz) @ np.linalg.inv(self.to_xyz).T


REC709 = RgbSpace(((0.64, 0.33), (0.30, 0.60), (0.15, 0.06)))
REC2020 = RgbSpace(((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)))
ACESCG = RgbSpace(((0.713, 0.293), (0.165, 0.830), (0.128, 0.044)), (0.32168, 0.33767))
