"""Graphs compile to programs that compute what their expressions say."""

import numpy as np
import pytest

from gonio.engine.bsdfs import lambert
from gonio.engine.core.lanes import Packed3, Vec3
from gonio.engine.core.language import Ptr, kernel, local
from gonio.engine.core.memory import compiled
from gonio.engine.core.sampler import start_sample, stratified
from gonio.engine.shading import effects, scattering
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Add, Mix, Shifted, apply
from gonio.engine.shading.interpreter import run
from gonio.engine.shading.material import Material, MaterialTable
from gonio.engine.shading.probe import compute, free_point
from gonio.engine.shading.records import Context, ShadingPoint, Surface


@kernel
def coordinates(point: ShadingPoint) -> tuple[float, float]:
    return point.position.x, point.position.y


@kernel
def plus(a: float, b: float) -> float:
    return a + b


@kernel
def look_up(table: Ptr[float], index: int) -> float:
    return table[index]


@kernel
def albedo_and_emission(context: Context, x: float, results: Ptr[Packed3]) -> None:
    point, surface, scatter = local(ShadingPoint), local(Surface), local(scattering.Scatter)
    free_point(context, Vec3(x, 0, 0), Vec3(0, 0, 1), Vec3(0.6, 0, 0.8), point)
    run(context.materials[0].surface, point, surface)
    results[1] = Vec3(surface.emission)
    for index in range(64):
        start_sample(context.sampler, 0, index, 0)
        if surface.total_chance > 0 and scattering.sample(
            point, surface, Vec3(stratified(context.sampler, 0)), scatter
        ):
            results[0] += Vec3(scattering.total(scatter.response)) / scatter.response.density / 64


def shade(shader, x=0.0):
    results = np.zeros((2, 3), np.float32)
    compiled(albedo_and_emission)(MaterialTable([Material(surface=shader)]).context(), x, results)
    return results


def test_a_chain_of_3000_operations():
    value = apply(coordinates)[0]
    for _ in range(3000):
        value = apply(plus, value, 1.0)
    assert compute(value, [(5, 0, 0), (7, 0, 0)])[:, 0].tolist() == [3005, 3007]


def test_constants_are_folded_and_equal_operations_merged():
    table = np.array([1, 2, 4], np.float32)
    x, again = (apply(plus, apply(coordinates)[0], apply(plus, apply(look_up, table, 2), 1.0)) for _ in range(2))
    value = apply(plus, x, again)
    assert compute(value, [(1, 0, 0)]).tolist() == [[12, 12, 12]]
    assert len(Material(surface=effects.result(value)).programs["surface"].instructions) == 5


def test_a_shifted_value_is_read_one_footprint_away():
    y = apply(plus, apply(coordinates)[1], 1.0)
    along_axes = [compute(Shifted(y, axis, 100.0))[0, 0] - 1 for axis in (0, 1)]
    assert np.hypot(*along_axes) == pytest.approx(
        100 * 1e-3, rel=1e-4
    )  # the axes are perpendicular, and the footprint 1 mm


@pytest.mark.parametrize("x", [-1, 0, 0.25, 1])
def test_mixing_weighs_each_branch(x):
    factor, _ = apply(coordinates)
    glow = effects.emission(apply(plus, factor, 1.0), 2.0)
    albedo, emission = shade(Mix(factor, closure(lambert.MODEL, color=(0.8, 0.4, 2.0)), glow), x)
    share = max(x, 0)
    assert albedo == pytest.approx(np.array((0.8, 0.4, 1.0)) * (1 - share), abs=1e-5)
    assert emission == pytest.approx([share * (x + 1) * 2] * 3)


def test_a_shared_shader_is_run_once_with_the_sum_of_its_weights():
    shader = closure(lambert.MODEL, color=0.25)
    for _ in range(50):
        shader = Mix(0.5, shader, shader)
    assert shade(Add(shader, shader))[0] == pytest.approx([0.5] * 3, abs=1e-5)
