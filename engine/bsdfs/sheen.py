"""Fibres that stand up from a cloth and catch light at its rim."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..core.warps import from_polar
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import blender, matte
from .terms.directions import halfway, sin2
from .terms.matte import MATTE, diffuse_parameter


class Sheen(Closure):
    diffuse: Color = diffuse_parameter((0.12, 0.01, 0.04))
    sheen: Color = parameter("Sheen", (0.85, 0.45, 0.55), "ρs: the colour of the fibres")
    roughness: float = parameter("Roughness", 0.4, "r: small keeps the sheen to the rim, large spreads it", 0.1, 1)


@kernel
def evaluate(p: Sheen, l: Vec3, v: Vec3) -> Color:
    d = (2 + 1 / p.roughness) * sin2(halfway(l, v)) ** (0.5 / p.roughness) / (2 * pi)
    return p.sheen * (d / (4 * (l.z + v.z - l.z * v.z)))


@kernel
def sample(p: Closure, v: Vec3, u: Vec3) -> Vec3:
    """The lobe is wide and leans to the horizon, so uniform directions fit it better than its facets do."""
    return from_polar(1 - u.x, u.y)


@kernel
def pdf(p: Closure, l: Vec3, v: Vec3) -> float:
    return 1 / (2 * pi)


@kernel
def albedo(p: Sheen, v: Vec3) -> Color:
    return p.sheen * (0.01 + 0.1 * p.roughness + 0.6 * (1 - v.z) ** 2)


MODEL = Model(
    name="GonioSheen",
    label="Cloth Sheen",
    group="Special",
    summary="Velvet and other cloth, which glows at its rim",
    formula="f = ρd/π + ρs D / (4 (n·l + n·v − n·l n·v))\nD = (2 + 1/r) sin^(1/r) α / 2π",
    source="Estevez and Kulla 2017, Production friendly microfacet sheen BRDF; "
    "Neubelt and Pettineo 2013, Crafting a next-gen material pipeline for The Order: 1886",
    parameters=Sheen,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    # The lobe's albedo is largest at the horizon, where this bounds it.
    conserving=lambda s: within_budget(s, diffuse=1, sheen=0.36 + 0.29 / max(s["roughness"], 0.1) ** 0.6),
    stand_in=lambda p: matte(p.diffuse) + blender("BsdfSheen", Color=p.sheen, Roughness=0.56 + 0.2 * p.roughness),
)
