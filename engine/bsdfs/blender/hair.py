"""The Hair BSDF: one lobe, a Cauchy curve along the fibre times a curve around it.

After Ou et al. 2012, "ISHair: importance sampling for hair scattering". The fibre runs along X; θ is a
direction's angle from the plane across the fibre, and φ its angle around the fibre from the view.
"""

from ...core.lanes import Color, Vec3
from ...core.language import Kernel, inlined, kernel
from ...core.maths import asin, atan, atan2, clamp, cos, dot, pi, safe_sqrt, sin, sqrt, tan
from ...core.warps import on_circle
from ...shading.model import LARGEST, Lobe, Model, parameter
from ...shading.records import Closure, Event

ALL_ROUND = Event.GLOSSY | Event.REFLECTION | Event.TRANSMISSION


@inlined
def azimuth(l: Vec3, v: Vec3) -> float:
    """φ, in −π..π."""
    return atan2(v.y * l.z - v.z * l.y, v.y * l.y + v.z * l.z)


@inlined
def from_angles(v: Vec3, sin_theta: float, phi: float) -> Vec3:
    scale = safe_sqrt(1 - sin_theta**2) / sqrt(v.y**2 + v.z**2)
    c, s = on_circle(phi / (2 * pi))
    return Vec3(sin_theta, scale * (v.y * c - v.z * s), scale * (v.y * s + v.z * c))


class Hair(Closure):
    color: Color = parameter("Color", 0.8, high=LARGEST)
    offset: float = parameter("Offset", 0.0, low=-pi / 2, high=pi / 2)
    along: float = parameter("RoughnessU", 0.1, low=1e-3)
    around: float = parameter("RoughnessV", 1.0, low=1e-3)
    shift: float  # the Cauchy curve is in θ / 2 + shift
    low: float  # its integral at θ = −π/2, and its span from there to π/2
    span: float
    drawn: Vec3


@kernel
def prepare(p: Hair, v: Vec3) -> None:
    p.shift = asin(clamp(v.x, -1.0, 1.0)) / 2 + p.offset
    p.low = atan((p.shift - pi / 4) / p.along)
    p.span = atan((p.shift + pi / 4) / p.along) - p.low
    p.drawn = Vec3(0.0)


@inlined
def albedo(p: Hair, v: Vec3) -> Color:
    return p.color


@inlined
def _front(p: Hair, phi: float) -> float:
    return max(cos(min(abs(phi) / p.around, pi) / 2), 0.0) / (4 * p.around)


@inlined
def _sample_front(p: Hair, u: float) -> float:
    return 2 * asin(1 - 2 * u) * p.around


@inlined
def _faces_front(l: Vec3, v: Vec3) -> bool:
    return l.z > 0 and l.y * v.y + l.z * v.z > 0


@inlined
def _back(p: Hair, phi: float) -> float:
    return p.around / (2 * atan(pi / 2 / p.around) * ((pi - abs(phi)) ** 2 + p.around**2))


@inlined
def _sample_back(p: Hair, u: float) -> float:
    return pi + p.around * tan(2 * atan(pi / 2 / p.around) * (u - 0.5))


@inlined
def _faces_back(l: Vec3, v: Vec3) -> bool:
    return l.z < 0


def _model(around: Kernel, sample_around: Kernel, faces: Kernel) -> Model:
    @inlined
    def pdf(p: Hair, l: Vec3, v: Vec3) -> float:
        # As in Cycles, lamps light one side of the fibre only, while sampled rays may leave by either.
        if not (faces(l, v) or dot(l, p.drawn) > 0.99999) or abs(l.x) > 0.999999:
            return 0.0
        t = asin(l.x) / 2 + p.shift
        return p.along / (2 * (t**2 + p.along**2) * p.span * sqrt(1 - l.x**2)) * around(p, azimuth(l, v))

    @inlined
    def evaluate(p: Hair, l: Vec3, v: Vec3) -> Color:
        return p.color * (pdf(p, l, v) / abs(l.z))

    @kernel
    def sample(p: Hair, v: Vec3, u: Vec3) -> Vec3:
        theta = 2 * (p.along * tan(p.low + u.x * p.span) - p.shift)
        p.drawn = from_angles(v, sin(theta), sample_around(p, u.y))
        return p.drawn

    lobes = (Lobe(ALL_ROUND, albedo, evaluate, sample, pdf, reflected=albedo if around is _front else None),)
    return Model(name="Hair", parameters=Hair, prepare=prepare, lobes=lobes, anisotropic=True)


MODELS = {
    "Reflection": _model(_front, _sample_front, _faces_front),
    "Transmission": _model(_back, _sample_back, _faces_back),
}
