"""The Diffuse and Translucent BSDFs.

The rough forms are Fujii's Oren-Nayar with the light that it loses put back (Portsmouth, Kutz and Hill 2024,
"EON: a practical energy-preserving rough diffuse BRDF").
"""

from ...core.lanes import Color, Vec3
from ...core.language import inlined, kernel
from ...core.maths import acos, pi, safe_sqrt, saturate
from ...core.warps import cosine_hemisphere
from ...shading.closures import closure
from ...shading.graph import Effect, Value
from ...shading.model import LARGEST, Lobe, Model, parameter
from ...shading.records import Closure, Event
from .. import lambert

FLIP = Vec3(1, 1, -1)


class Diffuse(Closure):
    color: Color = parameter("Color", 0.8, high=LARGEST)


class RoughDiffuse(Diffuse):
    roughness: float = parameter("Roughness", 0.0)
    multiple_scattering: bool = parameter("Multiple Scattering", True)
    a: float
    b: float
    returned: Color  # the factor of the multiple scattering that does not depend on the light


@inlined
def albedo(p: Diffuse, v: Vec3) -> Color:
    return p.color


@inlined
def smooth(p: Diffuse, l: Vec3, v: Vec3) -> Color:
    return p.color * (1 / pi)


@inlined
def sample_below(p: Closure, v: Vec3, u: Vec3) -> Vec3:
    return cosine_hemisphere(u.x, u.y) * FLIP


@inlined
def cosine_pdf(p: Closure, l: Vec3, v: Vec3) -> float:
    return abs(l.z) * (1 / pi)


@kernel
def _lost(p: RoughDiffuse, cosine: float) -> float:
    """One minus the albedo of a single bounce."""
    sine = safe_sqrt(1 - cosine**2)
    tangent_term = sine * cosine * (1 + sine + sine**2) / (1 + sine)  # tan θ (1 − sin³θ)
    return 1 - pi * p.a - p.b * (sine * (acos(min(cosine, 1.0)) - sine * cosine) + 2 / 3 * (tangent_term - sine))


@inlined
def prepare(p: RoughDiffuse, v: Vec3) -> None:
    p.a = 1 / (pi + p.roughness * (pi / 2 - 2 / 3))
    p.b = p.roughness * p.a
    mean_lost = max(1 - pi * p.a - (2 * pi - 5.6) / 3 * p.b, 1e-6)
    color = saturate(p.color)
    tint = color**2 * (1 - mean_lost) / (1 - color * mean_lost)
    p.returned = tint * _lost(p, p.plain.view.z) / (pi * mean_lost) if p.multiple_scattering else Color(0.0)


@inlined
def rough(p: RoughDiffuse, l: Vec3, v: Vec3) -> Color:
    s = l.x * v.x + l.y * v.y
    single = p.a + p.b * (s / max(abs(l.z), v.z) if s > 0 else s)
    return p.color * (single + p.returned * _lost(p, abs(l.z)))


def _model(name: str, side: int, is_rough: bool) -> Model:
    sample = lambert.sample if side == Event.REFLECTION else sample_below
    lobes = (Lobe(Event.DIFFUSE | side, albedo, rough if is_rough else smooth, sample, cosine_pdf),)
    if is_rough:
        return Model(name=name, parameters=RoughDiffuse, prepare=prepare, lobes=lobes)
    return Model(name=name, parameters=Diffuse, lobes=lobes)


SMOOTH = {Event.REFLECTION: _model("Diffuse", Event.REFLECTION, False)}
SMOOTH[Event.TRANSMISSION] = _model("Translucent", Event.TRANSMISSION, False)
ROUGH = {side: _model(f"Rough{model.name}", side, True) for side, model in SMOOTH.items()}


def diffuse(
    color: Value,
    roughness: Value = 0.0,
    normal: Value | None = None,
    side: Event = Event.REFLECTION,
    multiple_scattering: bool = True,
) -> Effect:
    if roughness == 0:
        return closure(SMOOTH[side], normal, color=color)
    return closure(ROUGH[side], normal, color=color, roughness=roughness, multiple_scattering=multiple_scattering)
