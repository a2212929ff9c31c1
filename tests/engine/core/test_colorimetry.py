"""Against figures that the CIE and the ITU publish."""

import numpy as np

from gonio.engine.core.colorimetry import ACESCG, REC709, REC2020, blackbody_xyz, matching_functions


def test_illuminant_a_is_a_black_body():
    xyz = blackbody_xyz(2856)
    np.testing.assert_allclose(xyz[:2] / xyz.sum(), (0.4476, 0.4074), atol=5e-4)


def test_the_three_functions_have_equal_areas():
    np.testing.assert_allclose(matching_functions(np.arange(380, 781)).sum(0), 106.86, rtol=2e-3)


def test_luminance_of_the_primaries():
    np.testing.assert_allclose(REC709.luminance, (0.2126, 0.7152, 0.0722), atol=1e-4)
    np.testing.assert_allclose(REC2020.luminance, (0.2627, 0.6780, 0.0593), atol=1e-4)


def test_white_is_white_in_every_space():
    np.testing.assert_allclose(ACESCG.from_xyz(REC709.to_xyz.sum(1)), 1)
