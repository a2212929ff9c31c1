"""A matte paint that stores some of the light that falls on it, and gives it off over time."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..shading.model import Model, parameter
from ..shading.stand_in import matte
from . import lambert
from .terms import reemission

LONGEST_DECAY = 600.0


class Phosphorescent(reemission.Reemitter):
    color: Color = parameter("Color", (0.8, 0.8, 0.7), "ρ: the reflectance for the light that is not stored")
    glow_color: Color = parameter("Glow Color", (0.15, 1.0, 0.3), "g: the colour of the afterglow")
    storage: float = parameter("Storage", 0.3, "s: the share of the arriving light that is stored")
    decay_time: float = parameter(
        "Decay Time", 0.5, "τ: the seconds in which the glow falls to 1 / e", 1e-3, LONGEST_DECAY, slider=(0.01, 10)
    )


@kernel
def prepare(p: Phosphorescent, v: Vec3) -> None:
    p.color, p.glow_color, p.delay = p.color * (1 - p.storage), p.glow_color * p.storage, p.decay_time
    if not p.point.context.walks:  # with no past to look into, the glow is given off at once
        p.color, p.glow_color = p.color + p.glow_color, Color(0.0)


@kernel
def glow(p: Phosphorescent, v: Vec3) -> Color:
    return p.glow_color


MODEL = Model(
    name="GonioPhosphorescent",
    label="Phosphorescent",
    group="Special",
    summary="Glow-in-the-dark paint, which gives off the light of earlier frames",
    formula="L(t) = [(1 − s) ρ E(t) + s g ∫ Ē(t − u) exp(−u / τ) / τ du] / π",
    remarks="`E` is the irradiance, and `Ē` its mean over the spectrum. The afterglow needs the path tracer and a "
    "final render; the viewport shows the glow that the present light would build up. See [Spectra](spectra.md).",
    source="Glassner 1994, A model for fluorescence and phosphorescence",
    parameters=Phosphorescent,
    prepare=prepare,
    lobes=(*lambert.MODEL.lobes, reemission.lobe(glow)),
    stand_in=lambda p: matte(p.color * (1 - p.storage) + p.glow_color * p.storage),
)
