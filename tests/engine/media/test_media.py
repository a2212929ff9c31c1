"""Media and subsurface scattering against closed forms and against Cycles."""

import math

import bpy
import numpy as np
import pytest
from support import kit, pictures
from support.kit import N

from gonio.engine.media import majorants

OBJECT = N("TexCoord")["Object"]
CLOUD = N("MapRange", N("TexNoise", Scale=2, Detail=0, Vector=OBJECT), 0.45, 0.6, 0, 5)


def filled(volume, primitive="cube", surface=None, **where):
    return kit.add(primitive, kit.material(surface, volume), **where)


def look_down(width=0.01, height=5):
    kit.camera((0, 0, height), (0, 0, -9), type="ORTHO", ortho_scale=width)


def mean_color(samples=64, size=8, bounces=256):
    pictures.configure(samples=samples, size=size)
    bpy.context.scene.gonio.max_bounces = bounces
    return pictures.render()[..., :3].mean((0, 1))


@pytest.mark.parametrize("density", [2.0, CLOUD], ids=["even", "cloudy"])
@pytest.mark.parametrize("height", [5, 0.3], ids=["outside", "inside"])
def test_a_medium_that_does_not_absorb_vanishes_in_a_white_furnace(blender, density, height):
    kit.world(1.0)
    filled(N("VolumeScatter", Color=(0.3, 0.6, 1.0), Density=density, Anisotropy=0.4))
    filled(N("VolumeScatter", Color=1.0, Density=0.5, Anisotropy=-0.3), at=(0.7, 0.2, 0.4))
    look_down(1.5, height)
    assert mean_color(128, 24) == pytest.approx(1, rel=0.015)


def test_overlapping_media_absorb_by_beer_and_lambert_from_inside_too(blender):
    kit.world(1.0)
    filled(N("VolumeAbsorption", Color=(1, 0.5, 0), Density=0.7))
    filled(N("VolumeAbsorption", Color=0.0, Density=0.2), at=(0.1, 0.2, -1.5))
    first = np.array([0, 0.35, 0.7])
    look_down()
    assert mean_color(1) == pytest.approx(np.exp(-2 * first - 0.4), rel=1e-3)
    look_down(height=0.1)  # it sees from 0.1 m below itself
    assert mean_color(1) == pytest.approx(np.exp(-first - 0.4), rel=1e-3)


def test_majorants_that_are_too_low_leave_no_bias(blender, monkeypatch):
    """A ramp with an optical depth of 2, whose densest part is more than three times its majorant."""
    monkeypatch.setattr(majorants, "HEADROOM", 0.3)
    kit.world(1.0)
    filled(N("VolumeAbsorption", Color=0.0, Density=N("Math", N("SeparateXYZ", OBJECT)["Z"], 1, operation="ADD")))
    look_down()
    assert mean_color(1 << 15, 4) == pytest.approx(math.exp(-2), rel=0.1)


@pytest.mark.parametrize("factor", [1.0, N("Math", N("SeparateXYZ", OBJECT)["Z"], 1, operation="ADD")])
def test_a_glowing_absorbing_slab(blender, factor):
    """Emission and absorption in a fixed ratio, over an optical depth of 2, even or as a ramp."""
    filled(
        N(
            "AddShader",
            N("VolumeAbsorption", Color=0.0, Density=factor),
            N("Emission", Color=(3, 2, 1), Strength=factor),
        )
    )
    look_down()
    assert mean_color(256) == pytest.approx(np.array([3, 2, 1]) * (1 - math.exp(-2)), rel=0.015)


def test_single_scattering_of_a_point_lamp_in_the_worlds_air(blender):
    kit.world(0.0, volume=N("VolumeScatter", Color=1.0, Density=0.1))
    kit.light("POINT", 100, (0.2, 0, 0), shadow_soft_size=0)
    look_down(1e-4)
    t = np.linspace(0, 100, 200_001)
    to_lamp = np.hypot(4.9 - t, 0.2)
    scattered = np.exp(-0.1 * (t + to_lamp)) * 0.1 / (4 * np.pi) * 100 / (4 * np.pi * to_lamp**2)
    assert mean_color(bounces=0) == pytest.approx(scattered.mean() * 100, rel=0.02)


