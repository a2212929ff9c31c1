"""Renders any function f(l, v). At each point it is probed, so the sampling follows whatever drives its inputs.

The least value found is its diffuse lobe. The rest is sampled by a highlight about the mirror direction, one about
the viewer's, and the cosine for what neither explains, which also keeps every direction within reach.
"""

from collections.abc import Callable

from ...bsdfs import lambert
from ...bsdfs.terms.directions import mirrored
from ...core.lanes import Color, Vec3
from ...core.language import Ptr, Ref, Struct, array, inlined, kernel, local, local_array
from ...core.maths import clamp, cross, maximum, mean, minimum, normalize_or, pi
from ...core.warps import cosine_hemisphere
from ...shading.model import Lobe
from ...shading.records import Closure, Event
from . import highlight
from .highlight import BRIGHTEST, UP, Highlight, Subject

MOST_INPUTS = 32
PROBES = 5
COSINE_SHARE = 0.02  # at least, of the glossy lobe's samples
FAINTEST = 1e-3  # the glossy albedo where the probes find nothing


class Kernels(Struct):
    """They are called by address, so that a new formula compiles little but itself."""

    value: Callable[[Closure, Vec3, Vec3], Color]
    survey: Callable[[Closure, Vec3], None]
    is_anisotropic: bool


class Formula(Closure):
    kernels: Ref[Kernels]
    numbers: Ptr[float] = array(MOST_INPUTS)
    colors: Ptr[Color] = array(MOST_INPUTS)
    floor: Color
    gloss: Color  # the albedo of what is above the floor
    spread: float  # the part of that which the cosine samples
    mirror: Highlight
    retro: Highlight


@inlined
def _fitted(p: Formula, l: Vec3, v: Vec3) -> float:
    total = highlight.reflected(p.mirror, l, v) if p.mirror.mass > 0 else 0.0
    return total + (highlight.reflected(p.retro, l, v) if p.retro.mass > 0 else 0.0)


@kernel
def survey(p: Formula, v: Vec3) -> None:
    toward = normalize_or(Vec3(v.x, v.y, 0), Vec3(1, 0, 0))
    aside = cross(UP, toward)
    ls, fs = local_array(Vec3, PROBES), local_array(Color, PROBES)
    ls[0], ls[1], ls[2] = mirrored(v), v, 0.96 * aside + 0.28 * UP
    ls[3], ls[4] = 0.8 * toward - 0.48 * aside + 0.36 * UP, 0.36 * toward + 0.48 * aside + 0.8 * UP
    floor = Color(BRIGHTEST)
    for k in range(PROBES):
        fs[k] = clamp(p.kernels.value(p, ls[k], v), 0.0, BRIGHTEST)
        floor = minimum(floor, fs[k])

    subject = local(Subject)
    subject.value, subject.closure, subject.view, subject.floor = p.kernels.value, p, v, floor
    axis = Vec3(1, 0, 0) if p.kernels.is_anisotropic else toward
    gloss, spread = Color(0.0), Color(0.0)
    p.mirror.mass = p.retro.mass = 0.0
    for k in range(PROBES):
        above = fs[k] - floor
        tint = above / max(mean(above), 1e-20)
        unexplained = mean(above) - _fitted(p, ls[k], v) / ls[k].z
        if k < 2 and unexplained > max(0.5 * mean(above), 0.25 * mean(floor), 1e-12):
            lobe = p.retro if k else p.mirror
            highlight.fit(subject, lobe, Vec3(-1, -1, 1) if k else Vec3(1.0), axis, p.kernels.is_anisotropic)
            gloss += tint * lobe.mass
        elif k >= 2:
            spread += tint * (max(unexplained, 0.0) * (pi / (PROBES - 2)))
    p.floor, p.gloss = floor, maximum(gloss + spread, FAINTEST)
    p.spread = max(mean(spread), COSINE_SHARE * mean(p.gloss))


@inlined
def prepare(p: Formula, v: Vec3) -> None:
    p.kernels.survey(p, v)


@inlined
def diffuse_albedo(p: Formula, v: Vec3) -> Color:
    return p.floor * pi


@inlined
def diffuse(p: Formula, l: Vec3, v: Vec3) -> Color:
    return minimum(p.floor, p.kernels.value(p, l, v))


@inlined
def glossy_albedo(p: Formula, v: Vec3) -> Color:
    return p.gloss


@inlined
def glossy(p: Formula, l: Vec3, v: Vec3) -> Color:
    return maximum(p.kernels.value(p, l, v) - p.floor, 0.0)


@kernel
def sample(p: Formula, v: Vec3, u: Vec3) -> Vec3:
    rest = u.z * (p.mirror.mass + p.retro.mass + p.spread)
    if rest < p.mirror.mass:
        return highlight.sample(p.mirror, v, Vec3(u.x, u.y, rest / p.mirror.mass))
    if rest - p.mirror.mass < p.retro.mass:
        return highlight.sample(p.retro, v, Vec3(u.x, u.y, (rest - p.mirror.mass) / p.retro.mass))
    return cosine_hemisphere(u.x, u.y)


@kernel
def pdf(p: Formula, l: Vec3, v: Vec3) -> float:
    return (_fitted(p, l, v) + p.spread * l.z / pi) / (p.mirror.mass + p.retro.mass + p.spread)


LOBES = (
    Lobe(Event.DIFFUSE | Event.REFLECTION, diffuse_albedo, diffuse, lambert.sample, lambert.pdf),
    Lobe(Event.GLOSSY | Event.REFLECTION, glossy_albedo, glossy, sample, pdf),
)
