"""Spectral mode against RGB mode, the CIE observer, Planck and Snell."""

from dataclasses import replace

import numpy as np
import pytest
from support.slides import CARD, at, colors, row

from gonio.engine.bsdfs import dielectric, lambert
from gonio.engine.core.colorimetry import REC709, blackbody_xyz, matching_functions
from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.scene import Camera, Integrator, Projection, Scene, Settings
from gonio.engine.session import render
from gonio.engine.shading.closures import closure
from gonio.engine.shading.effects import emission, holdout, transparent
from gonio.engine.shading.material import Material
from gonio.engine.spectra.sources import black_body, line
from gonio.engine.spectra.upsampling import primaries
from gonio.engine.spectra.white import MIDDLES, film_response

WHITE = emission(1.0)
COLORS = [(1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.9, 0.5, 0.1), (0.02, 0.3, 0.4)]


def matte(color):
    return closure(lambert.MODEL, color=color)


def test_the_primaries_are_smooth_positive_add_up_to_one_and_come_back_exactly():
    basis = primaries(MIDDLES)
    assert basis.min() > 0 and abs(np.diff(basis, axis=0)).max() < 0.06
    np.testing.assert_allclose(basis.sum(1), 1)
    np.testing.assert_allclose(film_response(MIDDLES).T @ basis, np.eye(3), atol=1e-5)


@pytest.mark.parametrize("integrator", [Integrator.PATH, Integrator.WHITTED])
def test_rgb_colours_under_white_light_look_as_in_rgb_mode(integrator):
    glass = closure(dielectric.MODEL, abbe=20)
    shaders = [*map(matte, COLORS), *map(emission, COLORS), transparent((0.2, 0.5, 0.9)), glass, holdout()]
    rgb, spectral = (
        colors(row(shaders, WHITE, emission(0.5), integrator=integrator, use_spectral=mode)) for mode in (False, True)
    )
    assert rgb[:-1].max(1).min() > 0.3
    np.testing.assert_allclose(spectral, rgb, atol=0.02)


def test_passes_and_clamping_work_in_rgb():
    scene = row([*map(matte, COLORS)], WHITE, use_spectral=True, passes=("Diffuse Color",))
    np.testing.assert_allclose(colors(scene, "Diffuse Color"), COLORS, atol=0.005)
    clamped = colors(row([emission(100.0), emission(0.3)], use_spectral=True, sample_clamp_direct=1))
    np.testing.assert_allclose(clamped.mean(1), (1, 0.3), 0.01)


def test_black_bodies_and_lines_have_the_cie_colours_in_both_modes():
    kelvins, wavelengths = (1500, 2856, 9000), (365, 450.5, 555, 589, 589.05, 640)
    shaders = [black_body(WHITE, each) for each in kelvins] + [line(WHITE, each) for each in wavelengths]
    expected = REC709.from_xyz(np.r_[blackbody_xyz(kelvins), matching_functions(wavelengths)])
    expected[len(kelvins)] = 0
    np.testing.assert_allclose(colors(row(shaders, use_spectral=True), raw=True), expected, 0.01, 0.01)
    np.testing.assert_allclose(colors(row(shaders)), expected.clip(0), 0.01, 0.01)


def test_a_sodium_lamp_leaves_only_its_own_hue():
    seen = colors(row([*map(matte, COLORS)], line(WHITE, 589.5), use_spectral=True, samples=4), raw=True)
    expected = (COLORS @ primaries(589.5))[:, None] * REC709.from_xyz(matching_functions(589.5))
    np.testing.assert_allclose(seen, expected, 0.01, 0.002)


def test_a_prism_bends_each_wavelength_by_snells_angle():
    """Rays enter the top squarely, leave by a face that slopes at 30°, and look for a glowing strip far below."""
    slope, ior, abbe, depth, wavelengths = np.radians(30), 1.6, 20, 100, (450, 530, 640)
    b = (ior - 1) / abbe / (486.13**-2 - 656.27**-2)  # Cauchy's equation through the d, F and C lines
    rim = [(-1, -1), (1, -1), (1, -1 - 2 * np.tan(slope))]
    prism = Mesh(
        positions=np.float32([(x, y, z) for y in (-3, 3) for x, z in rim]),
        triangles=np.int32([(0, 1, 4), (0, 4, 3), (0, 5, 2), (0, 3, 5), (1, 2, 5), (1, 5, 4)]),
    )
    strip = replace(CARD, positions=CARD.positions * np.float32((0.1, 1, 1)))  # 0.05° wide
    materials = [Material(surface=closure(dielectric.MODEL, ior=ior, abbe=abbe)), Material(surface=emission(1.0))]
    instances = [Instances(shape=prism, transforms=at())]
    for y, wavelength in enumerate(wavelengths, -1):
        bend = np.arcsin((ior + b * (wavelength**-2 - 587.56**-2)) * np.sin(slope)) - slope
        place = at(depth * np.tan(bend), y, -1 - np.tan(slope) - depth)
        instances.append(Instances(shape=strip, transforms=place, materials=(1,)))
    camera = Camera(projection=Projection.ORTHOGRAPHIC, window=(-1e-3, 1e-3, -1.5, 1.5))
    settings = Settings(width=1, height=3, samples=8192, filter_width=0.01, use_spectral=True)
    image = render(Scene(materials=materials, instances=instances, camera=camera, settings=settings))["Combined"]

    candidates = np.arange(400, 680)
    hues = REC709.from_xyz(matching_functions(candidates)).clip(0)
    for seen, wavelength in zip(image[:, 0, :3], wavelengths, strict=True):
        assert seen.max() > 1e-3
        error = np.linalg.norm(hues / hues.sum(1, keepdims=True) - seen / seen.sum(), axis=1)
        assert error[candidates == wavelength][0] < 0.01
