"""The words for how far a render has come."""

from collections.abc import Callable
from typing import Any

# Each is called with the fraction done and the status of a final render, on the thread that renders.
listeners: list[Callable[[float, str], None]] = []


def clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes:02}:{seconds:02}"


def compiling(kernels_left: int) -> str:
    return f"Compiling kernels, {max(kernels_left, 1)} left (first use only)"


def sampling(progress: Any, samples: int) -> str:
    text = f"Sample {progress.samples}/{samples}"
    known = progress.seconds_left is not None and 0 < progress.seconds_left < 1e7
    return f"{text}, {clock(progress.seconds_left)} left" if known else text
