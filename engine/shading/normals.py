"""Corrections for shading normals that differ from the true surface's."""

from ..core.lanes import Vec3
from ..core.language import inlined, outlined
from ..core.maths import dot, normalize, normalize_or, safe_sqrt, saturate, sqrt
from .records import BumpShadows, ShadingPoint

LOWEST_REFLECTION = 0.01  # the cosine by which a mirror reflection clears the true surface


@outlined
def _tilt(n: Vec3, face_normal: Vec3, view: Vec3, clearance: float) -> Vec3:
    """With n at the angle θ from the face normal, the reflection's height is vx sin 2θ + vz cos 2θ."""
    across = normalize_or(n - dot(n, face_normal) * face_normal, n)
    vx, vz = dot(view, across), dot(view, face_normal)
    squared = vx * vx + vz * vz
    if squared < 1e-12:
        return face_normal
    cos_double = (vz * clearance - vx * safe_sqrt(squared - clearance * clearance)) / squared
    cosine = sqrt(min(max(0.5 + 0.5 * cos_double, 0.0), 1.0))
    return normalize(safe_sqrt(1 - cosine * cosine) * across + cosine * face_normal)


@inlined
def bend_for_reflection(n: Vec3, face_normal: Vec3, view: Vec3) -> tuple[Vec3, bool]:
    """The normal nearest `n` whose mirror reflection stays above the face, and whether it differs."""
    view_height = dot(view, face_normal)
    clearance = min(0.9 * view_height, LOWEST_REFLECTION)
    if 2 * dot(n, view) * dot(n, face_normal) - view_height >= clearance:
        return n, False
    return _tilt(n, face_normal, view, clearance), True


@inlined
def corrects_bumps(point: ShadingPoint) -> bool:
    return not point.is_curve and point.context.materials[point.material].corrects_bumps


@inlined
def bent_normal(point: ShadingPoint, normal: Vec3) -> Vec3:
    normal = normalize_or(normal, point.normal)
    return bend_for_reflection(normal, point.face_normal, point.view)[0] if corrects_bumps(point) else normal


@outlined
def bump_shadow(point: ShadingPoint, normal: Vec3, l: Vec3, is_diffuse: bool) -> float:
    """The share of the light from `l` that reaches a bump, which the smooth surface around it may hide."""
    material = point.context.materials[point.material]
    if material.bump_shadows == BumpShadows.NONE:
        return 1.0
    height, tilt, facing = dot(point.normal, l), dot(point.normal, normal), dot(normal, l)
    if height * tilt * facing <= 0:
        return 0.0
    if not (is_diffuse and material.corrects_bumps):
        return 1.0
    if material.bump_shadows == BumpShadows.WIDE:  # Chiang, Li and Burley 2019, "Taming the shadow terminator"
        g = saturate(height / (facing * tilt))
        return g + g**2 - g**3
    # Conty Estevez, Lecocq and Stein 2019: the masking of GGX facets as steep as the bump.
    alpha2 = saturate((1 / tilt**2 - 1) / 8)
    return 2 * abs(height) / (abs(height) + sqrt(alpha2 + (1 - alpha2) * height**2))
