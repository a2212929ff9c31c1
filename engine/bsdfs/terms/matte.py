"""The Lambertian term ρd / π that many models add to their highlight."""

from typing import Any, Protocol, TypeVar

from ...core.lanes import Color, Vec3
from ...core.language import inlined
from ...core.maths import pi
from ...shading.model import Lobe, parameter
from ...shading.records import Event
from .. import lambert

CLAY = (0.5, 0.16, 0.1)


class HasDiffuse(Protocol):
    diffuse: Color


Parameters = TypeVar("Parameters", bound=HasDiffuse)


def diffuse_parameter(default: tuple[float, float, float] = CLAY) -> Any:
    return parameter("Diffuse", default, "ρd: the share of light that is scattered evenly")


def ambient_parameter() -> Any:
    return parameter("Ambient", CLAY, "ρa: the share of ambient light that is reflected, in the classic integrators")


@inlined
def evaluate(p: Parameters, l: Vec3, v: Vec3) -> Color:
    return p.diffuse / pi


@inlined
def albedo(p: Parameters, v: Vec3) -> Color:
    return p.diffuse


MATTE = Lobe(Event.DIFFUSE | Event.REFLECTION, albedo, evaluate, lambert.sample, lambert.pdf)
