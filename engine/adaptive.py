"""Adaptive sampling: stops the pixels whose noise is low enough, and whose neighbours' is too.

The error estimate is that of Dammertz et al. 2009, "A hierarchical automatic stopping condition for
Monte Carlo global illumination", scaled so that a threshold means what it means in Cycles.
"""

from math import ceil

from .core.lanes import Vec3
from .core.language import Byte, Ptr, inlined, kernel
from .core.maths import bit_count, lane_sum, sqrt
from .film import FilmRecord, Slot
from .scene import Settings

CHECK_EVERY = 16  # samples
THRESHOLD_SCALE = 5


def first_check(settings: Settings) -> int:
    least = settings.adaptive_min_samples or 16 / max(settings.adaptive_threshold, 1e-6) ** 0.396
    return ceil(least / CHECK_EVERY) * CHECK_EVERY


@inlined
def is_in_half(index: int) -> bool:
    """Splits a Sobol sequence into two that are each well stratified (Christensen et al. 2018)."""
    return bit_count(index & 0xAAAAAAAA) & 1 == 1


@kernel
def mark_converged(film: FilmRecord, threshold: float, noisy: Ptr[Byte]) -> int:
    """Returns how many pixels go on. `noisy` is room for one byte a pixel."""
    for pixel in range(film.width * film.height):
        sums = film.sums + pixel * film.stride
        count = max(sums[Slot.HALF].w, 1.0)
        color = Vec3(sums[Slot.COMBINED]) / count
        error, brightness = lane_sum(abs(color - Vec3(sums[Slot.HALF]) * (2 / count))), lane_sum(abs(color))
        noisy[pixel] = error > threshold * THRESHOLD_SCALE * (1e-4 + max(sqrt(brightness), brightness))
    active = 0
    for y in range(film.height):
        for x in range(film.width):
            needed = 0
            for row in range(max(y - 1, 0), min(y + 2, film.height)):
                for column in range(max(x - 1, 0), min(x + 2, film.width)):
                    needed |= noisy[row * film.width + column]
            film.converged[y * film.width + x] |= 1 - needed
            active += 1 - film.converged[y * film.width + x]
    return active