def test_a_lamp_seen_through_a_medium_is_dimmed_by_the_part_in_front_of_it(blender):
    kit.light("AREA", 10, (0, 0, 0), (0, 0, 1)).visible_camera = True
    look_down()
    clear = mean_color(1)
    filled(N("VolumeAbsorption", Color=0.0, Density=0.5))
    assert clear.min() > 0
    assert mean_color(1) == pytest.approx(clear * math.exp(-0.5), rel=1e-3)


def test_an_openvdb_grid(blender, tmp_path):
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
    openvdb = pytest.importorskip("openvdb")
    grid = openvdb.FloatGrid()
    grid.name, grid.transform = "density", openvdb.createLinearTransform(voxelSize=0.1)
    grid.copyFromArray(np.tile(np.arange(1, 6, dtype=np.float32)[:, None, None], (1, 4, 7)), ijk=(-1, -2, 3))
    openvdb.write(str(tmp_path / "smoke.vdb"), grids=[grid])
    volume = bpy.data.volumes.new("smoke")
    volume.filepath = str(tmp_path / "smoke.vdb")
    blender.collection.objects.link(bpy.data.objects.new("smoke", volume))
    kit.world(1.0)
    look_down(1e-3)
    volume.materials.append(kit.material(volume=N("VolumePrincipled", Color=0.0, Density=0.5)))
    assert mean_color(512) == pytest.approx(math.exp(-0.5 * 2 * 0.7), rel=0.02)


def test_thick_marble_reflects_as_van_de_hulst_says(blender):
    kit.world(1.0)
    scattering, absorption = np.array([2.0, 1.0, 3.0]), np.array([0.02, 0.1, 1.0])
    kit.add("cube", N("GonioSubsurface", Scattering=tuple(scattering), Absorption=tuple(absorption), Scale=5))
    look_down()
    s = np.sqrt(absorption / (scattering + absorption))
    assert mean_color(512) == pytest.approx((1 - s) * (1 - 0.139 * s) / (1 + 1.17 * s), rel=0.03)


def test_media_and_subsurface_match_cycles(blender):
    kit.stage(lit=False)
    kit.world((0.6, 0.7, 0.9))
    kit.light("AREA", 150, size=8)  # wide, or the noise of caustics would hide any fault
    skin = {"Base_Color": (0.9, 0.55, 0.4), "Subsurface_Weight": 1, "Subsurface_Scale": 0.2}
    materials = [
        (N("BsdfPrincipled", **skin), None),
        (N("BsdfPrincipled", subsurface_method="RANDOM_WALK_SKIN", Subsurface_Anisotropy=0.5, **skin), None),
        (N("SubsurfaceScattering", Color=(0.3, 0.8, 0.6), Scale=0.3), None),
        (N("BsdfGlass", Roughness=0.4), N("VolumeScatter", Color=(0.9, 0.4, 0.2), Density=3)),
        (None, N("VolumePrincipled", Density=CLOUD, Blackbody_Intensity=0.1, Temperature=2500, Anisotropy=0.5)),
        (None, N("VolumeAbsorption", Color=N("TexCoord")["Generated"], Density=3)),
    ]
    for index, (surface, volume) in enumerate(materials):
        kit.add(
            "ico_sphere", kit.material(surface, volume), (index % 3 - 1, 0, 0.5 + index // 3), radius=0.48, smooth=True
        )
    images = []
    for engine in ("GONIO", "CYCLES"):
        pictures.configure(engine, 96, size=48)
        images.append(pictures.render())
    overall, local = pictures.distance(*images)
    assert overall < 0.02
    assert local < 0.08
