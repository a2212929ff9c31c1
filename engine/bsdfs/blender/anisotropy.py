"""The direction and the strength of the grain on an anisotropic surface."""

from typing import Any

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import clamp, cross, dot, normalize_or, saturate, sqrt
from ...core.warps import on_circle
from ...shading.graph import NO_DIRECTION, Value, apply
from ...shading.records import ShadingPoint

ISOTROPIC: dict[str, Any] = {"tangent": NO_DIRECTION}


@inlined
def disney_aspect(anisotropy: float) -> float:
    """Burley 2012, "Physically-based shading at Disney"."""
    return sqrt(1 - 0.9 * saturate(anisotropy))


@inlined
def glossy_aspect(anisotropy: float) -> float:
    anisotropy = clamp(anisotropy, -0.99, 0.99)
    return 1 + anisotropy if anisotropy < 0 else 1 / (1 - anisotropy)


@inlined
def turn_tangent(point: ShadingPoint, tangent: Vec3, normal: Vec3, turns: float) -> Vec3:
    axis = normalize_or(normal, point.normal)
    cosine, sine = on_circle(turns)
    return (tangent - dot(tangent, axis) * axis) * cosine + cross(axis, tangent) * sine


def grain(aspect: Value, tangent: Value, normal: Value, turns: Value) -> dict[str, Any]:
    """The arguments that make a closure with `Facets` anisotropic."""
    return {"aspect": aspect, "tangent": tangent if turns == 0 else apply(turn_tangent, tangent, normal, turns)}
