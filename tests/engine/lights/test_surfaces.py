"""Glowing meshes against Lambert's formula for polygons."""

from math import nan, pi

import numpy as np
import pytest
from support.irradiance import Meter, lamp, polygon_irradiance
from support.rays import ball, matrix, mesh, moved, placed, quad

from gonio.engine.core.lanes import Vec3
from gonio.engine.core.language import inlined
from gonio.engine.shading import effects
from gonio.engine.shading.graph import apply
from gonio.engine.shading.material import Material
from gonio.engine.shading.records import ShadingPoint

GLOWING = [Material(surface=effects.emission(1.0, 2.0)), Material()]


def agrees(reading, expected, rel=0.005):
    assert reading["sampled"] == pytest.approx(expected, rel=rel)
    assert reading["combined"] == pytest.approx(expected, rel=rel)


@pytest.mark.parametrize("height", [0.01, 0.5, 3, 300])
@pytest.mark.parametrize("turn", [0, pi])
def test_a_quad_shines_from_both_sides(height, turn):
    placement = matrix((0.3, 0.1, height), (1.5, -0.5, 1), (turn, 0, 0))
    reading = Meter(instances=[placed(quad(), placement)], materials=GLOWING).read(count=1 << 16)
    agrees(reading, 2 * polygon_irradiance(moved(quad().positions, placement)))


def test_only_the_glowing_slots_are_sampled():
    shape = quad(slots=np.array([1, 0], np.int32), triangle_faces=None)
    reading = Meter(instances=[placed(shape, matrix((0.5, 0, 1)), materials=(0, 1))], materials=GLOWING).read()
    agrees(reading, 2 * polygon_irradiance(shape.positions[[0, 2, 3]] + (0.5, 0, 1)))


@pytest.mark.parametrize("count", [1, 300])
def test_instanced_balls_beside_lamps(count):
    """With many placements, the tree holds runs of triangles. Nothing is shadowed, so the far halves count too."""
    shape, random = ball(3), np.random.default_rng(count)
    placements = [matrix(at, random.uniform(0.2, 0.6, 3)) for at in random.uniform((-5, -5, 1), (5, 5, 4), (count, 3))]
    expected = sum(2 * polygon_irradiance(moved(shape.positions, each)[shape.triangles]).sum() for each in placements)
    instances = [placed(quad(), matrix((0, 0, -1)), materials=(1,)), placed(shape, *placements)]
    meter = Meter(lamp("POINT"), lamp("SUN", power=0.1), instances=instances, materials=GLOWING)
    agrees(meter.read(count=1 << 16), expected + 1 / (16 * pi) + 0.1, rel=0.015)


@inlined
def right_half(point: ShadingPoint) -> Vec3:
    return Vec3(float(point.position.x > 0))


@pytest.mark.parametrize("height", [0.5, 8])
def test_a_texture_is_read_where_the_sample_lies(height):
    materials = [Material(surface=effects.emission(apply(right_half)))]
    meter = Meter(instances=[placed(quad(), matrix((0, 0, height)))], materials=materials)
    half = [(0, -1, height), (1, -1, height), (1, 1, height), (0, 1, height)]
    agrees(meter.read((0.4, 0.3, 0)), polygon_irradiance(half, (0.4, 0.3, 0)), rel=0.01)


def test_a_moving_quad_is_sampled_where_it_is():
    motion = np.array([[matrix((-4, 0, 2)), matrix((0, 0, 2)), matrix((4, 0, 2))]])
    meter = Meter(instances=[placed(quad(), matrix((0, 0, 2)), motion=motion)], materials=GLOWING)
    agrees(meter.read(time=0.75), 2 * polygon_irradiance(quad().positions + (2, 0, 2)))


def test_degenerate_triangles_and_placements_add_nothing():
    shape = mesh([(0, 0, 1), (1, 0, 1), (0, 1, 1), (nan, 0, 0)], [(0, 0, 1), (0, 1, 2), (0, 1, 3)])
    instances = [placed(shape, matrix(scale=0), matrix(), matrix((nan, 0, 0)))]
    agrees(Meter(instances=instances, materials=GLOWING).read(), 2 * polygon_irradiance(shape.positions[:3]))
