"""Levenberg and Marquardt's method within bounds."""

from collections.abc import Callable

import numpy as np

from ..core.aliases import Array

NUDGE = 1e-3  # for derivatives of single-precision functions of numbers near 1
SETTLED = 2e-4


def minimize(
    residuals: Callable[[Array], Array], start: Array, low: Array, high: Array, steps: int
) -> tuple[Array, float]:
    """The best point found, and the norm of its residuals."""
    x, damping = np.clip(start, low, high), 1e-2
    r = residuals(x)
    error = float(np.linalg.norm(r))
    for _ in range(steps if len(x) else 0):
        nudges = np.diag(np.where(x + NUDGE > high, -NUDGE, NUDGE))
        slopes = np.array([(residuals(x + nudge) - r) / nudge.sum() for nudge in nudges], float)
        gradient = slopes @ r
        free = ~(((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0)))
        curvature = (slopes @ slopes.T) * np.outer(free, free)
        scales = np.diag(np.diag(curvature) + 1e-6 * curvature.max() + 1e-20)
        before = error
        while error == before and damping < 1e6:
            tried = np.clip(x - np.linalg.solve(curvature + damping * scales, gradient * free), low, high)
            if (norm := float(np.linalg.norm(other := residuals(tried)))) < error:
                x, r, error, damping = tried, other, norm, max(damping / 5, 1e-9)
            else:
                damping *= 4
        if before - error <= SETTLED * before:
            break
    return x, error
