"""The distributions against the integrals that define them."""

import numpy as np
import pytest

from gonio.engine.bsdfs.terms import microfacet as m
from gonio.engine.core.lanes import Packed3, Vec3
from gonio.engine.core.language import Ptr, kernel
from gonio.engine.core.memory import compiled

SIDE = 400
U, TURNS = (axis.ravel() for axis in (np.mgrid[:SIDE, :SIDE] + 0.5) / SIDE)
SINES, AREAS = np.sin(U * np.pi / 2), np.sin(U * np.pi / 2) * np.pi**2 / SIDE**2
DIRECTIONS = np.stack([SINES * np.cos(2 * np.pi * TURNS), SINES * np.sin(2 * np.pi * TURNS), np.cos(U * np.pi / 2)], 1)


@kernel
def tabulate(kind: int, setting: Ptr[Packed3], count: int, samples: Ptr[Packed3], points: Ptr[Packed3]) -> None:
    v, alpha = setting[0], setting[1]
    for index in range(count):
        u, h = samples[index], points[index]
        if kind == 0:
            samples[index] = m.sample_ggx(v, alpha, u)
            points[index] = Vec3(m.visible_density(m.ggx(h, alpha), m.ggx_lambda(v, alpha), h, v))
        elif kind == 1:
            samples[index] = m.sample_beckmann(v, alpha, u)
            points[index] = Vec3(m.visible_density(m.beckmann(h, alpha), m.beckmann_lambda(v, alpha), h, v))
        else:
            samples[index] = m.sample_ggx_reflection(v, alpha, u)
            points[index] = Vec3(m.ggx_reflection_pdf(h, v, alpha))


def moments(directions):
    return np.concatenate([np.ones((len(directions), 1)), directions, directions**2], 1) * (directions[:, 2:] > 0)


@pytest.mark.parametrize("kind", range(3), ids=["ggx", "beckmann", "bounded"])
@pytest.mark.parametrize("theta", [0, 0.9, 1.5])
@pytest.mark.parametrize("alpha", [(0.3, 0.3, 1), (0.2, 0.9, 1)])
def test_samples_follow_the_density(kind, theta, alpha):
    setting = np.array([(0.6 * np.sin(theta), 0.8 * np.sin(theta), np.cos(theta)), alpha], np.float32)
    samples, densities = np.stack([U, TURNS, U], 1).astype(np.float32), DIRECTIONS.astype(np.float32)
    compiled(tabulate)(kind, setting, len(U), samples, densities)
    assert moments(samples).mean(0) == pytest.approx((densities[:, 0] * AREAS) @ moments(DIRECTIONS), abs=2e-3)
