"""Shares of light against the angle of incidence: the albedo, and Fresnel's reflectances."""

from typing import Any

import numpy as np

from ...core.aliases import Array
from ...shading import probe
from ...shading.graph import is_constant, varies
from ..bsdf import BSDF
from ..drawing.marks import FAINT, Pen
from ..reflectance import fresnel_terms
from .result import Plot
from .sheet import DASHED, DOTTED, Options, Sheet, by_channel, draw_curves, series, titled

ALBEDO_ANGLES = np.array([*range(0, 70, 5), *range(70, 86, 2), 86, 87, 88, 89], float)
FRESNEL_ANGLES = np.arange(361) / 4
APPROXIMATIONS = {"SCHLICK": (2, "Schlick"), "CONDUCTOR_APPROX": (3, "approximate")}
ANGLE = "angle of incidence (degrees)"


def albedo(bsdfs: list[BSDF], options: Options) -> Plot:
    labels, shares = [bsdf.label for bsdf in bsdfs], []
    for bsdf in bsdfs:
        found = bsdf.scatter(options.in_plane(-np.radians(ALBEDO_ANGLES)), 2048)
        below = found.direction[..., 2:] < 0
        shares.append(np.array([(found.weight * side).mean(1, dtype=float) for side in (~below, below)]))
    lines, curves, columns = series(labels, shares), [], [(ANGLE, ALBEDO_ANGLES)]
    for _, color, index, weights in lines:
        reflected, transmitted = shares[index] @ weights
        curves += [(reflected, Pen(color, 1.6))] + [(transmitted, Pen(color, 1.6, DASHED))] * bool(transmitted.any())
    for label, (reflected, transmitted) in zip(labels, shares, strict=True):
        columns += by_channel(f"{label} reflected", reflected) + by_channel(f"{label} transmitted", transmitted)
    legend = [(name, Pen(color, 1.6)) for name, color, *_ in lines]
    legend += [("transmitted", Pen(FAINT, 1.6, DASHED))] * (len(curves) > len(lines))
    sheet = Sheet(titled("albedo", labels), legend)
    draw_curves(sheet, ALBEDO_ANGLES, curves, options.log, "Share of the light")
    return Plot(sheet, columns)


def _triple(value: Any) -> Array:
    return np.resize(np.asarray(value if is_constant(value) else probe.compute(value)[0], float), 3)


def _interface(bsdf: BSDF) -> tuple[Array, str]:
    """(4, angles, 3): the terms for the index of the first model that has one, and which of them it uses."""
    for _, model, values in bsdf.parts():
        index = [values[name] for name in ("ior", "extinction") if name in values and model.applies(name, values)]
        if "ior" in values and model.applies("ior", values) and not any(map(varies, index)):
            eta, k = (np.clip(_triple(value), 0, 1e3) for value in (*index, 0.0)[:2])
            terms = [fresnel_terms(np.radians(FRESNEL_ANGLES), max(a, 1e-3), b) for a, b in zip(eta, k, strict=True)]
            return np.transpose(terms), getattr(values.get("fresnel"), "name", "")
    raise ValueError(f"{bsdf.label} has no constant index of refraction, so it has no Fresnel curves")


def fresnel(bsdfs: list[BSDF], options: Options) -> Plot:
    labels, interfaces = [bsdf.label for bsdf in bsdfs], [_interface(bsdf) for bsdf in bsdfs]
    named = [{"mean": terms[:2].mean(0), "s": terms[0], "p": terms[1]} for terms, _ in interfaces]
    styles = {"mean": (1.8, None), "s": (1.2, DASHED), "p": (1.4, DOTTED)}
    for own, (terms, choice) in zip(named, interfaces, strict=True):
        if choice in APPROXIMATIONS:
            column, name = APPROXIMATIONS[choice]
            own[name], styles[name] = terms[column], (0.7, None)
    lines = series(labels, [own["mean"] for own in named])
    curves = [
        (values @ weights, Pen(color, *styles[name]))
        for _, color, index, weights in lines
        for name, values in named[index].items()
    ]
    legend = [(name, Pen(color, 1.8)) for name, color, *_ in lines if len(lines) > 1]
    legend += [(name, Pen(FAINT if len(lines) > 1 else lines[0][1], *style)) for name, style in styles.items()]
    sheet = Sheet(titled("Fresnel reflectance", labels), legend)
    draw_curves(sheet, FRESNEL_ANGLES, curves, options.log, "Reflectance")
    columns = [(ANGLE, FRESNEL_ANGLES)]
    for label, own in zip(labels, named, strict=True):
        columns += [column for name, values in own.items() for column in by_channel(f"{label} {name}", values)]
    return Plot(sheet, columns)
