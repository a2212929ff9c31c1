"""Describes a graph of Blender's own nodes that looks like a model, for EEVEE and Cycles to show.

A model's `stand_in` is a function of `p`, on which each socket is an `Expression` and each property its value.
A layer also has `p.base`; with `clear_base`, `p.has_base` says whether anything is linked there.
Expressions take `+ - * / **`; adding two shaders adds their light. `Normal` and `Tangent` are wired by themselves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Expression:
    """The first output of the node `ShaderNode<kind>`; or, by its kind, an "input" or "arithmetic"."""

    kind: str
    operands: tuple[Any, ...] = ()
    settings: tuple[tuple[str, Any], ...] = ()  # Capitalised inputs and lower-case properties

    def __add__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("ADD", self, other))

    def __sub__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("SUBTRACT", self, other))

    def __rsub__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("SUBTRACT", other, self))

    def __mul__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("MULTIPLY", self, other))

    def __truediv__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("DIVIDE", self, other))

    def __rtruediv__(self, other: Any) -> "Expression":
        return Expression("arithmetic", ("DIVIDE", other, self))

    def __pow__(self, other: Any) -> "Expression":
        """The exponent is a number."""
        return Expression("arithmetic", ("POWER", self, other))

    __radd__ = __add__
    __rmul__ = __mul__


StandIn = Callable[[Any], Expression]


def blender(kind: str, /, *operands: Any, **settings: Any) -> Expression:
    """`operands` fill the first inputs. An underscore in an input's name stands for a space."""
    return Expression(kind, operands, tuple(settings.items()))


def matte(color: Any, roughness: Any = 0.0) -> Expression:
    return blender("BsdfDiffuse", Color=color, Roughness=roughness)


def glossy(color: Any, alpha: Any, distribution: str = "GGX", **more: Any) -> Expression:
    """A lobe without Fresnel. `alpha` is the facets' slope, the square of Blender's roughness."""
    return blender("BsdfAnisotropic", distribution=distribution, Color=color, Roughness=alpha**0.5, **more)


def head_on_reflectance(eta: Expression, k: Expression) -> Expression:
    return ((eta - 1) * (eta - 1) + k * k) / ((eta + 1) * (eta + 1) + k * k)


def schlick_of(head_on: Any) -> Expression:
    """Schlick's Fresnel factor at the viewing angle."""
    return head_on + (1 - head_on) * facing() ** 5


def facing() -> Expression:
    """1 − n·v."""
    return blender("LayerWeight", Blend=0.5, output="Facing")


def guess(p: Any) -> Expression:
    """For a model that declares none: by the usual names of its parameters."""
    base = matte(getattr(p, "diffuse", getattr(p, "color", 0.8)))
    if isinstance(getattr(p, "specular", None), Expression):
        return base + glossy(p.specular, getattr(p, "roughness", 0.4) ** 2)
    return base
