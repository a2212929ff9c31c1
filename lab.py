"""The BRDF lab from plain Python. It needs no Blender; docs/lab.md is its manual."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from .engine.bsdfs import catalogue
from .engine.bsdfs.catalogue import models
from .engine.bsdfs.measured import measured
from .engine.lab import fitting, reflectometer
from .engine.lab.bsdf import BSDF
from .engine.lab.checks import check
from .engine.lab.directions import direction
from .engine.lab.formula import formula
from .engine.lab.harmonics import Harmonics, harmonics
from .engine.lab.own_model import read_model
from .engine.lab.plots import plot
from .engine.shading.model import Model

__all__ = ["BSDF", "bsdf", "check", "direction", "fit", "harmonics", "measure", "models", "plot", "rank"]

_Source = str | PathLike[str] | Model
_MEASURED = (".bsdf", ".binary", ".npy")


def _model(source: _Source) -> Model:
    if isinstance(source, Model):
        return source
    if Path(source).suffix.lower() == ".py":
        return read_model(Path(source))
    if _is_file(source):
        raise ValueError(f"{source} is a file, not a model with parameters")
    return catalogue.find(str(source)) if re.fullmatch(r"[A-Za-z]\w*([ -]\w+)*", str(source)) else formula(str(source))


def _is_file(source: _Source) -> bool:
    if isinstance(source, str):
        return source.lower().endswith(_MEASURED)
    return isinstance(source, PathLike) and Path(source).suffix.lower() != ".py"


def bsdf(source: _Source, /, **values: Any) -> BSDF:
    """From a model or its name, a model's .py file, a measured file or a formula. Keywords set the parameters."""
    if isinstance(source, Model) or not _is_file(source):
        return BSDF(_model(source), **values)
    if values:
        raise TypeError(f"{source} is a measurement, and has no parameter {min(values)!r}")
    return BSDF(measured(Path(source))).named(Path(source).stem)


def fit(target: BSDF, model: _Source, /, **fixed: Any) -> fitting.Fit:
    """The parameters with which a model or a formula comes closest to `target`. Those that are given stay fixed."""
    return fitting.fit(target, _model(model), **fixed)


def rank(target: BSDF, models: Iterable[_Source] | None = None) -> list[fitting.Fit]:
    """Fits each model, by default all the opaque ones, and sorts them with the best first."""
    return fitting.rank(target, None if models is None else map(_model, models))


def measure(source: BSDF | Harmonics, detail: float = 1.0) -> reflectometer.Table:
    """A table that the Measured node loads. `detail`, from 0.25 to 2, scales the number of cells along each axis."""
    return reflectometer.measure(source, detail)
