"""One figure for how far a BRDF is from a target, which fits and expansions share."""

import numpy as np

from ..core.aliases import Array
from .bsdf import BSDF
from .directions import direction, even_numbers, hemisphere

LOWEST = np.radians(80)  # measurements are unreliable nearer the horizon
VIEWS, LIGHTS = 24, 80
DARK = 1e-3  # keeps the cube root's slope finite at black


class Likeness:
    """Compares the cube roots of f · cos θl, so that neither the highlight nor the rest swamps the other.

    Half of the lights are spread evenly, and half follow the target's lobes.
    """

    def __init__(self, target: BSDF) -> None:
        polar = LOWEST * np.sqrt(np.linspace(0, 1, VIEWS))
        views = direction(polar, np.arange(VIEWS) * np.pi * (3 - 5**0.5))[:, None]
        found = target.sample(views, even_numbers(VIEWS * LIGHTS).reshape(LIGHTS, VIEWS, 3).swapaxes(0, 1))
        sampled = found.direction * ~found.singular[..., None]
        l = np.concatenate([np.broadcast_to(hemisphere(LIGHTS), sampled.shape), sampled], 1)
        usable = l[..., 2] > np.cos(LOWEST)
        self.l, self.v = l[usable], np.broadcast_to(views, l.shape)[usable]
        self._cosines = self.l[:, 2:].astype(np.float32)
        self.values = target.evaluate(self.l, self.v)
        if not self.values.any():
            raise ValueError(f"{target.label} reflects nothing, or only as a perfect mirror does")
        self._wanted = self._compressed(self.values)
        self._scale = 1 / np.linalg.norm(self._wanted)

    def _compressed(self, f: Array) -> Array:
        return np.asarray(np.cbrt(np.clip(f, 0, 1e12) * self._cosines + DARK).ravel())

    def residuals(self, f: Array) -> Array:
        """From the values at `l` and `v`. Their norm is the error: 0 for a match."""
        return np.asarray((self._compressed(f) - self._wanted) * self._scale)

    def error(self, f: Array) -> float:
        return float(np.linalg.norm(self.residuals(f)))
