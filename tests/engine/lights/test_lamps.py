"""Each kind of lamp against closed forms: sampled, hit by rays, and both at once."""

from math import cos, inf, nan, pi

import numpy as np
import pytest
from support import kit, pictures
from support.irradiance import Meter, lamp, polygon_irradiance
from support.rays import matrix, moved, unit

from gonio.engine.geometry.records import RayKind

SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) / 2


def agrees(reading, expected, traced=0.03, others=0.003):
    assert reading["sampled"] == pytest.approx(expected, rel=others)
    assert reading["combined"] == pytest.approx(expected, rel=others)
    if traced:
        assert reading["traced"] == pytest.approx(expected, rel=traced)


@pytest.mark.parametrize("radius", [0, 1e-4, 0.4, 1.2])
def test_a_sphere_lights_like_a_point(radius):
    reading = Meter(lamp("POINT", power=50, radius=radius)).read(normal=(0.3, 0, 1))
    agrees(reading, 50 / (4 * pi * 4) * unit((0.3, 0, 1))[2], traced=0.03 * (radius > 0.1))


def test_inside_a_sphere_all_its_power_crosses_the_glass():
    agrees(Meter(lamp("POINT", power=50, radius=3)).read(normal=(1, 0, 0)), 50 / (4 * pi * 9))


@pytest.mark.parametrize("radius", [0.5, 3])
def test_soft_falloff_is_a_facing_disc(radius):
    agrees(Meter(lamp("POINT", radius=radius, soft_falloff=True)).read(), 1 / (4 * pi * (4 + radius**2)))


def test_without_normalizing_the_power_is_per_area():
    agrees(Meter(lamp("POINT", radius=0.5, normalize=False)).read(), 0.25 / 4)
    expected = polygon_irradiance(moved(SQUARE * (3, 1, 1), matrix((0, 0, 2)))) / pi
    agrees(Meter(lamp("AREA", size=(3, 1), normalize=False)).read(), expected)


def test_a_spot_fades_by_smoothstep_and_warns_power():
    meter = Meter(lamp("SPOT", angle=1.2, blend=0.5, spot_exponent=7))
    for angle in (0.1, 0.5, 0.58, 0.61):
        t = np.clip((cos(angle) - cos(0.6)) / (0.5 * (1 - cos(0.6))), 0, 1)
        expected = t * t * (3 - 2 * t) * cos(angle) ** (7 + 3) / (16 * pi)
        agrees(meter.read((2 * np.tan(angle), 0, 0), count=4), expected, traced=0)


def test_scale_stretches_a_spot():
    meter = Meter(lamp("SPOT", matrix((0, 0, 2), (3, 1, 1)), angle=pi / 2), lamp("POINT", power=1e-9))
    assert meter.read((5.9, 0, 0))["sampled"] > 1e-4
    assert meter.read((6.1, 0, 0))["sampled"] < 1e-8
    assert meter.read((0, 2.1, 0))["sampled"] < 1e-8


@pytest.mark.parametrize("soft_falloff", [False, True])
def test_rays_and_samples_agree_on_a_large_spot(soft_falloff):
    reading = Meter(lamp("SPOT", angle=1, blend=0.3, radius=0.8, soft_falloff=soft_falloff)).read((0.8, 0, 0))
    agrees(reading, reading["sampled"])


@pytest.mark.parametrize("angle", [0, 1e-5, 0.009, 1, 2.5])
def test_a_suns_strength_is_its_irradiance(angle):
    agrees(
        Meter(lamp("SUN", power=3, angle=angle)).read(normal=(0.2, 0, 1)), 3 / 1.04**0.5, traced=0.03 * (angle > 0.5)
    )


@pytest.mark.parametrize("height", [0.02, 0.7, 3, 400])
def test_a_rectangle_follows_lamberts_formula(height):
    placement = matrix((0.4, -0.2, height), (2, -0.5, 1), (0, 0, 0.7))
    normal = (0.2, 0.1, 1) if height > 0.5 else (0, 0, 1)
    expected = polygon_irradiance(moved(SQUARE * (1.5, 2, 1), placement), normal=normal) / (3 * pi)
    reading = Meter(lamp("AREA", placement, size=(1.5, 2))).read(normal=normal)
    agrees(reading, expected, traced=0.03 * (height < 10), others=0.005)


