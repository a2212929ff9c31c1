"""The shaders that scatter nothing: emission, transparency and holdout."""

from ..core.lanes import Color, Vec3
from ..core.language import inlined
from ..core.maths import FLOAT_MAX, clamp, mean
from .graph import Effect, Role, Shader, Value, is_constant
from .records import ShadingPoint, Surface, spectrum

BRIGHTEST = FLOAT_MAX**0.5


@inlined
def emit(point: ShadingPoint, surface: Surface, weight: Color, color: Vec3, strength: float) -> None:
    surface.emission += weight * spectrum(point.context, clamp(color * strength, 0.0, BRIGHTEST))


@inlined
def let_through(point: ShadingPoint, surface: Surface, weight: Color, color: Vec3) -> None:
    surface.transparency += weight * spectrum(point.context, clamp(color, 0.0, BRIGHTEST))


@inlined
def hold_out(surface: Surface, weight: Color) -> None:
    surface.holdout += mean(weight)


@inlined
def keep_vector(surface: Surface, weight: Color, vector: Vec3) -> None:
    surface.vector = vector


def _is_black(value: Value) -> bool:
    return is_constant(value) and not any(value if isinstance(value, tuple) else (value,))


def emission(color: Value, strength: Value = 1.0) -> Shader:
    return None if _is_black(color) or _is_black(strength) else Effect(emit, (color, strength), Role.EMISSION)


def transparent(color: Value = 1.0) -> Shader:
    return None if _is_black(color) else Effect(let_through, (color,), Role.TRANSPARENCY)


def holdout() -> Shader:
    return Effect(hold_out)


def result(vector: Value) -> Shader:
    """Leaves a value in `Surface.vector`."""
    return Effect(keep_vector, (vector,))
