"""The Toon BSDF: an even cone of light, about the normal or the mirror direction, with a soft rim."""

from ...core.frames import around
from ...core.lanes import Color, Vec3
from ...core.language import Kernel, inlined, kernel
from ...core.maths import asin, length, pi, saturate, sin, sqrt
from ...core.warps import on_circle
from ...shading.model import LARGEST, Lobe, Model, parameter
from ...shading.records import Closure, Event
from .. import mirror


class Toon(Closure):
    color: Color = parameter("Color", 0.8, high=LARGEST)
    size: float = parameter("Size", 0.5, "The even part, as a share of a right angle", low=1e-3)
    smooth: float = parameter("Smooth", 0.0, "The rim, as a share of a right angle")
    depth: float  # 1 − cos of the whole cone


@inlined
def prepare(p: Toon, v: Vec3) -> None:
    p.depth = 2 * sin(min(p.size + p.smooth, 1.0) * pi / 4) ** 2


@inlined
def albedo(p: Toon, v: Vec3) -> Color:
    return p.color


@inlined
def _normal(p: Closure, v: Vec3) -> Vec3:
    return Vec3(0, 0, 1)


def _model(event: Event, axis: Kernel) -> Model:
    @inlined
    def pdf(p: Toon, l: Vec3, v: Vec3) -> float:
        return 1 / (2 * pi * p.depth) if length(l - axis(p, v)) ** 2 <= 2 * p.depth else 0.0

    @inlined
    def evaluate(p: Toon, l: Vec3, v: Vec3) -> Color:
        angle = asin(min(length(l - axis(p, v)) * 0.5, 1.0)) * (4 / pi)
        rim = saturate((angle - p.size) / p.smooth) if p.smooth > 0 else 0.0
        return p.color * ((1 - rim) * pdf(p, l, v) / l.z)

    @kernel
    def sample(p: Toon, v: Vec3, u: Vec3) -> Vec3:
        drop, (x, y) = u.x * p.depth, on_circle(u.y)
        sine = sqrt(drop * (2 - drop))
        return around(axis(p, v), Vec3(x * sine, y * sine, 1 - drop))

    lobe = Lobe(event | Event.REFLECTION, albedo, evaluate, sample, pdf)
    return Model(name="Toon", parameters=Toon, prepare=prepare, lobes=(lobe,))


MODELS = {"DIFFUSE": _model(Event.DIFFUSE, _normal), "GLOSSY": _model(Event.GLOSSY, mirror.direction)}
