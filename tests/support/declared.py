"""Settings to try a model with, drawn from its declaration, and a chi-square test of its sampling."""

from itertools import product
from math import pi

import numpy as np
from scipy import stats

from gonio.engine.core.lanes import Color
from gonio.engine.lab.directions import direction

ROWS, COLUMNS, FINE = 20, 40, 20  # the cells on the sphere, and the points along each side of a cell
POLAR, AZIMUTH = (np.mgrid[: ROWS * FINE, : COLUMNS * FINE] + 0.5) * pi / (ROWS * FINE)
SPHERE, AREAS = direction(POLAR, AZIMUTH), np.sin(POLAR) * (pi / (ROWS * FINE)) ** 2


def _options(model):
    choices = {name: [*model.type_of(name)] for name in model.shown if model.is_choice(name)}
    return choices | {name: [False, True] for name in model.shown if model.type_of(name) is bool}


def every_variant(model):
    options = _options(model)
    return [dict(zip(options, values, strict=True)) for values in product(*options.values())]


def some_variants(model):
    """At least two, in which every option occurs."""
    options = _options(model)
    count = max([2, *map(len, options.values())])
    return [{name: values[index % len(values)] for name, values in options.items()} for index in range(count)]


def colors(model):
    return [name for name, item in model.shown.items() if model.type_of(name) is Color and item.subtype != "VECTOR"]


def _drawn(model, draw):
    sockets = {name: item for name, item in model.shown.items() if model.is_socket(name)}
    return {
        name: float(draw(item)) if model.type_of(name) is float else tuple(float(draw(item)) for _ in range(3))
        for name, item in sockets.items()
    }


def moderate(model, random):
    """Values at which every lobe is on, and wide enough to integrate on a grid."""

    def draw(item):
        if (item.low, item.high) == (0, 1):
            return random.uniform(0.35, 0.8)
        return (np.mean(item.default) or np.mean(item.slider or item.high) / 3) * random.uniform(0.9, 1.1)

    return _drawn(model, draw)


def on_sliders(model, random):
    """Anywhere on each slider, and often at its ends."""
    return _drawn(
        model, lambda item: np.interp(random.uniform(-0.2, 1.2), (0, 1), item.slider or (item.low, item.high))
    )


def extreme(model, random):
    """The ends of each range, and what a texture could give beyond them."""
    return _drawn(
        model,
        lambda item: random.choice(
            [item.low, item.high, item.low, item.high, np.mean(item.default), 0, 1, -1e30, np.inf, np.nan]
        ),
    )


def chi_square(samples, density):
    """The chance of so large a misfit between sampled directions and a `density` on `SPHERE`."""
    found = samples.direction[(samples.event != 0) & ~samples.singular].astype(float)
    angles = np.arccos(found[:, 2].clip(-1, 1)), np.arctan2(found[:, 1], found[:, 0]) % (2 * pi)
    seen = np.histogram2d(*angles, (ROWS, COLUMNS), ((0, pi), (0, 2 * pi)))[0].ravel()
    count = len(samples.event)
    expected = count * (density * AREAS).reshape(ROWS, FINE, COLUMNS, FINE).sum((1, 3)).ravel()
    seen, expected = np.append(seen, count - seen.sum()), np.append(expected, count - expected.sum())
    small = expected < 10
    seen, expected = (np.append(cells[~small], cells[small].sum()) for cells in (seen, expected))
    # The pooled cell may expect nothing, give or take the quadrature's error.
    return stats.chi2.sf(((seen - expected) ** 2 / np.maximum(expected, 10)).sum(), len(seen))
