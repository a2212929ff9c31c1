"""How a reflection model declares itself. Its node, its reference page and its tests follow from this.

A model's functions work in a frame where the normal is +Z and the tangent +X. `l` points to the light
and `v` to the viewer, who is always above the surface. `p` holds the parameters.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

from ..core.language import Kernel
from ..core.layout import hints
from ..core.maths import FLOAT_MAX
from .records import Closure, Event

Settings = Mapping[str, Any]  # parameter values by field name
LARGEST = FLOAT_MAX**0.25


@dataclass(frozen=True)
class Parameter:
    """The default of a field of a model's `Closure` subclass. Fields without one are `prepare`'s to fill.

    A `float`, `Color` or `Vec3` field becomes a socket; an `IntEnum`, `int` or `bool` a node property.
    """

    label: str
    default: Any
    tooltip: str = ""
    low: float = 0.0  # values outside low..high are clamped, whatever drives them
    high: float = 1.0
    slider: tuple[float, float] | None = None  # the range that the interface offers, if narrower
    subtype: str = ""  # "ANGLE", "FACTOR", or "VECTOR" for a `Color` that is edited as three numbers
    applies: Callable[[Settings], bool] | None = None  # given the node's properties; hidden if not
    items: Mapping[Any, tuple[str, str]] = field(default_factory=dict)  # enum member -> label and tooltip


def parameter(label: str, default: Any, tooltip: str = "", low: float = 0.0, high: float = 1.0, **more: Any) -> Any:
    return Parameter(label, default, tooltip, low, high, **more)


@dataclass(frozen=True)
class Lobe:
    """One term of a BSDF. It is evaluated and sampled only on the sides that `event` names."""

    event: int  # DIFFUSE or GLOSSY, with REFLECTION, TRANSMISSION or both
    albedo: Kernel  # (p, v) -> Color: an estimate, which sets how often the lobe is sampled; zero turns it off
    evaluate: Kernel  # (p, l, v) -> Color: f, without the cosine
    sample: Kernel  # (p, v, u) -> Vec3: l from three uniform numbers; zero or the wrong side for "none"
    pdf: Kernel  # (p, l, v) -> float: the density of `sample`, per solid angle


@dataclass(frozen=True)
class Delta:
    """A perfectly sharp reflection or refraction."""

    side: int  # REFLECTION or TRANSMISSION
    albedo: Kernel  # (p, v) -> Color: exactly the share of light that takes this way
    direction: Kernel  # (p, v) -> Vec3

    @property
    def event(self) -> int:
        return self.side | Event.SINGULAR


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    name: str  # the node's bl_idname
    parameters: type[Closure]
    lobes: tuple[Lobe | Delta, ...]
    prepare: Kernel | None = None  # (p, v) -> None: fills in derived fields, once for each point
    anisotropic: bool = False  # whether it needs a tangent
    # Only for a model that can lie over another shader:
    to_viewer: Kernel | None = None  # (p, v) -> Color: the share of the base's light that gets out
    from_light: Kernel | None = None  # (p, l) -> Color: the share of the light that reaches the base

    label: str = ""
    group: str = ""  # its submenu
    summary: str = ""
    formula: str = ""
    source: str = ""
    reciprocal: bool | Callable[[Settings], bool] = True
    conserving: bool | Callable[[Settings], bool] = True
    presets: Mapping[str, Settings] = field(default_factory=dict)

    @cached_property
    def declared(self) -> dict[str, Parameter]:
        found = {name: getattr(self.parameters, name, None) for name in hints(self.parameters)}
        return {name: value for name, value in found.items() if isinstance(value, Parameter)}

    def type_of(self, name: str) -> Any:
        return hints(self.parameters)[name]

    def is_choice(self, name: str) -> bool:
        return isinstance(hint := self.type_of(name), type) and issubclass(hint, IntEnum)
