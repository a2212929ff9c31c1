"""How a reflection model declares itself. Its node, its reference page and its tests follow from this.

A model's functions work in a frame where the normal is +Z and the tangent +X. `l` points to the light
and `v` to the viewer, who is always above the surface. `p` holds the parameters.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from ..core.lanes import Color, Vec3
from ..core.language import Kernel
from ..core.layout import hints
from ..core.maths import FLOAT_MAX
from .records import Event
from .stand_in import StandIn, guess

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
    # "ANGLE" or "DISTANCE"; "VECTOR" for a `Color` that is edited as three numbers; "COLOR" for a `Vec3` that is RGB.
    subtype: str = ""
    applies: Callable[[Settings], bool] | None = None  # given the node's properties; hidden if not
    items: Mapping[Any, tuple[str, str]] = field(default_factory=dict)  # enum member -> label and tooltip
    hidden: bool = False  # not on the node: it is set while the node's values are those of a preset that names it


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
    reflected: Kernel | None = None  # (p, v) -> Color: for a lobe on both sides, the reflected part of its albedo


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
    parameters: type[Any]  # a subclass of `Closure`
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
    remarks: str = ""  # for the reference
    reciprocal: bool | Callable[[Settings], bool] = True
    conserving: bool | Callable[[Settings], bool] = True
    presets: Mapping[str, Settings] = field(default_factory=dict)
    stand_in: StandIn = guess  # what EEVEE and Cycles show
    clear_base: bool = False  # for a layer: with no shader below it, light passes straight through

    @cached_property
    def declared(self) -> dict[str, Parameter]:
        found = {name: getattr(self.parameters, name, None) for name in hints(self.parameters)}
        return {name: value for name, value in found.items() if isinstance(value, Parameter)}

    def type_of(self, name: str) -> Any:
        return hints(self.parameters)[name]

    def place_of(self, name: str) -> str:
        """Where in the closure a parameter is stored."""
        return name

    @cached_property
    def resources(self) -> dict[str, tuple[Any, Any]]:
        """The fields that the model fills in itself, each with its type and its value."""
        return {}

    def is_choice(self, name: str) -> bool:
        return isinstance(hint := self.type_of(name), type) and issubclass(hint, IntEnum)

    def is_socket(self, name: str) -> bool:
        return self.type_of(name) in (float, Color, Vec3)

    @cached_property
    def shown(self) -> dict[str, Parameter]:
        """The parameters that the node has."""
        return {name: parameter for name, parameter in self.declared.items() if not parameter.hidden}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        return {name: parameter.default for name, parameter in self.declared.items()}

    def applies(self, name: str, settings: Settings) -> bool:
        test = self.declared[name].applies
        return test is None or test({**self.defaults, **settings})

    def is_reciprocal(self, settings: Settings) -> bool:
        """Whether f(l, v) = f(v, l) is promised with these settings. Those left out take their defaults."""
        return bool(self.reciprocal({**self.defaults, **settings}) if callable(self.reciprocal) else self.reciprocal)

    def is_conserving(self, settings: Settings) -> bool:
        """Whether an albedo of at most 1 is promised with these settings."""
        return bool(self.conserving({**self.defaults, **settings}) if callable(self.conserving) else self.conserving)

    def preset_of(self, settings: Settings) -> str | None:
        """The first preset that agrees with `settings` on every parameter that it sets on the node."""
        for label, preset in self.presets.items():
            names = preset.keys() & self.shown.keys()
            if names <= settings.keys() and all(np.allclose(settings[name], preset[name], 1e-6) for name in names):
                return label
        return None


def within_budget(settings: Settings, **gains: Any) -> bool:
    """Whether the named colours, each times the largest albedo of its lobe, add up to at most 1."""
    return bool(np.max(sum(np.multiply(settings[name], gain) for name, gain in gains.items())) <= 1 + 1e-6)
