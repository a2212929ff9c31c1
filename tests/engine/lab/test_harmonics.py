"""Spherical harmonics against SciPy's, and series against the BRDFs that they stand for."""

import numpy as np
import pytest
from scipy.special import factorial, lpmv

from gonio.engine.bsdfs import lafortune, lambert, phong
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import hemisphere
from gonio.engine.lab.harmonics import basis, harmonics

W = hemisphere(60)


def test_the_basis():
    phi, expected = np.arctan2(W[:, 1], W[:, 0]), []
    for n in range(21):
        for m in range(-n, n + 1, 2):
            scale = ((2 - (m == 0)) * (2 * n + 1) / (4 * np.pi) * factorial(n - abs(m)) / factorial(n + abs(m))) ** 0.5
            expected.append(
                (-1) ** m * scale * lpmv(abs(m), n, W[:, 2]) * (np.sin(-m * phi) if m < 0 else np.cos(m * phi))
            )
    np.testing.assert_allclose(basis(20, W).T, expected, atol=1e-9)


@pytest.mark.parametrize("order", [0, 5])
def test_lambert_is_exact(order):
    series = harmonics(BSDF(lambert.MODEL, color=(0.2, 0.5, 0.8)), order)
    np.testing.assert_allclose(series.evaluate(W[:, None], W) * np.pi / (0.2, 0.5, 0.8), 1, 1e-4)


def test_a_polynomial_is_exact_from_its_degree_on():
    bsdf = BSDF(lafortune.MODEL, specular=0.5, cx=0, cy=0, cz=1, exponent=4)
    assert harmonics(bsdf, 4).error < 1e-4 < 0.005 < harmonics(bsdf, 3).error


def test_the_error_falls_with_the_order_and_the_mean_albedo_stays():
    bsdf, w = BSDF(phong.MODEL, form="NORMALIZED", specular=0.5, exponent=40), hemisphere(400)
    series = [harmonics(bsdf, order) for order in (0, 4, 10)]
    assert series[0].error > series[1].error > series[2].error
    mean = np.average(bsdf.albedo(w, 512), 0, w[:, 2])
    np.testing.assert_allclose(series[0].evaluate(W[0], W[0]) * np.pi, mean, 0.01)
