"""Lobes that fall off as a power of the cosine from their axis."""

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import expm1, log, pi, safe_sqrt
from ...core.warps import on_circle

SHARPEST = 1e5  # the exponent beyond which a cosine in floats is too coarse


@inlined
def power(cosine: float, exponent: float) -> float:
    return cosine**exponent if cosine > 0 else 0.0


@inlined
def sample(exponent: float, u: Vec3) -> Vec3:
    """A direction around +Z. It is found from 1 − cos θ, which keeps its precision in a narrow lobe."""
    drop = -expm1(log(1 - u.x) / (exponent + 1))
    sine = safe_sqrt(drop * (2 - drop))
    x, y = on_circle(u.y)
    return Vec3(sine * x, sine * y, 1 - drop)


@inlined
def pdf(cosine: float, exponent: float) -> float:
    return (exponent + 1) / (2 * pi) * power(cosine, exponent)
