"""Phase functions. `cosine` is between the directions in which light travels before and after."""

from ..core.frames import around
from ..core.lanes import Vec3
from ..core.language import inlined
from ..core.maths import pi, sqrt, square
from ..core.warps import from_polar

MOST_ANISOTROPY = 0.999


@inlined
def henyey_greenstein(cosine: float, g: float) -> float:
    """Henyey and Greenstein 1941. `g` is the mean cosine."""
    spread = max(1 + g * g - 2 * g * cosine, 1e-12)
    return (1 - g * g) / (4 * pi * spread * sqrt(spread))


@inlined
def sample_henyey_greenstein(direction: Vec3, g: float, u: float, v: float) -> Vec3:
    cosine = 2 * u - 1 if abs(g) < 1e-3 else (1 + g * g - square((1 - g * g) / (1 - g + 2 * g * u))) / (2 * g)
    return around(direction, from_polar(min(max(cosine, -1.0), 1.0), v))


@inlined
def draine_factor(cosine: float, g: float, alpha: float) -> float:
    """Draine's function (2003) over Henyey and Greenstein's. With g = 0 and α = 1 the product is Rayleigh's."""
    return (1 + alpha * cosine * cosine) / (1 + alpha * (1 + 2 * g * g) / 3)
