"""Cel shading: the cosine is rounded up to a few flat bands, and the highlight is a flat disc."""

from typing import Any

from ..core.frames import around
from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import cos, dot, floor, fract, pi, saturate, sqrt
from ..core.warps import from_polar
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, glossy, matte
from .terms.directions import mirrored
from .terms.matte import diffuse_parameter


class Toon(Closure):
    diffuse: Color = diffuse_parameter((0.1, 0.35, 0.6))
    specular: Color = parameter("Specular", (0.7, 0.7, 0.7), "ρs: the colour of the highlight")
    bands: float = parameter("Bands", 3.0, "N: how many shades the lit side has", 1, 64, slider=(1, 8))
    size: float = parameter("Size", 0.3, "The angular radius of the highlight", 0.02, pi / 2, subtype="ANGLE")
    smooth: float = parameter("Smooth", 0.0, "Softens the edges of the bands and of the highlight")
    edge: float  # the cosine of the size


@kernel
def prepare(p: Toon, v: Vec3) -> None:
    p.bands, p.edge, p.smooth = floor(p.bands + 0.5), cos(p.size), max(p.smooth, 1e-6)


@kernel
def evaluate_bands(p: Toon, l: Vec3, v: Vec3) -> Color:
    place = p.bands * l.z
    shade = (floor(place) + saturate(fract(place) / p.smooth)) / p.bands
    return p.diffuse * (shade / (pi * l.z))


@kernel
def sample_bands(p: Toon, v: Vec3, u: Vec3) -> Vec3:
    """The bands follow the line n·l + 1/2N, which is a mixture of the cosine and a constant."""
    return from_polar(1 - u.x if u.z * (p.bands + 1) < 1 else sqrt(1 - u.x), u.y)


@kernel
def pdf_bands(p: Toon, l: Vec3, v: Vec3) -> float:
    return (p.bands * l.z + 0.5) / (pi * (p.bands + 1))


@kernel
def albedo_bands(p: Toon, v: Vec3) -> Color:
    return p.diffuse


@kernel
def evaluate_disc(p: Toon, l: Vec3, v: Vec3) -> Color:
    inside = (dot(mirrored(l), v) - p.edge) / (1 - p.edge)
    return p.specular * (saturate(inside / p.smooth) / (pi * l.z))


@kernel
def sample_disc(p: Toon, v: Vec3, u: Vec3) -> Vec3:
    return around(mirrored(v), from_polar(1 - u.x * (1 - p.edge), u.y))


@kernel
def pdf_disc(p: Toon, l: Vec3, v: Vec3) -> float:
    return 1 / (2 * pi * (1 - p.edge)) if dot(mirrored(l), v) > p.edge else 0.0


@kernel
def albedo_disc(p: Toon, v: Vec3) -> Color:
    return p.specular * (2 * (1 - p.edge))


def stand_in(p: Any) -> Expression:
    """EEVEE has no toon shader, so this is of the same brightness but without the edges."""
    return matte(p.diffuse * (1 + (1 - p.smooth) / p.bands)) + glossy(p.specular * p.size**2, p.size * 0.4)


MODEL = Model(
    name="GonioToon",
    label="Toon",
    group="Special",
    summary="Cel shading with flat bands and a flat highlight, sharpest under small lamps",
    formula="f = (ρd ⌈N n·l⌉/N + ρs [r·v > cos Size]) / (π n·l)",
    source="Lake, Marshall, Harris and Blackstein 2000, "
    "Stylized rendering techniques for scalable real-time 3D animation",
    parameters=Toon,
    prepare=prepare,
    lobes=(
        Lobe(Event.DIFFUSE | Event.REFLECTION, albedo_bands, evaluate_bands, sample_bands, pdf_bands),
        Lobe(Event.GLOSSY | Event.REFLECTION, albedo_disc, evaluate_disc, sample_disc, pdf_disc),
    ),
    reciprocal=False,
    conserving=False,
    stand_in=stand_in,
)