def test_a_disc_shines_from_one_side():
    meter = Meter(lamp("AREA", size=(2, 2), elliptic=True))
    agrees(meter.read(), 1 / (pi * 5))
    assert not any(meter.read((0, 0, 3), (0, 0, -1)).values())


@pytest.mark.parametrize("elliptic", [False, True])
@pytest.mark.parametrize("spread", [0, 0.002, 0.3, 1.2])
def test_a_beam_keeps_its_power(spread, elliptic):
    """Under a lamp that is wider than the beam, the irradiance is power over area; under its edge, half."""
    meter = Meter(lamp("AREA", size=(4, 6), spread=spread, elliptic=elliptic))
    agrees(meter.read(), 1 / (6 * pi if elliptic else 24), traced=0.03 * (spread > 0.2), others=0.005)
    if spread and not elliptic:
        agrees(meter.read((2, 0, 0)), 1 / 48, traced=0.05 * (spread > 0.2), others=0.01)


def test_attenuation_replaces_the_inverse_square():
    agrees(Meter(lamp("POINT", radius=0.5, attenuation=(1, 2, 3))).read(), 1 / (4 * pi * (1 + 4 + 12)))


def test_settings_that_hide_a_lamp_from_rays():
    for settings in ({"uses_mis": False}, {"visibility": RayKind.GLOSSY}):
        assert Meter(lamp("POINT", radius=1, **settings)).read()["traced"] == 0
    agrees(Meter(lamp("POINT", radius=1, uses_mis=False)).read(), 1 / (16 * pi), traced=0)
    agrees(Meter(lamp("POINT", radius=1, diffuse_tint=(1, 0, 0))).read(), 1 / (16 * pi))
    meter = Meter(lamp("POINT", max_bounces=1))
    assert meter.read(depth=1)["sampled"] > 0 == meter.read(depth=2)["sampled"]


def test_degenerate_lamps_leave_the_others_alone():
    broken = [lamp(kind, matrix((nan, 0, 1)), matrix((0, inf, 1))) for kind in ("POINT", "SPOT", "SUN", "AREA")]
    broken += [lamp(kind, matrix((0, 0, 1), 0)) for kind in ("SPOT", "SUN", "AREA")]
    broken += [lamp("AREA", size=(0, 1)), lamp("POINT", power=nan), lamp("SUN", power=inf), lamp("POINT", matrix())]
    agrees(Meter(*broken[:-1], lamp("POINT", radius=nan)).read(), 1 / (16 * pi), traced=0)
    assert np.isfinite([*Meter(*broken).read().values()]).all()


def test_a_material_out_of_range_is_refused():
    with pytest.raises(ValueError, match="material 3"):
        Meter(lamp("POINT", material=3))


def test_red_green_and_blue_lamps_mix_to_white_in_one_sample(blender):
    kit.add("plane", kit.diffuse(0.5), size=10)
    kit.camera((0, 0, 3), (0, 0, 0), type="ORTHO", ortho_scale=1e-3)
    for color in np.eye(3):
        kit.light("POINT", 100, (0, 0, 2), (0, 0, 0), color=color, shadow_soft_size=0)
    pictures.configure(samples=1, size=4)
    assert pictures.render()[..., :3] == pytest.approx(0.5 / pi * 100 / (4 * pi * 2**2), rel=1e-3)


def test_wide_colored_lamps_are_counted_once(blender):
    """Scattered rays find them too. Three that each fill the sky are one white sky."""
    kit.add("plane", kit.diffuse(0.5), size=1)
    kit.camera((0, 0, 0.5), (0, 0, 0), type="ORTHO", ortho_scale=0.1)
    for color in np.eye(3):
        kit.light("AREA", pi * 100**2, (0, 0, 1), (0, 0, 0), color=color, size=100)
    pictures.configure(samples=256, size=8)
    assert pictures.render()[..., :3].mean((0, 1)) == pytest.approx(0.5, rel=0.01)
