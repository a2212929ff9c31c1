"""The directions and functions that a formula can use, and the kernel code that stands for each."""

import re
from enum import Enum

from ...bsdfs.terms import directions, facets, fresnel, microfacet
from ...core import frames, maths
from ...core.lanes import Color, Vec3, select
from ...shading.records import spectrum


class Kind(Enum):
    NUMBER = "a number"
    VECTOR = "a vector"
    COLOR = "a colour"
    CONDITION = "a condition"


N, V = Kind.NUMBER, Kind.VECTOR

DIRECTIONS = {
    "l": "l",
    "v": "v",
    "n": "Vec3(0, 0, 1)",
    "h": "directions.halfway(l, v)",
    "r": "directions.mirrored(l)",
    "t": "Vec3(1, 0, 0)",
    "b": "Vec3(0, 1, 0)",
}

_UNARY = "sqrt exp exp2 log log2 sin cos tan atan sinh cosh tanh erf floor ceil fract saturate"
# These work on numbers, and channel by channel on colours and vectors. Each has as many arguments as it names.
CHANNELWISE = {
    **{name: f"maths.{name}({{0}})" for name in _UNARY.split()},
    "abs": "abs({0})",
    "acos": "maths.acos(maths.clamp({0}, -1.0, 1.0))",  # a dot product may round to just over 1
    "asin": "maths.asin(maths.clamp({0}, -1.0, 1.0))",
    "log10": "maths.log({0}) * 0.4342944819",
    "radians": "{0} * (maths.pi / 180)",
    "degrees": "{0} * (180 / maths.pi)",
    "atan2": "maths.atan2({0}, {1})",
    "pow": "{0} ** {1}",
    "min": "maths.minimum({0}, {1})",
    "max": "maths.maximum({0}, {1})",
    "clamp": "maths.clamp({0}, {1}, {2})",
    "mix": "maths.lerp({0}, {1}, {2})",
}

# After a cosine, these take numbers or colours.
FRESNELS = {
    "F_schlick": "fresnel.schlick({0}, {1})",
    "F_dielectric": "fresnel.dielectric({0}, {1})",
    "F_conductor": "fresnel.conductor({0}, {1}, {2})",
}


def _microfacet_terms(name: str) -> dict[str, list[tuple[tuple[Kind, ...], Kind, str]]]:
    def d(widths: str) -> str:
        return f"microfacet.{name}({{0}}, microfacet.widths({widths}))"

    def g(widths: str) -> str:
        both = (f"microfacet.{name}_lambda({w}, microfacet.widths({widths}))" for w in ("{0}", "{1}"))
        return f"microfacet.smith({', '.join(both)})"

    return {
        f"D_{name}": [((V, N), N, d("{1}, {1}")), ((V, N, N), N, d("{1}, {2}"))],
        f"G_{name}": [((V, V, N), N, g("{2}, {2}")), ((V, V, N, N), N, g("{2}, {3}"))],
    }


# The forms of each other function: its arguments, its result and its code.
TYPED: dict[str, list[tuple[tuple[Kind, ...], Kind, str]]] = {
    "dot": [((V, V), N, "maths.dot({0}, {1})")],
    "cross": [((V, V), V, "maths.cross({0}, {1})")],
    "length": [((V,), N, "maths.length({0})")],
    "normalize": [((V,), V, "maths.normalize({0})")],
    "reflect": [((V, V), V, "frames.reflect({0}, {1})")],
    "vector": [((N, N, N), V, "Vec3({0}, {1}, {2})")],
    "rgb": [((N, N, N), Kind.COLOR, "spectrum(p.point.context, Vec3({0}, {1}, {2}))")],
    **_microfacet_terms("ggx"),
    **_microfacet_terms("beckmann"),
    "D_blinn": [((V, N), N, "facets.blinn({0}, {1})")],
    # The width indexes a table.
    "D_gaussian": [((V, N), N, "facets.gaussian({0}, maths.clamp({1}, 1e-3, facets.WIDEST))")],
    "G_v_groove": [((V, V, V), N, "facets.v_groove({0}, {1}, {2})")],
}

FUNCTIONS = (*CHANNELWISE, *FRESNELS, *TYPED)
MODULES = {
    module.__name__.rpartition(".")[2]: module for module in (directions, facets, frames, fresnel, maths, microfacet)
}
QUALIFIED = re.compile(rf"\b({'|'.join(MODULES)})\.(\w+)")


def resolved(code: str) -> tuple[str, dict[str, object]]:
    """The code with `module.name` as one word, since modules cannot be sent to the compiler, and all that it names."""
    names = {f"{module}_{name}": getattr(MODULES[module], name) for module, name in QUALIFIED.findall(code)}
    return QUALIFIED.sub(r"\1_\2", code), names | {"Color": Color, "Vec3": Vec3, "select": select, "spectrum": spectrum}
