"""The check's verdicts on models whose faults are known."""

from dataclasses import replace

import numpy as np
import pytest

from gonio.engine.bsdfs import cook_torrance, dielectric, lambert, phong
from gonio.engine.core.lanes import Color, Vec3
from gonio.engine.core.language import kernel
from gonio.engine.core.maths import sqrt
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.checks import check
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Add


@kernel
def dips(p: lambert.Lambert, l: Vec3, v: Vec3) -> Color:
    return Color(l.z * v.z - 0.25) * sqrt(p.color - l.z * v.z)


def verdicts(report):
    return [finding.passed for finding in report.findings]


def test_ggx_passes():
    assert check(BSDF(cook_torrance.MODEL, distribution="GGX", masking="SMITH", fresnel="NONE")).passed


def test_classic_phong_fails_and_its_normalised_form_passes():
    settings = {"diffuse": 0.3, "specular": 0.7, "exponent": 10}
    report = check(BSDF(phong.MODEL, **settings))
    assert verdicts(report) == [True, False, False] and report.energy.light[0] == pytest.approx(89)
    assert not check(BSDF(phong.MODEL)).passed
    assert check(BSDF(phong.MODEL, form="NORMALIZED", **settings)).passed


def test_added_shaders_gain_energy():
    report = check(BSDF(Add(closure(lambert.MODEL, color=0.6), closure(lambert.MODEL, color=(0, 0.42, 0)))))
    assert verdicts(report) == [True, True, False] and report.energy.worst == pytest.approx(1.02, 1e-3)


def test_values_that_the_renderer_would_clamp_are_found():
    model = replace(lambert.MODEL, name="Dips", lobes=(replace(lambert.MODEL.lobes[0], evaluate=dips),))
    negative, undefined = (check(BSDF(model, color=color)).positivity for color in (1.0, 0.5))
    assert not negative.passed and negative.worst == pytest.approx(-0.25, 0.01) and negative.view[0] > 88
    assert not undefined.passed and np.isnan(undefined.worst)


def test_the_standard_glass_reads_100_and_a_matte_white_what_its_receptor_subtends():
    assert [*check(BSDF(dielectric.MODEL, ior=1.567)).gloss.values()] == pytest.approx([100] * 3, 5e-3)
    flux = np.radians([1.8, 4.4, 4]) * np.radians([3.6, 11.7, 6]) * np.cos(np.radians([20, 60, 85])) / np.pi
    expected = 100 * flux / (0.0491, 0.1001, 0.6191)
    assert [*check(BSDF(lambert.MODEL, color=1)).gloss.values()] == pytest.approx(expected, 0.01)
