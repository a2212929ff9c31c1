"""What must be known of a scene's materials before a path is traced: their lines, and how long they glow."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..bsdfs.phosphorescent import LONGEST_DECAY, Phosphorescent
from ..shading.graph import Call, Scratch, Value, inputs, is_constant, varies
from ..shading.material import Material
from ..shading.probe import compute
from ..shading.weights import weighted_effects
from .sources import line_filter
from .white import LONGEST, SHORTEST


def uses(material: Material, model: type) -> bool:
    """`model` is the struct of a model's parameters, or a base of it."""
    return any(issubclass(struct, model) for struct in material.programs["surface"].structs)


def _arguments(call: Call) -> dict[str, Any]:
    return dict(zip(inputs(call.operation), call.arguments, strict=True))


def _number(value: Value, low: float, high: float) -> float:
    """A value that does not vary, clamped as kernels do it."""
    number: Any = value if is_constant(value) else compute(value)[0, 0]
    return float(np.fmin(np.fmax(number, low), high))


def lines(materials: Iterable[Material]) -> Iterator[float]:
    for material in {*materials}:
        for part in ("surface", "volume"):
            if line_filter in material.programs[part].operations:
                for call in weighted_effects(getattr(material, part), None):
                    if call.operation is line_filter and not varies(wavelength := _arguments(call)["wavelength"]):
                        yield _number(wavelength, SHORTEST + 1, LONGEST - 1)


def longest_decay(materials: Iterable[Material]) -> float:
    """In seconds; 0 if nothing is phosphorescent. A decay time that a texture drives may be any."""
    longest = 0.0
    for material in materials:
        for call in weighted_effects(material.surface, None) if uses(material, Phosphorescent) else ():
            arguments = _arguments(call)
            if isinstance(own := arguments.get("p"), Scratch) and own.struct is Phosphorescent:
                decay = arguments["given_decay_time"]
                longest = max(longest, LONGEST_DECAY if varies(decay) else _number(decay, 1e-3, LONGEST_DECAY))
    return longest
