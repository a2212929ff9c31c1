"""The effects that a material's volume is made of. Coefficients are per metre."""

from ..core.lanes import Color, Vec3, any_lane
from ..core.language import inlined
from ..core.maths import clamp, lerp, maximum, mean, pi, safe_sqrt
from ..shading.graph import AttributeName, Effect, Shader, Value, apply
from ..shading.model import LARGEST
from ..shading.records import MOST_PHASES, ShadingPoint, Surface, spectrum
from .phase import MOST_ANISOTROPY

STEFAN_BOLTZMANN = 5.670373e-8
GLOW_SCALE = 1e-6  # Blender's Blackbody Intensity is per micrometre


@inlined
def interact(
    point: ShadingPoint, surface: Surface, weight: Color, absorption: Vec3, scattering: Vec3, g: float, alpha: float
) -> None:
    medium = surface.medium
    if not medium:
        return
    scattered = weight * spectrum(point.context, clamp(scattering, 0.0, LARGEST))
    medium.scattering += scattered
    medium.extinction += scattered + weight * spectrum(point.context, clamp(absorption, 0.0, LARGEST))
    if any_lane(scattered > 0):
        if medium.count < MOST_PHASES:
            phase = medium.phases[medium.count]
            phase.weight, phase.g, phase.alpha = Color(0.0), 0.0, max(alpha, 0.0)
            medium.count += 1
        phase = medium.phases[medium.count - 1]  # those past the limit are blended into the last
        phase.weight += scattered
        phase.g = lerp(phase.g, clamp(g, -MOST_ANISOTROPY, MOST_ANISOTROPY), mean(scattered) / mean(phase.weight))


def medium(absorption: Value = 0.0, scattering: Value = 0.0, g: Value = 0.0, alpha: Value = 0.0) -> Shader:
    """Its phase function is Henyey and Greenstein's, or with `alpha` Draine's. Emission makes it glow."""
    return Effect(interact, (absorption, scattering, g, alpha))


@inlined
def absorbed(color: Vec3, density: float) -> Vec3:
    """The coefficient of a medium that lets `color` through."""
    return (1 - color) * max(density, 0.0)


@inlined
def scattered(color: Vec3, density: float) -> Vec3:
    return color * max(density, 0.0)


@inlined
def smoke(color: Vec3, absorption_color: Vec3, density: float, voxel: Vec3, tint: Vec3) -> tuple[Vec3, Vec3]:
    """The absorption and scattering of Blender's Principled Volume."""
    color, density = color * tint, max(density, 0.0) * max(voxel.x, 0.0)
    return maximum(1 - color, 0.0) * maximum(1 - safe_sqrt(absorption_color), 0.0) * density, color * density


@inlined
def heat(kelvins: float, voxel: Vec3, intensity: float, tint: Vec3) -> tuple[float, Vec3]:
    """A temperature, and the factor on the colour of a black body that is so hot."""
    kelvins = max(kelvins * max(voxel.x, 0.0), 0.0)
    radiance = STEFAN_BOLTZMANN * GLOW_SCALE / pi * lerp(1.0, kelvins**4, intensity)
    return kelvins, tint * (max(radiance, 0.0) if intensity > 0 else 0.0)


@inlined
def tinted(color: Vec3, tint: Vec3) -> Vec3:
    return color * tint


@inlined
def voxel_or_one(point: ShadingPoint, attribute: int) -> Vec3:
    if point.instance < 0:
        return Vec3(1.0)
    value, exists = point.context.geometry.attribute(point.context.geometry, point, attribute)
    return Vec3(value) if exists else Vec3(1.0)


def default_smoke() -> Shader:
    """What a Volume object without a material is made of."""
    return medium(*apply(smoke, 0.5, 0.0, 1.0, apply(voxel_or_one, AttributeName("geometry:density")), 1.0))
