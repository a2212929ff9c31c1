"""Finds the parameters with which an analytic model comes closest to another BSDF."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..bsdfs import catalogue
from ..core.aliases import Array
from ..core.lanes import Vec3
from ..core.language import Ptr, inlined
from ..shading.graph import apply
from ..shading.model import LARGEST, Lobe, Model
from ..shading.records import Event, ShadingPoint
from .bsdf import BSDF
from .least_squares import minimize
from .likeness import Likeness

Progress = Callable[[float], None]  # told the share that is done; it may raise to give up
WORTH_CHANGING = 0.95  # a choice leaves its default only to cut the error to this share
EXACT = 1e-4
GUESSES = 48


@inlined
def _read_number(point: ShadingPoint, values: Ptr[float]) -> float:
    """It takes the point so that it is not folded into a constant."""
    return values[0]


@inlined
def _read_triple(point: ShadingPoint, values: Ptr[float]) -> Vec3:
    return Vec3(values[0], values[1], values[2])


@dataclass(frozen=True)
class Fit:
    model: Model
    values: dict[str, Any]  # by parameter name
    error: float

    @property
    def label(self) -> str:
        return self.model.label or self.model.name

    @property
    def bsdf(self) -> BSDF:
        return BSDF(self.model, **self.values).named(f"{self.label} fit")

    def __str__(self) -> str:
        def written(value: Any) -> str:
            return getattr(value, "name", None) or ",".join(f"{number:.4g}" for number in np.ravel(value))

        settings = " ".join(f"{name}={written(value)}" for name, value in self.values.items())
        return f"{self.error:6.2%}  {self.label}  {settings}"


class Trial:
    """A model with its choices made. Its program reads the free parameters from an array, so trying others is cheap.

    The search runs on numbers near 1: a share of the slider, or a logarithm where the slider spans decades.
    """

    def __init__(self, likeness: Likeness, model: Model, fixed: Mapping[str, Any]) -> None:
        self.likeness, self.model, self.fixed = likeness, model, fixed
        self.places: dict[str, slice] = {}
        rows: list[tuple[float, ...]] = []
        for name, declared in model.shown.items():
            if model.is_socket(name) and name not in fixed and model.applies(name, fixed):
                count = 1 if model.type_of(name) is float else 3
                limits = max(declared.low, -LARGEST), min(declared.high, LARGEST)
                self.places[name] = slice(len(rows), len(rows) + count)
                for default in np.resize(declared.default, count):
                    wide = limits[1] - limits[0] > 10 * max(abs(default), 1)
                    usual = declared.slider or ((0, 2 * default or 1) if wide else limits)
                    rows.append((default, *limits, *sorted(usual)))
        default, low, high, least, most = np.array(rows, float).reshape(-1, 5).T
        self._is_log, self._unit = (least > 0) & (most >= 20 * least), most - least
        self.default, self.low, self.high, self.least, self.most = map(
            self._to_search, (default, low, high, least, most)
        )
        self._numbers = np.zeros(len(rows), np.float32)
        readers = {
            name: apply(_read_number if model.type_of(name) is float else _read_triple, self._numbers[place])
            for name, place in self.places.items()
        }
        self._evaluate = BSDF(model, **fixed, **readers).evaluator(likeness.l, likeness.v)

    def _to_search(self, numbers: Array) -> Array:
        return np.where(self._is_log, np.log(np.maximum(numbers, 1e-6)), numbers / self._unit)

    def _from_search(self, x: Array) -> Array:
        return np.where(self._is_log, np.exp(x * self._is_log), x * self._unit)

    def residuals(self, x: Array) -> Array:
        self._numbers[:] = self._from_search(x)
        return self.likeness.residuals(self._evaluate()[0])

    def guesses(self) -> list[Array]:
        """The defaults, and the two best of some seeded random settings with grey colours."""
        shares = np.random.default_rng(0).random((GUESSES, len(self.default)))
        for place in self.places.values():
            shares[:, place] = shares[:, place.start, None]
        points = self.least + shares * (self.most - self.least)
        return [self.default, *sorted(points, key=lambda x: float(np.linalg.norm(self.residuals(x))))[:2]]

    def near(self, fit: Fit) -> Array:
        numbers = self._from_search(self.default)
        for name in self.places.keys() & fit.values.keys():
            numbers[self.places[name]] = fit.values[name]
        return self._to_search(numbers)

    def solve(self, starts: Iterable[Array], steps: int) -> Fit:
        results = [minimize(self.residuals, start, self.low, self.high, steps) for start in starts]
        x, error = min(results, key=lambda result: result[1])
        numbers, best, values = self._from_search(x), self.residuals(x), {}
        for name, place in self.places.items():
            other = x.copy()
            other[place] += np.where(x[place] + 0.37 > self.high[place], -0.37, 0.37)
            if (self.residuals(other) != best).any():  # else it has no effect on f
                found = numbers[place].tolist()
                values[name] = found[0] if len(found) == 1 else tuple(found)
        return Fit(self.model, {**values, **self.fixed}, error)


def _fit(likeness: Likeness, model: Model, given: Mapping[str, Any], tick: Callable[[], None]) -> Fit:
    checked = BSDF(model, **given).parts()[0][2]  # with choices as members, even where they were given by name
    fixed = {name: checked[name] for name in given}
    if model.defaults.get("film_thickness") == 0:  # fringes have countless local minima: a film stays off
        fixed = {name: model.defaults[name] for name in ("film_thickness", "film_ior")} | fixed
    choices = {name: model.defaults[name] for name in model.shown if model.is_choice(name) and name not in fixed}

    def attempt(choices: dict[str, Any], earlier: Fit | None, steps: int) -> Fit:
        tick()
        trial = Trial(likeness, model, fixed | choices)
        return trial.solve([trial.near(earlier)] if earlier else trial.guesses(), steps)

    best = attempt(choices, None, 25)
    for _ in range(3):  # the choices are searched one at a time, until none changes
        before = choices
        for name in before:
            for member in model.type_of(name):
                if member != choices[name] and best.error > EXACT:
                    other = attempt(choices | {name: member}, best, 12)
                    if other.error < best.error * (1 if member == model.defaults[name] else WORTH_CHANGING):
                        best, choices = other, choices | {name: member}
        if choices == before:
            break
    return attempt(choices, best, 60)


def fit(target: BSDF, model: Model, /, **fixed: Any) -> Fit:
    """Parameters that are given stay as they are. The others, and the model's choices, are searched."""
    return _fit(Likeness(target), model, fixed, lambda: None)


def candidates() -> list[Model]:
    """The models that reflect over a range of directions, and are neither layers nor meant to transmit."""

    def suits(model: Model) -> bool:
        lobes = [lobe for lobe in model.lobes if isinstance(lobe, Lobe)]
        goes_inside = any(lobe.event & Event.SUBSURFACE for lobe in model.lobes)
        transmits = any(lobe.event & Event.TRANSMISSION for lobe in lobes)
        return bool(lobes) and not (model.to_viewer or transmits or goes_inside)

    return [model for model in catalogue.models().values() if suits(model) and any(map(model.is_socket, model.shown))]


def rank(target: BSDF, models: Iterable[Model] | None = None, progress: Progress = lambda share: None) -> list[Fit]:
    """Fits each model, by default all that suit, and sorts them with the best first."""
    likeness, models, fits = Likeness(target), candidates() if models is None else [*models], list[Fit]()
    for model in models:
        fits.append(_fit(likeness, model, {}, lambda: progress(len(fits) / len(models))))
    return sorted(fits, key=lambda fit: fit.error)
