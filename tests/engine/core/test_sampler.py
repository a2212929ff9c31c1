"""The sampler's points are a scrambled Sobol net, and the warps have the densities that they claim."""

import numpy as np
import pytest
from scipy.stats import kstest, qmc

from gonio.engine.core.lanes import Float4, Packed3
from gonio.engine.core.language import Ptr, kernel, local
from gonio.engine.core.memory import compiled
from gonio.engine.core.sampler import Sampler, start_sample, stratified, uniform
from gonio.engine.core.warps import cosine_hemisphere, on_circle


@kernel
def draw(pixel: int, dimension: int, count: int, points: Ptr[Float4], plain: Ptr[float]) -> None:
    sampler = local(Sampler)
    for index in range(count):
        start_sample(sampler, pixel, index, 7)
        points[index], plain[index] = stratified(sampler, dimension), uniform(sampler)


def points(pixel=0, dimension=0, count=256):
    stratified_points, plain = np.zeros((count, 4), np.float32), np.zeros(count, np.float32)
    compiled(draw)(pixel, dimension, count, stratified_points, plain)
    return stratified_points, plain


@pytest.mark.parametrize("bits", range(9))
def test_the_first_pair_has_one_point_in_every_elementary_interval(bits):
    cells = (points(pixel=5, dimension=3)[0][:, :2] * (1 << bits, 256 >> bits)).astype(int)
    assert len(np.unique(cells, axis=0)) == 256


def test_all_four_dimensions_are_as_even_as_scipys_sobol():
    ours = np.mean([qmc.discrepancy(points(pixel)[0].astype(float)) for pixel in range(32)])
    theirs = np.mean([qmc.discrepancy(qmc.Sobol(4, seed=seed).random(256)) for seed in range(32)])
    assert ours < 1.1 * theirs


def test_pixels_and_dimensions_are_independent_and_uniform():
    columns = np.hstack([points(pixel, dimension, 4096)[0] for pixel in (0, 1) for dimension in (0, 1)])
    assert abs(np.corrcoef(columns.T) - np.eye(16)).max() < 0.1
    firsts = np.array([points(pixel, count=1)[0][0] for pixel in range(2000)])
    assert all(kstest(column, "uniform").pvalue > 1e-3 for column in (*firsts.T, points(count=4096)[1]))


@kernel
def warp(u: Ptr[Float4], count: int, circle: Ptr[float], directions: Ptr[Packed3]) -> None:
    for index in range(count):
        circle[2 * index], circle[2 * index + 1] = on_circle(6 * u[index].x - 3)
        directions[index] = cosine_hemisphere(u[index].x, u[index].y)


def test_warps():
    u = points(count=4096)[0]
    circle, directions = np.zeros((len(u), 2), np.float32), np.zeros((len(u), 3), np.float32)
    compiled(warp)(u, len(u), circle, directions)
    assert circle @ (1, 1j) == pytest.approx(np.exp(2j * np.pi * (6 * u[:, 0].astype(float) - 3)), abs=3e-6)
    assert directions.mean(0) == pytest.approx((0, 0, 2 / 3), abs=1e-3)
    assert np.linalg.norm(directions, axis=1) == pytest.approx(1, abs=1e-5)
