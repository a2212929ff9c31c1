"""Whether a BSDF is physical: never negative, reciprocal, and reflecting no more light than it gets."""

from dataclasses import dataclass

import numpy as np

from ..core.aliases import Array
from .bsdf import BSDF
from .directions import degrees, direction, even_numbers, hemisphere
from .gloss import RECEPTORS, gloss
from .positivity import lowest

POLAR_ANGLES = np.radians((0, 10, 20, 30, 40, 50, 60, 70, 75, 80, 85, 89))
AZIMUTHS = np.radians((0, 45, 90, 135, 200, 290))
TOLERANCE = 0.005  # of reciprocity and of the albedo: above rounding and the error of integration
NEGLIGIBLE = 1e-4  # 1/sr
ROUNDING = 1e-6
Angles = tuple[float, float]


@dataclass(frozen=True)
class Finding:
    law: str
    passed: bool
    measure: str  # what `worst` is
    worst: float
    light: Angles | None = None  # where: θ and φ in degrees
    view: Angles | None = None

    @property
    def places(self) -> list[str]:
        named = {"light": self.light, "view": self.view}
        return [f"{name} θ {place[0]:.0f}° φ {place[1]:.0f}°" for name, place in named.items() if place]

    def __str__(self) -> str:
        facts = ", ".join([f"{self.measure} {self.worst:.4g}", *self.places])
        return f"{self.law:<12} {'pass' if self.passed else 'FAIL'}  {facts}"


@dataclass(frozen=True)
class Report:
    label: str
    positivity: Finding
    reciprocity: Finding
    energy: Finding
    gloss: dict[int, float]  # gloss units by angle

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.positivity, self.reciprocity, self.energy

    @property
    def passed(self) -> bool:
        return all(finding.passed for finding in self.findings)

    def __str__(self) -> str:
        units = ", ".join(f"{value:.1f} GU at {angle}°" for angle, value in self.gloss.items())
        return "\n  ".join([self.label, *map(str, self.findings), f"{'Gloss':<12} {units}"])


def check(bsdf: BSDF) -> Report:
    """Tests the three laws out to 89° from the normal, and measures gloss."""
    views = direction(POLAR_ANGLES[:, None], AZIMUTHS).reshape(-1, 3)
    l, v = _pairs(bsdf, views)
    units = {angle: gloss(bsdf, angle) for angle in RECEPTORS}
    return Report(bsdf.label, _positivity(bsdf, l, v), _reciprocity(bsdf, l, v), _energy(bsdf, views), units)


def _pairs(bsdf: BSDF, views: Array) -> tuple[Array, Array]:
    """For each view, lights all around and lights inside its lobes."""
    even = np.concatenate([hemisphere(256), hemisphere(64) * (1, 1, -1), views, views * (-1, -1, 1)])
    sampled = bsdf.sample(views[:, None], even_numbers(128)).direction
    l = np.concatenate([np.broadcast_to(even, (len(views), *even.shape)), sampled], 1)
    usable = np.abs(l[..., 2]) > np.cos(POLAR_ANGLES[-1]) * 0.999
    return l[usable], np.broadcast_to(views[:, None], l.shape)[usable]


def _positivity(bsdf: BSDF, l: Array, v: Array) -> Finding:
    values = np.full(len(l), np.inf)
    for effect, model, _ in bsdf.parts():
        values = np.minimum(values, lowest(effect, model, l, v))
    worst = values.argmin()
    if values[worst] == np.inf:
        return Finding("Positivity", True, "least f", 0.0)
    least = np.nan if values[worst] == -np.inf else float(values[worst])
    return Finding("Positivity", least >= -ROUNDING, "least f", least, degrees(l[worst]), degrees(v[worst]))


def _reciprocity(bsdf: BSDF, l: Array, v: Array) -> Finding:
    """Of reflection only: refraction is reciprocal only up to the squares of the indices."""
    l, v = l[l[:, 2] > 0], v[l[:, 2] > 0]
    there, back = bsdf.evaluate(l, v).astype(float), bsdf.evaluate(v, l)
    gaps = (np.abs(there - back) / (np.maximum(there, back) + NEGLIGIBLE)).max(-1)
    worst = gaps.argmax()
    gap = float(gaps[worst])
    return Finding("Reciprocity", gap <= TOLERANCE, "largest relative gap", gap, degrees(l[worst]), degrees(v[worst]))


def _energy(bsdf: BSDF, directions: Array) -> Finding:
    """Both what leaves of the light from one direction, and what a viewer sees under an even sky."""
    findings = []
    for place, albedo in (
        ("light", lambda w, count: bsdf.scatter(w, count).weight.mean(-2, dtype=float)),
        ("view", bsdf.albedo),
    ):
        suspects = directions[np.argsort(albedo(directions, 2048).max(-1))[-3:]]
        values = albedo(suspects, 1 << 15).max(-1)
        most, where = float(values.max()), {place: degrees(suspects[values.argmax()])}
        findings.append(Finding("Energy", most <= 1 + TOLERANCE, "largest albedo", most, **where))
    lit, seen = findings
    return seen if seen.worst > lit.worst + TOLERANCE or (lit.passed and not seen.passed) else lit
