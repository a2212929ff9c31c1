"""The sky's importance map against skies whose irradiance is known."""

from math import pi

import pytest
from support.irradiance import Meter
from support.rays import unit

from gonio.engine.core.lanes import Vec3
from gonio.engine.core.language import inlined
from gonio.engine.core.maths import length
from gonio.engine.lights.description import World
from gonio.engine.shading import effects
from gonio.engine.shading.graph import apply
from gonio.engine.shading.material import Material
from gonio.engine.shading.records import ShadingPoint


@inlined
def with_sun(point: ShadingPoint, toward: Vec3, radius: float, irradiance: float) -> Vec3:
    return Vec3(0.2 + (irradiance / (pi * radius**2) if length(point.position - toward) < radius else 0.0))


@inlined
def overcast(point: ShadingPoint) -> Vec3:
    return Vec3((1 + 2 * point.position.z) / 3 if point.position.z > 0 else 0.0)


def under(color):
    return Meter(materials=[Material(surface=effects.emission(color))], world=World(material=0))


def test_an_even_sky_is_left_to_the_bsdfs_rays():
    for color in (0.2, apply(with_sun, (0, 0, 1), 1.0, 0.0)):
        assert under(color).read() == pytest.approx({"sampled": 0, "traced": 0.2 * pi, "combined": 0.2 * pi}, rel=1e-3)


@pytest.mark.parametrize("toward", [(0, 0, 1), (0.3, -0.5, 0.4), (1, 0, 0), (0, 0.6, -0.8), (0, 0, -1)])
def test_a_disc_as_small_as_the_sun_is_found(toward):
    meter = under(apply(with_sun, tuple(unit(toward)), 0.0047, 3.0))
    assert meter.read(normal=toward)["combined"] == pytest.approx(3 + 0.2 * pi, rel=0.015)
    assert meter.deviation < 1.2


def test_the_standard_overcast_sky():
    assert under(apply(overcast)).read()["combined"] == pytest.approx(7 * pi / 9, rel=0.003)
