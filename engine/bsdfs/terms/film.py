"""The inputs of a model that can carry a thin film."""

from typing import Any

from ...shading.model import parameter


def thickness_parameter(default: float = 0.0) -> Any:
    tooltip = "The thickness in nanometres of a film whose interference colours the reflection; 0 for none"
    return parameter("Film Thickness", default, tooltip, 0, 1e5, slider=(0, 2000))


def ior_parameter() -> Any:
    return parameter("Film IOR", 1.33, "The index of refraction of the film", 1, 10, slider=(1, 3))
