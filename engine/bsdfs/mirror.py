"""The ideal mirror."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..shading.model import Delta, Model, parameter
from ..shading.records import Closure, Event
from ..shading.stand_in import glossy
from .terms.directions import mirrored


class Mirror(Closure):
    color: Color = parameter("Color", (0.9, 0.9, 0.9), "ρ: the share of light that is reflected, at every angle")


@kernel
def reflectance(p: Mirror, v: Vec3) -> Color:
    return p.color


@kernel
def direction(p: Closure, v: Vec3) -> Vec3:
    return mirrored(v)


MODEL = Model(
    name="GonioMirror",
    label="Mirror",
    group="Physical",
    summary="A perfectly sharp reflection, equally strong at every angle",
    formula="f = ρ δ(v − r) / n·l",
    source="Whitted 1980, An improved illumination model for shaded display",
    parameters=Mirror,
    lobes=(Delta(Event.REFLECTION, reflectance, direction),),
    stand_in=lambda p: glossy(p.color, 0.0),
)
