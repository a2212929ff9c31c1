"""An interface that is a mirror when smooth and GGX facets when rough. A model adds its own Fresnel term."""

from typing import Any

from ...core.lanes import Vec3
from ...core.language import inlined, kernel
from ...core.maths import lerp
from ...shading.model import parameter
from ...shading.records import Closure
from . import microfacet
from .directions import halfway


class Finish(Closure):
    alpha: Vec3
    smooth: bool


def roughness_parameter(default: float) -> Any:
    return parameter("Roughness", default, "0 is perfectly smooth; above that the facets are GGX with α = Roughness²")


@inlined
def set_roughness(p: Finish, roughness: float) -> None:
    p.alpha = microfacet.widths(roughness**2, roughness**2)
    p.smooth = roughness**2 < microfacet.NARROWEST


@inlined
def facets(p: Finish, l: Vec3, v: Vec3) -> float:
    """D G / (4 n·l n·v)."""
    return microfacet.ggx(halfway(l, v), p.alpha) * microfacet.ggx_visibility(l, v, p.alpha)


@inlined
def typical_cosine(p: Finish, w: Vec3) -> float:
    """The cosine at which a smooth surface reflects about as much as all the facets that `w` sees."""
    return w.z if p.smooth else lerp(w.z, 1.0, 0.4 * p.alpha.x)


@kernel
def sample(p: Finish, v: Vec3, u: Vec3) -> Vec3:
    return microfacet.sample_ggx_reflection(v, p.alpha, u)


@kernel
def pdf(p: Finish, l: Vec3, v: Vec3) -> float:
    return microfacet.ggx_reflection_pdf(l, v, p.alpha)
