"""Optical constants of common materials."""

import numpy as np

from ...core.lanes import Color
from ...core.language import inlined, outlined
from ...core.maths import clamp, lerp

# η and k, as textbooks list them.
METALS_AT_ONE_WAVELENGTH = {
    "Gold": (0.370, 2.820),
    "Silver": (0.177, 3.638),
    "Copper": (0.617, 2.63),
    "Steel": (2.485, 3.433),
}

# η and k against wavelength, resampled from the public-domain tables of refractiveindex.info: Johnson and Christy 1972,
# "Optical constants of the noble metals", and 1974, "Optical constants of transition metals"; aluminium: Rakić 1995.
FIRST_WAVELENGTH, WAVELENGTH_STEP, WAVELENGTH_COUNT = 380.0, 25.0, 17
METALS = {
    "Gold": (
        (1.46, 1.47, 1.45, 1.37, 1.22, 0.89, 0.56, 0.40, 0.30, 0.24, 0.19, 0.15, 0.14, 0.13, 0.13, 0.14, 0.15),
        (1.93, 1.95, 1.95, 1.90, 1.84, 1.92, 2.20, 2.53, 2.84, 3.13, 3.40, 3.65, 3.88, 4.11, 4.32, 4.53, 4.74),
    ),
    "Silver": (
        (0.05, 0.05, 0.04, 0.04, 0.05, 0.05, 0.05, 0.06, 0.05, 0.06, 0.06, 0.05, 0.05, 0.04, 0.04, 0.03, 0.03),
        (1.84, 2.17, 2.46, 2.70, 2.95, 3.18, 3.41, 3.64, 3.84, 4.05, 4.25, 4.45, 4.64, 4.84, 5.04, 5.23, 5.42),
    ),
    "Copper": (
        (1.33, 1.30, 1.25, 1.24, 1.24, 1.21, 1.13, 0.96, 0.72, 0.44, 0.28, 0.23, 0.22, 0.21, 0.22, 0.24, 0.25),
        (2.04, 2.16, 2.30, 2.41, 2.51, 2.58, 2.60, 2.60, 2.70, 3.03, 3.37, 3.69, 3.96, 4.21, 4.43, 4.66, 4.85),
    ),
    "Aluminium": (
        (0.44, 0.50, 0.57, 0.65, 0.74, 0.83, 0.93, 1.04, 1.16, 1.29, 1.43, 1.59, 1.77, 1.96, 2.17, 2.42, 2.65),
        (4.59, 4.90, 5.21, 5.51, 5.81, 6.11, 6.40, 6.68, 6.97, 7.24, 7.51, 7.76, 7.98, 8.18, 8.36, 8.43, 8.46),
    ),
    "Iron": (
        (2.11, 2.29, 2.47, 2.61, 2.70, 2.78, 2.89, 2.95, 2.94, 2.90, 2.89, 2.92, 2.89, 2.86, 2.87, 2.87, 2.90),
        (2.49, 2.62, 2.71, 2.78, 2.84, 2.89, 2.92, 2.94, 2.99, 3.03, 3.07, 3.10, 3.14, 3.19, 3.23, 3.28, 3.32),
    ),
    "Chromium": (
        (1.92, 2.04, 2.18, 2.37, 2.60, 2.82, 3.02, 3.19, 3.22, 3.19, 3.15, 3.10, 3.07, 3.05, 3.06, 3.08, 3.12),
        (2.74, 2.88, 3.03, 3.16, 3.26, 3.31, 3.33, 3.32, 3.30, 3.30, 3.31, 3.34, 3.36, 3.39, 3.41, 3.42, 3.44),
    ),
    "Nickel": (
        (1.72, 1.71, 1.71, 1.74, 1.79, 1.83, 1.87, 1.93, 1.96, 1.98, 1.99, 1.99, 2.02, 2.06, 2.09, 2.13, 2.18),
        (2.47, 2.63, 2.81, 2.98, 3.15, 3.31, 3.48, 3.64, 3.79, 3.94, 4.09, 4.24, 4.37, 4.50, 4.62, 4.73, 4.82),
    ),
    "Titanium": (
        (1.98, 2.11, 2.21, 2.28, 2.33, 2.39, 2.47, 2.55, 2.60, 2.65, 2.70, 2.75, 2.81, 2.86, 2.93, 3.00, 3.08),
        (2.93, 2.96, 3.01, 3.05, 3.13, 3.23, 3.34, 3.46, 3.57, 3.67, 3.76, 3.83, 3.90, 3.96, 3.98, 4.01, 4.01),
    ),
}
METAL_COUNT = len(METALS)
METAL_TABLE = np.array([*METALS.values()], np.float32).ravel()

# The index of refraction in yellow light, and the Abbe number.
DIELECTRICS = {
    "Vacuum": (1.0, 0.0),
    "Air": (1.00029, 89.0),
    "Ice": (1.31, 52.0),
    "Water": (1.333, 56.0),
    "Fused Quartz": (1.46, 68.0),
    "Glass": (1.5, 64.0),
    "Dense Flint": (1.785, 26.0),
    "Sapphire": (1.77, 72.0),
    "Diamond": (2.42, 55.0),
}

RGB_WAVELENGTHS = (630.0, 532.0, 465.0)
FRAUNHOFER_D, FRAUNHOFER_F, FRAUNHOFER_C = 587.6, 486.1, 656.3


def metal_in_rgb(name: str) -> list[tuple[float, ...]]:
    """η and k at one wavelength for each primary."""
    wavelengths = FIRST_WAVELENGTH + WAVELENGTH_STEP * np.arange(WAVELENGTH_COUNT)
    return [tuple(np.interp(RGB_WAVELENGTHS, wavelengths, row).round(3).tolist()) for row in METALS[name]]


@inlined
def _read(row: int, wavelength: float) -> float:
    place = clamp((wavelength - FIRST_WAVELENGTH) / WAVELENGTH_STEP, 0.0, WAVELENGTH_COUNT - 1.001)
    index = row * WAVELENGTH_COUNT + int(place)
    return lerp(METAL_TABLE[index], METAL_TABLE[index + 1], place - int(place))


@outlined
def _read_four(row: int, at: Color) -> Color:
    return Color(_read(row, at.x), _read(row, at.y), _read(row, at.z), _read(row, at.w))


@inlined
def metal_at(number: int, wavelengths: Color) -> tuple[Color, Color]:
    """η and k of a metal, by its place in `METALS`."""
    row = 2 * clamp(number, 0, METAL_COUNT - 1)
    return _read_four(row, wavelengths), _read_four(row + 1, wavelengths)


@inlined
def cauchy(ior: float, abbe: float, wavelength: float) -> float:
    """η = A + B / λ², through `ior` in yellow light and with the Abbe number (ηd − 1) / (ηF − ηC)."""
    b = (ior - 1) / (abbe * (1 / FRAUNHOFER_F**2 - 1 / FRAUNHOFER_C**2))
    return ior + b * (1 / wavelength**2 - 1 / FRAUNHOFER_D**2)
