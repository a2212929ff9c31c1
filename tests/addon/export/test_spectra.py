"""Spectral lights and nodes, and the afterglow of an animation, in Blender."""

import bpy
import numpy as np
import pytest
from support import kit, pictures
from support.kit import N

from gonio.engine.core.colorimetry import REC709, blackbody_xyz, matching_functions

pytestmark = pytest.mark.usefixtures("blender")


def cards(shaders, samples):
    """A row of them under a sun that makes white 1. Returns the cards and the sun."""
    count = len(shaders)
    things = [kit.add("plane", shader, (x - (count - 1) / 2, 0, 0), size=1) for x, shader in enumerate(shaders)]
    kit.camera((0, 0, 1), (0, 0, 0), type="ORTHO", ortho_scale=count).rotation_euler = (0, 0, 0)
    pictures.configure(samples=samples, size=(7 * count, 4))
    return things, kit.light("SUN", np.pi, (0, 0, 5), (0, 0, 0), angle=0)


def centres(image):
    return image[2, 3::7, :3]


@pytest.mark.parametrize("spectral", [False, True])
def test_lights_and_the_emission_node_have_their_spectra(blender, spectral):
    wavelength = N("Math", 500, 32)
    shaders = [N("GonioLambert", Color=1.0), N("GonioSpectralEmission", Temperature=2500, Strength=2)]
    _, sun = cards([*shaders, N("GonioSpectralEmission", spectrum="LINE", Wavelength=wavelength)], 256)
    blender.gonio.use_spectral = spectral
    sun.data.gonio.spectrum, sun.data.gonio.wavelength = "LINE", 610
    xyz = [matching_functions(610), 2 * blackbody_xyz(2500), matching_functions(532)]
    np.testing.assert_allclose(centres(pictures.render()), REC709.from_xyz(xyz).clip(0), 0.02, 0.01)


def test_an_afterglow_decays_keeps_shadows_and_is_the_same_alone_as_in_sequence(blender, tmp_path):
    paint = N("GonioPhosphorescent", Color=0.0, Glow_Color=1.0, Storage=1, Decay_Time=0.1)
    (lit, _), sun = cards([paint, paint], 64)
    roof = kit.add("plane", N("GonioLambert", Color=0.0), (0.5, 0, 2), size=1)
    for frame, hidden, height, x in ((2, False, -5, 0.5), (3, True, 0, 9)):
        sun.hide_render, lit.location.y, roof.location.x = hidden, height, x
        sun.keyframe_insert("hide_render", frame=frame)
        for thing in (lit, roof):
            thing.keyframe_insert("location", frame=frame)
    blender.frame_start, blender.frame_end, blender.render.filepath = 3, 6, str(tmp_path / "#")
    pictures.choose_format("OPEN_EXR")
    bpy.ops.render.render(animation=True)
    frames = [pictures.load(tmp_path / f"{frame}.exr") for frame in range(3, 7)]
    seen = np.array([centres(frame)[:, 1] for frame in frames])
    np.testing.assert_allclose(seen[:, 0], np.exp(-np.arange(4) / 24 / 0.1), atol=0.02)
    np.testing.assert_allclose(seen[:, 1], 0, atol=1e-6)

    blender.frame_start = 5
    blender.frame_set(5)
    np.testing.assert_array_equal(pictures.render(), frames[2])
    assert blender.frame_current == 5
