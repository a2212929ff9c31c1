"""Fluorescence and phosphorescence, against their integrals."""

from dataclasses import replace

import numpy as np
import pytest
from support.slides import CARD, at, colors, row

from gonio.engine.bsdfs import fluorescent, lambert, phosphorescent, subsurface
from gonio.engine.core.colorimetry import REC709, matching_functions
from gonio.engine.geometry.description import Instances
from gonio.engine.lights.description import LampKind, Lamps, World
from gonio.engine.media.shaders import medium
from gonio.engine.scene import Earlier, Integrator
from gonio.engine.session import render
from gonio.engine.shading.closures import closure
from gonio.engine.shading.effects import emission
from gonio.engine.shading.material import Material
from gonio.engine.spectra.sources import line
from gonio.engine.spectra.white import GRID, WHITE

LIGHT = emission(1.0)
GLOW = np.array((0.2, 1.0, 0.4))


def dye(absorbed, emitted, width=40, color=0.0):
    bands = {"absorption_peak": absorbed, "emission_peak": emitted, "absorption_width": width, "emission_width": width}
    return closure(fluorescent.MODEL, color=color, absorption=1, quantum_yield=1, **bands)


def band(peak, width, wavelengths=GRID):
    t = np.clip(1 - abs(wavelengths - peak) / width, 0, 1)
    return t * t * (3 - 2 * t)


def glow_of(emitted, photons):
    """`photons` is the absorbed power times its wavelength."""
    return REC709.from_xyz(photons * band(emitted, 40) / 40 / GRID @ matching_functions(GRID))


def test_an_ultraviolet_lamp_lights_only_dyes_and_each_photon_gives_one():
    shaders = [closure(lambert.MODEL, color=1.0), dye(365, 450), dye(350, 600), dye(450, 600)]
    seen = colors(row(shaders, line(LIGHT, 365), use_spectral=True), raw=True)
    expected = [(0, 0, 0), glow_of(450, 365), glow_of(600, 365 * band(350, 40, 365)), (0, 0, 0)]
    np.testing.assert_allclose(seen, expected, 0.02, 0.005)


def test_a_dye_under_a_white_sky_gives_off_what_it_takes_less_the_stokes_loss():
    power = WHITE / (WHITE @ matching_functions(GRID)[:, 1])
    taken = power * band(460, 40)
    glow, left = glow_of(580, taken @ GRID), REC709.from_xyz((power - taken) @ matching_functions(GRID))
    scene = row([dye(460, 580), dye(460, 580, color=1.0)], sky=LIGHT, use_spectral=True, samples=1024)
    np.testing.assert_allclose(colors(scene, raw=True), [glow, glow + left], 0.02, 0.005)


def test_fluorescence_moves_energy_only_toward_red_and_gains_none():
    """Past 560 nm the eye has no z, so blue light shows in Z; and no watt is brighter than at 555 nm."""
    shaders = [dye(560, 450, 100), dye(555, 590, 150), dye(600, 420, 300), dye(545, 555, 5, 1.0)]
    xyz = colors(row(shaders, line(LIGHT, 560), use_spectral=True), raw=True) @ REC709.to_xyz.T
    assert (xyz[:, 1] > 0.05).all() and (xyz[:, 1] < 1.01).all()
    assert (xyz[:3, 2] < 0.01 * xyz[:3, 1]).all()
    assert (xyz[:3, 0] / xyz[:3, 1] > 0.6).all()  # x / y is 0.6 at 560 nm and rises with the wavelength


@pytest.mark.parametrize("settings", [{}, {"use_spectral": True, "integrator": Integrator.WHITTED}])
def test_where_it_cannot_fluoresce_it_is_matte_and_says_so(settings):
    with pytest.warns(UserWarning, match="'0': fluorescence needs spectral mode"):
        image = render(row([dye(450, 550, color=0.5)], LIGHT, **settings))["Combined"]
    np.testing.assert_allclose(image[..., :3], 0.5, 0.02)


def paint(decay_time):
    return closure(phosphorescent.MODEL, color=1.0, glow_color=tuple(GLOW), storage=0.5, decay_time=decay_time)


@pytest.mark.parametrize("spectral", [False, True])
def test_an_afterglow_follows_its_decay_time(spectral):
    decays = np.array([0.5, 1, 3])
    lit = row([*map(paint, decays)], LIGHT, use_spectral=spectral, samples=1024)
    dark = replace(lit, lamps=[])
    np.testing.assert_allclose(colors(lit), [0.5 + 0.5 * GLOW] * 3, 0.02)
    flash = colors(replace(dark, earlier=[Earlier(dark, 0.5), Earlier(lit, 1.5), Earlier(dark, 2)]))
    np.testing.assert_allclose(flash, 0.5 * np.outer(np.exp(-0.5 / decays) - np.exp(-1.5 / decays), GLOW), 0.04)


def test_paint_keeps_the_shadows_of_the_place_where_it_was():
    lit = row([paint(1), paint(1), closure(lambert.MODEL, color=0.0)], emission((0, 0, 3)))
    first, second, _ = (replace(each, random=np.float32([index / 4])) for index, each in enumerate(lit.instances))
    roof = Instances(shape=CARD, transforms=at(10, z=-1), materials=(2,))
    then = replace(lit, instances=[roof, replace(second, transforms=at(10, z=-2)), replace(first, transforms=at(20))])
    now = replace(lit, instances=[first, second], lamps=[], earlier=[Earlier(then, 1)])
    np.testing.assert_allclose(colors(now)[:2], [0.5 * GLOW, (0, 0, 0)], 0.01, 1e-4)


def test_ultraviolet_charges_paint_through_the_fog_of_its_time():
    dark = row([paint(1)], use_spectral=True, samples=1024)
    materials = [*dark.materials, Material(surface=line(LIGHT, 365)), Material(volume=medium(absorption=0.1))]
    lamp = Lamps(kind=LampKind.POINT, transforms=at(0.5, z=8), power=(400 * np.pi**2,) * 3, material=3)
    then = replace(dark, materials=materials, lamps=[lamp], world=World(material=4))
    efficacy = WHITE @ matching_functions(GRID)[:, 1] / WHITE.sum()  # a watt of line against one of RGB white
    seen = colors(replace(dark, earlier=[Earlier(then, 1)]))[0]
    np.testing.assert_allclose(seen, 0.5 * GLOW * efficacy * np.exp(-1), 0.03)


def test_a_small_ultraviolet_surface_is_sampled_as_a_light():
    scene = row([dye(365, 530), line(emission(1e4 * np.pi), 365)], use_spectral=True, max_bounces=0)
    card, lamp = scene.instances
    speck = replace(lamp, shape=replace(CARD, positions=CARD.positions / 10), transforms=at(0.5, z=8))
    np.testing.assert_allclose(
        colors(replace(scene, instances=[card, speck]), raw=True)[0], glow_of(530, 365), 0.04, 0.01
    )


def test_subsurface_walks_go_on_beside_a_dye():
    scene = row([closure(subsurface.MODEL), dye(365, 530)], sky=LIGHT, samples=512)
    card, other = scene.instances
    slab = replace(CARD, positions=np.concatenate([CARD.positions, CARD.positions - np.float32((0, 0, 0.01))]))
    slab.triangles = np.concatenate([CARD.triangles, CARD.triangles[:, ::-1] + 4])
    scene.instances = [replace(card, shape=slab), other]
    rgb, spectral = (
        colors(replace(scene, settings=replace(scene.settings, use_spectral=on)))[0] for on in (False, True)
    )
    assert rgb.min() > 0.3
    np.testing.assert_allclose(spectral, rgb, 0.06)
