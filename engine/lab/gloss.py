"""A gloss meter with the geometry of ASTM D523."""

import numpy as np

from ..core.aliases import Array
from ..film import LUMINANCE
from .bsdf import BSDF
from .directions import direction, even_numbers
from .reflectance import fresnel_terms

# In degrees: in the plane of incidence, and across it.
SOURCE = (0.75, 2.5)
RECEPTORS = {20: (1.8, 3.6), 60: (4.4, 11.7), 85: (4.0, 6.0)}
STANDARD_IOR = 1.567  # polished black glass of this index reads 100 at every angle
SAMPLES = 1 << 15


class Aperture:
    """A rectangle of directions around one in the XZ plane. A negative angle lies toward -X."""

    def __init__(self, angle: float, size: tuple[float, float]) -> None:
        self.angle, self.size = np.radians(angle), np.radians(size)
        self.solid_angle = self.size[0] * 2 * np.sin(self.size[1] / 2)

    def directions(self, u: Array) -> Array:
        y = (2 * u[:, 1:] - 1) * np.sin(self.size[1] / 2)
        return np.asarray(direction(self.angle + (u[:, 0] - 0.5) * self.size[0]) * np.sqrt(1 - y**2) + y * (0, 1, 0))

    def holds(self, w: Array) -> Array:
        in_plane = np.abs(np.arctan2(w[:, 0], w[:, 2]) - self.angle) <= self.size[0] / 2
        return np.asarray(in_plane & (np.abs(w[:, 1]) <= np.sin(self.size[1] / 2)))


def gloss(bsdf: BSDF, angle: int) -> float:
    """Gloss units at 20, 60 or 85 degrees, with the plane of incidence along the tangent."""
    if angle not in RECEPTORS:
        raise ValueError(f"gloss is measured at 20, 60 or 85 degrees, not at {angle}")
    source, receptor = Aperture(-angle, SOURCE), Aperture(angle, RECEPTORS[angle])
    u = even_numbers(SAMPLES)
    l = source.directions(u[np.random.default_rng(0).permutation(SAMPLES), :2])
    found = bsdf.sample(l, u)
    caught = receptor.holds(found.direction)
    flux = found.weight[caught & found.singular].sum(0, dtype=float)
    # The balance heuristic joins the BSDF's own samples with even ones on the receptor.
    smooth = caught & ~found.singular
    l, v = np.concatenate([l[smooth], l]), np.concatenate([found.direction[smooth], receptor.directions(u[:, :2])])
    flux += (bsdf.evaluate(l, v) * (v[:, 2] / (bsdf.pdf(v, l) + 1 / receptor.solid_angle))[:, None]).sum(0)
    standard = fresnel_terms(np.radians([angle]), STANDARD_IOR)[0, :2].mean()
    return float(100 * (flux @ LUMINANCE) / SAMPLES / standard)
