"""Measures materials and grooves into tables, and reads them back as the Measured node does."""

import numpy as np
import pytest

from gonio.engine.bsdfs import lambert, mirror, ward
from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.lab import halfway
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction, hemisphere
from gonio.engine.lab.reflectometer import OnPatch, measure
from gonio.engine.scene import Scene
from gonio.engine.shading.closures import closure
from gonio.engine.shading.material import Material


def groove(shader, depth):
    """One V that runs along Y, away from the origin."""
    points = np.array([(x, y, depth * abs(x)) for x in (-1, 0, 1) for y in (0, 1)], np.float32) + np.float32(3)
    mesh = Mesh(positions=points, triangles=np.array([(0, 2, 3), (0, 3, 1), (2, 4, 5), (2, 5, 3)], np.int32))
    placed = Instances(shape=mesh, transforms=np.eye(4, dtype=np.float32)[None])
    return Scene(materials=[Material(surface=shader)], instances=[placed])


def mean_albedo(table):
    shape, cells = table.values.shape[:4], np.arange(table.values[..., 0].size)
    l, v = halfway.cells(shape, cells)
    f = np.maximum(table.values[..., 0].ravel(), 0)
    return (f * l[:, 2] * v[:, 2] * halfway.cell_sizes(shape, cells)).sum() / np.pi


def test_cells_and_directions_agree():
    shape, cells = (6, 9, 5, 7), np.arange(6 * 9 * 5 * 7)
    l, v = halfway.cells(shape, cells)
    assert (halfway.cell_of(shape, l, v) == cells).all() and (halfway.cell_of(shape, v, l) == cells).all()


def test_only_an_anisotropic_material_gets_the_fourth_axis():
    assert measure(BSDF(ward.MODEL, sigma_x=0.2, sigma_y=0.2), 0.25).values.shape[0] == 1
    assert measure(BSDF(ward.MODEL), 0.25).values.shape[0] > 1


def test_a_flat_patch_is_its_material():
    values = measure(groove(closure(lambert.MODEL, color=0.6), 0), 0.25, 4).values
    np.testing.assert_allclose(values[values >= 0], 0.6 / np.pi, 1e-4)


def test_dark_grooves_shade_themselves_as_geometry_says():
    """Seen from above, a 90° groove lit across at θ > 45° has light on a share 2 / (1 + tan θ) of one wall."""
    theta = np.radians([60, 70, 80])
    l = direction(theta).astype(np.float32)
    v = np.tile(np.float32([0, 0, 1]), (3, 1))
    f = OnPatch(groove(closure(lambert.MODEL, color=0.001), 1), 2048).evaluate(l, v, np.arange(3))
    expected = 0.001 / np.pi * np.cos(theta - np.pi / 4) / (1 + np.tan(theta)) / np.cos(theta)
    np.testing.assert_allclose(f[:, 0], expected, 0.01)


def test_white_grooves_lose_no_light():
    l = hemisphere(512).astype(np.float32)
    v = np.tile(direction(1.1, 0.5).astype(np.float32), (512, 1))
    f = OnPatch(groove(closure(lambert.MODEL, color=1), 2), 128).evaluate(l, v, np.arange(512))
    assert 2 * np.pi * (f[:, 0] * l[:, 2]).mean() == pytest.approx(1, 0.02)


def test_mirrors_keep_their_energy_and_a_right_angled_groove_sends_light_back():
    assert mean_albedo(measure(BSDF(mirror.MODEL, color=0.7), 0.5)) == pytest.approx(0.7, 0.02)
    scene = groove(closure(mirror.MODEL, color=1), 1)
    assert mean_albedo(measure(scene, 1, 1)) == pytest.approx(1, 0.05)
    v = np.tile(direction(0.1, 0.7).astype(np.float32), (256, 1))
    l, _ = OnPatch(scene, 1).glints(v, v, 0)
    np.testing.assert_allclose(np.median(l, 0), v[0] * (1, -1, 1), atol=1e-4)


def test_an_empty_patch_is_refused():
    with pytest.raises(ValueError, match="covers no area"):
        measure(Scene())
