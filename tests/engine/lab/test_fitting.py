"""Fits find the parameters that made their target."""

import numpy as np
import pytest

from gonio import lab
from gonio.engine.bsdfs import cook_torrance, lambert, mirror, phong, ward
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.fitting import fit, rank


def test_the_true_model_ranks_first_and_is_recovered():
    truth = {"diffuse": (0.2, 0.1, 0.05), "specular": (0.3, 0.4, 0.5), "sigma_x": 0.12, "sigma_y": 0.35}
    fits = rank(BSDF(ward.MODEL, **truth), [lambert.MODEL, ward.MODEL, phong.MODEL])
    assert [found.label for found in fits] == ["Ward", "Phong", "Lambert"] and fits[0].error < 1e-3
    for name, value in truth.items():
        np.testing.assert_allclose(fits[0].values[name], value, 5e-3)
    assert "ambient" not in fits[1].values


def test_given_parameters_stay():
    found = fit(BSDF(phong.MODEL), cook_torrance.MODEL, distribution="BLINN", ior=2.0)
    assert found.values["distribution"].name == "BLINN" and found.values["ior"] == 2


def test_a_mirror_cannot_be_fitted():
    with pytest.raises(ValueError, match="perfect mirror"):
        fit(BSDF(mirror.MODEL), lambert.MODEL)


def test_a_formula_keeps_the_parameters_that_are_held():
    text = "color / pi + ks * max(dot(n, h), 0) ** e"
    found = lab.fit(lab.bsdf(text, color=0.2, ks=0.7, e=12), text, ks=0.7, color=0.2)
    assert found.values["ks"] == pytest.approx(0.7) and found.values["e"] == pytest.approx(12, rel=0.01)
