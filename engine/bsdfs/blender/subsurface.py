"""Blender's subsurface scattering: a colour and a radius, turned into the coefficients of a random walk."""

from enum import IntEnum

import numpy as np

from ...core.lanes import Color, Vec3, select
from ...core.language import inlined, kernel
from ...core.maths import atan, clamp, dot, exp, lerp, maximum, pi, safe_sqrt, sqrt
from ...core.warps import cosine_hemisphere
from ...shading.model import LARGEST, Model, parameter
from ..terms.microfacet import sample_ggx, widths
from ..terms.subsurface import MOST_ALBEDO, Walk, albedo_for, lobes

# Cycles' fit of the single-scattering albedo: six terms, each a polynomial in the anisotropy.
ALBEDO_FIT = np.array(
    [
        (1.8260523782, -1.28451056436, -1.79904629312, 9.19393289202,
         -22.8215585862, 32.0234874259, -23.6264803333, 7.21067002658),
        (0, 31.1491581433, -201.847017512, 841.576016723,
         -2018.09288505, 2731.71560286, -1935.41424244, 559.009054474),
        (1.09686102424, -0.394704063468, 1.05258115941, -8.83963712726,
         28.8643230661, -46.8802913581, 38.5402837518, -12.7181042538),
        (0.496310210422, 0.360146581622, -2.15139309747, 17.8896899217,
         -55.2984010333, 82.065982243, -58.5106008578, 15.8478295021),
        (0, 76.7316253952, -594.356773233, 2448.8834203,
         -5576.68528998, 7116.60171912, -4763.54467887, 1303.5318055),
        (2.40602999408, -2.51814844609, 9.18494908356, -79.2191708682,
         259.082868209, -403.613804597, 302.85712436, -87.4370473567),
    ],
    np.float32,
)  # fmt: skip


class Method(IntEnum):
    MEAN_FREE_PATH = 0  # the radius is the mean free path
    FITTED = 1  # Random Walk before Blender 5.2
    SKIN = 2


class BlenderWalk(Walk):
    color: Color = parameter("Color", (0.8, 0.8, 0.8))
    radius: Color = parameter("Radius", (1.0, 0.2, 0.1), high=LARGEST)
    scale: float = parameter("Scale", 0.05, high=LARGEST)
    ior: float = parameter("IOR", 1.4, low=1.01, high=3.8)
    alpha: float = parameter("Roughness", 1.0)
    anisotropy: float = parameter("Anisotropy", 0.0, low=-0.99, high=0.99)
    method: Method = parameter("Method", Method.FITTED)


@inlined
def alpha_of(roughness: float) -> float:
    return roughness * roughness


@kernel
def fit_term(term: int, g: float) -> float:
    value = 0.0
    for power in range(7, -1, -1):
        value = value * g + ALBEDO_FIT[8 * term + power]
    return value


@inlined
def fitted_albedo(color: Color, g: float) -> Color:
    dark = fit_term(0, g) * atan((4.98511194385 + 0.127355959438 * exp(fit_term(1, g))) * color) ** fit_term(2, g)
    light = fit_term(3, g) * atan((4.23190299701 + 0.00310603949088 * exp(fit_term(4, g))) * color) ** fit_term(5, g)
    return clamp(lerp(dark, light, sqrt(sqrt(color))), 0.0, MOST_ALBEDO)


@inlined
def dipole_transport(color: Color, ior: float) -> Color:
    """√(3 (1 - α′)) for the α′ at which the dipole (Jensen et al. 2001) reflects `color`, by bisection."""
    internal = -1.440 / ior**2 + 0.710 / ior + 0.668 + 0.0636 * ior
    boundary = 4 / 3 * (1 + internal) / (1 - internal)
    albedo, step = Color(0.5), 0.25
    for _ in range(11):
        s = sqrt(3 * (1 - albedo))
        albedo += select(albedo / 2 * (1 + exp(-boundary * s)) * exp(-s) < color, Color(step), Color(-step))
        step /= 2
    return sqrt(3 * (1 - albedo))


@kernel
def prepare(p: BlenderWalk, v: Vec3) -> None:
    radius, g = p.radius * p.scale, p.anisotropy
    if p.method != Method.MEAN_FREE_PATH:
        g = min(g, 0.9)
        radius *= dipole_transport(p.color, p.ior) if p.method == Method.SKIN else Color(1 / (4 * pi))
    is_fitted = p.method != Method.MEAN_FREE_PATH and g >= 0
    p.single_albedo = fitted_albedo(p.color, g) if is_fitted else albedo_for(p.color, g)
    p.extinction = 1 / maximum(radius * (1 - g if is_fitted else 1.0), 1e-16)
    p.reflectance, p.mean_cosine = p.color, g


@kernel
def enter(p: BlenderWalk, v: Vec3, u: Vec3) -> Vec3:
    """Refraction at a rough boundary; skin lets half of the light in diffusely."""
    if p.method == Method.SKIN and u.z < 0.5:
        return -cosine_hemisphere(u.x, u.y)
    alpha = 1.0 if p.method == Method.SKIN else max(p.alpha, 1e-3)
    h = sample_ggx(v, widths(alpha, alpha), u)
    cosine = dot(h, v)
    return (cosine / p.ior - safe_sqrt(1 - (1 - cosine**2) / p.ior**2)) * h - v / p.ior


MODEL = Model(name="Subsurface", parameters=BlenderWalk, prepare=prepare, lobes=lobes(enter))
