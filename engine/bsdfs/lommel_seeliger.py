"""Light that is scattered once, evenly, in a deep layer of dust."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi, sqrt
from ..core.warps import from_polar
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Closure, Event
from ..shading.stand_in import facing, matte


class LommelSeeliger(Closure):
    color: Color = parameter("Color", (1.0, 1.0, 1.0), "ρ: the share of light that one grain scatters")


@kernel
def evaluate(p: LommelSeeliger, l: Vec3, v: Vec3) -> Color:
    return p.color / (4 * pi * (l.z + v.z))


@kernel
def sample(p: Closure, v: Vec3, u: Vec3) -> Vec3:
    """f cos ∝ n·l / (n·l + n·v) lies between a constant and the cosine, as the density ∝ √(n·l) does."""
    return from_polar((1 - u.x) ** (2 / 3), u.y)


@kernel
def pdf(p: Closure, l: Vec3, v: Vec3) -> float:
    return 3 / (4 * pi) * sqrt(l.z)


@kernel
def albedo(p: LommelSeeliger, v: Vec3) -> Color:
    return p.color


MODEL = Model(
    name="GonioLommelSeeliger",
    label="Lommel-Seeliger",
    group="Diffuse",
    summary="Dark dust, as on the Moon: lit from the front, a ball of it looks like a flat disc",
    formula="f = ρ / (4π (n·l + n·v))",
    source="Lommel 1887; Seeliger 1888",
    parameters=LommelSeeliger,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, albedo, evaluate, sample, pdf),),
    stand_in=lambda p: matte(p.color * (0.25 / (1.6 - facing()))),
)
