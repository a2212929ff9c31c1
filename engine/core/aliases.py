"""Names for the plain values that Python code passes around."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Triple = tuple[float, float, float]
