"""The Sheen BSDF's two distributions, and the Principled BSDF's top layer."""

from ...core.lanes import Color, Float4, Int4, Vec3, lane_max, with_lane
from ...core.language import Ptr, cast, inlined, kernel
from ...core.maths import clamp, dot, exp, normalize, normalize_or, pi, saturate
from ...core.warps import cosine_hemisphere
from ...shading.model import LARGEST, Lobe, Model, parameter
from ...shading.records import Closure, Event
from .. import sheen
from .tables import bilinear, load

SIDE = 32
FITS = load("sheen_fits")  # by roughness and cosine: squeeze, shear and albedo, from tools/sheen_table.py


class Sheen(Closure):
    color: Color = parameter("Color", 0.8, high=LARGEST)
    roughness: float = parameter("Roughness", 0.5)


class Microfiber(Sheen):
    """Zeltner, Burley and Chiang 2022, "Practical multiple-scattering sheen using linearly transformed cosines"."""

    amount: float = parameter("Weight", 1.0, high=LARGEST)
    squeeze: float
    shear: Vec3


@inlined
def prepare(p: Microfiber, v: Vec3) -> None:
    v = p.plain.view
    place = clamp(Float4(v.z, p.roughness, 0, 0) * (SIDE - 1), 0.0, SIDE - 1.0001)
    cell = Int4(place)
    fit = bilinear(cast(Ptr[Float4], FITS) + (cell.x + SIDE * cell.y), SIDE, place - Float4(cell))
    p.squeeze, p.shear = fit.x, fit.y * normalize_or(with_lane(v, 2, 0.0), Vec3(0.0))
    p.color *= p.amount * fit.z


@inlined
def albedo(p: Sheen, v: Vec3) -> Color:
    return p.color


@inlined
def pdf(p: Microfiber, l: Vec3, v: Vec3) -> float:
    original = l * Vec3(p.squeeze, p.squeeze, 1) + p.shear * l.z
    return l.z / pi * (p.squeeze / dot(original, original)) ** 2


@inlined
def evaluate(p: Microfiber, l: Vec3, v: Vec3) -> Color:
    return p.color * (pdf(p, l, v) / l.z)


@inlined
def sample(p: Microfiber, v: Vec3, u: Vec3) -> Vec3:
    original = cosine_hemisphere(u.x, u.y)
    return normalize(original * Vec3(1, 1, p.squeeze) - p.shear * original.z)


@inlined
def to_viewer(p: Microfiber, v: Vec3) -> Color:
    return Color(saturate(1 - lane_max(p.color)))


@kernel
def velvet(p: Sheen, l: Vec3, v: Vec3) -> Color:
    """Ashikhmin, Premože and Shirley 2000: facets that stand on edge, masked as V-grooves."""
    h, variance = normalize(l + v), max(p.roughness, 0.01) ** 2
    sin2 = max(1 - h.z**2, 1e-5)
    d = exp(-(h.z**2) / (sin2 * variance)) / (pi * variance * sin2**2)
    g = min(2 * h.z * min(l.z, v.z) / dot(v, h), 1.0)
    return p.color * (d * g / (4 * l.z * v.z))


MICROFIBER = Model(
    name="Microfiber",
    parameters=Microfiber,
    prepare=prepare,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, albedo, evaluate, sample, pdf),),
    to_viewer=to_viewer,
)
VELVET = Model(
    name="Velvet",
    parameters=Sheen,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, albedo, velvet, sheen.sample, sheen.pdf),),
)
