"""Many lights at once: the choice among them loses none, and follows their contributions."""

from math import pi

import numpy as np
import pytest
from support.irradiance import Meter, lamp
from support.rays import matrix, unit


def scattered(count, seed, low=(-12, -12, 0.7), high=(12, 12, 3)):
    return np.random.default_rng(seed).uniform(low, high, (count, 3))


def from_points(positions, receiver):
    offsets = positions - receiver
    return (offsets[:, 2] / np.linalg.norm(offsets, axis=1) ** 3).sum() / (4 * pi)


@pytest.mark.parametrize(("count", "deviation"), [(5, 0.15), (64, 0.15), (400, 0.5), (20_000, 1.0)])
def test_many_spheres_add_up(count, deviation):
    positions = scattered(count, count)
    meter = Meter(lamp("POINT", *map(matrix, positions), radius=0.05))
    for receiver in ((0, 0, 0), (11, -3, 0)):
        reading = meter.read(receiver)
        assert reading["sampled"] == pytest.approx(from_points(positions, receiver), rel=0.01)
        assert reading["combined"] == pytest.approx(from_points(positions, receiver), rel=0.01)
        assert meter.deviation < deviation
    if count > 1000:
        assert meter.read()["traced"] == pytest.approx(from_points(positions, (0, 0, 0)), rel=0.08)


def test_the_cones_of_clusters_hide_no_lamp():
    """Rays know nothing of the tree's cones, so they measure the same lamps independently."""
    random = np.random.default_rng(1)
    placements = [matrix(at, random.uniform(0.5, 2, 3), random.normal(0, 0.8, 3)) for at in scattered(600, 2)]
    meter = Meter(
        lamp("AREA", *placements[:200]),
        lamp("AREA", *placements[200:400], spread=1.5, elliptic=True),
        lamp("SPOT", *placements[400:], power=4, angle=1.5, radius=0.5),
        lamp("SUN", matrix(turn=(0.3, 0, 0)), matrix(turn=(0, 0.5, 0)), power=0.1, angle=0.7),
    )
    for receiver in ((0, 0, -2), (3, 3, 1.5)):
        reading = meter.read(receiver, count=1 << 16)
        assert reading["sampled"] == pytest.approx(reading["traced"], rel=0.02)
        assert reading["combined"] == pytest.approx(reading["traced"], rel=0.02)


def test_coincident_and_wildly_unequal_lamps():
    assert Meter(lamp("POINT", *[matrix((0, 0, 2))] * 5000)).read()["sampled"] == pytest.approx(5000 / 16 / pi, 1e-3)
    positions = unit(scattered(3000, 3, (-1, -1, 1), (1, 1, 1))) * np.geomspace(1e-3, 1e9, 3000)[:, None]
    reading = Meter(lamp("POINT", *map(matrix, positions))).read()
    assert reading["sampled"] == pytest.approx(from_points(positions, (0, 0, 0)), rel=0.01)
