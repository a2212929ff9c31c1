"""Shaders on NumPy arrays."""

import numpy as np
import pytest

from gonio.engine.bsdfs import lambert, mirror, phong
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.shading import effects
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Mix
from gonio.engine.shading.operations import inputs

UP = (0, 0, 1)


def test_directions_broadcast_and_need_not_be_of_unit_length():
    f = BSDF(lambert.MODEL, color=(0.1, 0.2, 0.3)).evaluate(np.ones((4, 1, 3)), [(0, 0, 5), (0, 1, -1)])
    assert f.shape == (4, 2, 3)
    np.testing.assert_allclose(f[3] * np.pi, [(0.1, 0.2, 0.3), (0, 0, 0)], 1e-6)
    assert BSDF(lambert.MODEL).pdf(np.zeros((0, 3)), UP).shape == (0,)


def test_the_albedo_counts_sharp_lobes_and_transparency():
    solid = Mix(0.5, closure(lambert.MODEL, color=(1, 0, 0)), closure(mirror.MODEL, color=(0, 1, 0)))
    bsdf = BSDF(Mix(0.2, solid, effects.transparent((0, 0, 1))))
    np.testing.assert_allclose(bsdf.albedo(direction(0.4)), (0.4, 0.4, 0.2), 5e-3)


def test_nothing_reflects_nothing():
    assert not BSDF(None).albedo(UP).any() and not BSDF(None).evaluate(UP, UP).any()


def test_a_shader_that_reads_its_geometry_runs_without_one():
    assert not BSDF(lambert.MODEL, color=inputs.uv("", "MATERIAL")).albedo(UP).any()


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: BSDF(phong.MODEL, shininess=3), "no parameter 'shininess'"),
        (lambda: BSDF(phong.MODEL, form="NDF"), "CLASSIC, NORMALIZED"),
        (lambda: BSDF(None, color=1), "only a model"),
        (lambda: BSDF(None).evaluate((0, 1), UP), "shape"),
        (lambda: BSDF(None).evaluate(UP, (0, 0, np.nan)), "not finite"),
        (lambda: BSDF(None).sample(UP, (0, 0, 2)), "between 0 and 1"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mistake()
