"""The generalised cosine lobe: Phong's, with the mirroring replaced by any scaling of the three axes."""

from typing import Any

import numpy as np

from ..core.frames import around
from ..core.lanes import Color, Vec3, select
from ..core.language import inlined, kernel
from ..core.maths import length, maximum, mean, minimum, pi, sqrt
from ..shading.model import Lobe, Model, Settings, parameter, within_budget
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, blender, glossy, matte
from .terms import cosine_power
from .terms.matte import MATTE, diffuse_parameter

BRIGHTEST = 1e9  # coefficients above 1 overflow under a large exponent
WEIGHTS = (-10, 10, (-1.5, 1.5))
EXPONENTS = (0, cosine_power.SHARPEST, (1, 1000))


def one(label: str, default: float, tooltip: str, limits: Any = WEIGHTS) -> Any:
    return parameter(label, default, tooltip, *limits[:2], slider=limits[2], applies=lambda s: not s["per_channel"])


def three(label: str, default: float, limits: Any = WEIGHTS) -> Any:
    more = {"slider": limits[2], "subtype": "VECTOR", "applies": lambda s: s["per_channel"]}
    return parameter(f"{label} RGB", (default,) * 3, f"{label} for red, green and blue", *limits[:2], **more)


class Lafortune(Closure):
    diffuse: Color = diffuse_parameter()
    specular: Color = parameter("Specular", (1.0, 1.0, 1.0), "ρs: the height of the lobe, in 1/sr", 0, 1e4)
    cx: float = one("Cx", -1.05, "The weight along the tangent: −1 reflects forward and +1 back toward the light")
    cy: float = one("Cy", -1.05, "The weight across the tangent; unlike Cx, it makes the lobe anisotropic")
    cz: float = one("Cz", 0.97, "The weight along the normal; below |Cx| the lobe grows toward grazing angles")
    exponent: float = one("Exponent", 20.0, "e: the larger, the tighter the lobe", EXPONENTS)
    x: Color = three("Cx", -1.05)
    y: Color = three("Cy", -1.05)
    z: Color = three("Cz", 0.97)
    e: Color = three("Exponent", 20.0, EXPONENTS)
    per_channel: bool = parameter("Per Channel", False, "Separate coefficients for red, green and blue")


@kernel
def prepare(p: Lafortune, v: Vec3) -> None:
    if not p.per_channel:
        p.x, p.y, p.z, p.e = Color(p.cx), Color(p.cy), Color(p.cz), Color(p.exponent)
    p.e = maximum(p.e, 0.0)


@kernel
def raised(p: Lafortune, base: Color) -> Color:
    """max(base, 0)^e. Without channels one power serves all four lanes."""
    power = maximum(base, 0.0) ** p.e if p.per_channel else Color(max(base.x, 0.0) ** p.exponent)
    return select(base > 0, minimum(power, BRIGHTEST), Color(0.0))


@inlined
def weighted_dot(p: Lafortune, l: Vec3, v: Vec3) -> Color:
    return p.x * (l.x * v.x) + p.y * (l.y * v.y) + p.z * (l.z * v.z)


@inlined
def reach(p: Lafortune, v: Vec3) -> Color:
    """The length of the lobe's axis (Cx vx, Cy vy, Cz vz)."""
    return sqrt((p.x * v.x) ** 2 + (p.y * v.y) ** 2 + (p.z * v.z) ** 2)


@kernel
def evaluate(p: Lafortune, l: Vec3, v: Vec3) -> Color:
    return p.specular * raised(p, weighted_dot(p, l, v))


@kernel
def sample(p: Lafortune, v: Vec3, u: Vec3) -> Vec3:
    """For a fixed viewer, each channel is a Phong lobe about its axis."""
    lane = min(int(u.z * 4), 3)
    axis = Vec3(p.x[lane], p.y[lane], p.z[lane]) * v
    return around(axis / length(axis), cosine_power.sample(p.e[lane], u)) if length(axis) > 1e-18 else Vec3(0.0)


@kernel
def pdf(p: Lafortune, l: Vec3, v: Vec3) -> float:
    return mean((p.e + 1) / (2 * pi) * raised(p, weighted_dot(p, l, v) / reach(p, v)))


@kernel
def albedo(p: Lafortune, v: Vec3) -> Color:
    return p.specular * raised(p, reach(p, v)) * (2 * pi * max(v.z, 0.2)) / (p.e + 2)


def conserving(s: Settings) -> bool:
    """A lobe reflects at most ρs |C|^e · 2π/(e + 2), which it does if it points along the normal."""
    names = "xyze" if s["per_channel"] else ("cx", "cy", "cz", "exponent")
    *weights, e = np.broadcast_arrays(*(s[name] for name in names))
    height = np.exp(np.minimum(e * np.log(np.abs(weights).max(0) + 1e-30), 50))
    return within_budget(s, diffuse=1, specular=height * 2 * pi / (np.maximum(e, 0) + 2))


def stand_in(p: Any) -> Expression:
    z, e = (blender("SeparateXYZ", p.z), blender("SeparateXYZ", p.e)) if p.per_channel else (p.cz, p.exponent)
    return matte(p.diffuse) + glossy(p.specular * (z * z) ** (e * 0.5) * (6 / (e + 2)), (0.5 / (e + 1)) ** 0.5)


MODEL = Model(
    name="GonioLafortune",
    label="Lafortune",
    group="Empirical",
    summary="A cosine lobe that can lean off the mirror direction or back at the light. Add several to match a fit",
    formula="f = ρd/π + ρs (Cx lx vx + Cy ly vy + Cz lz vz)^e",
    source="Lafortune, Foo, Torrance and Greenberg 1997, Non-linear approximation of reflectance functions",
    parameters=Lafortune,
    prepare=prepare,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    anisotropic=True,
    conserving=conserving,
    stand_in=stand_in,
)
