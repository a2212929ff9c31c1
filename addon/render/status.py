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


def solving(fraction: float) -> str:
    return f"Solving radiosity, {fraction:.0%}"


def not_denoised(reason: Exception) -> str:
    return f"The image is not denoised: {reason}"


def sampling(progress: Any, samples: int) -> str:
    text = f"Sample {progress.samples}/{samples}"
    return f"{text}, {clock(progress.seconds_left)} left" if progress.seconds_left else text
