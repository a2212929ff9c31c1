"""Extreme and broken files, from Blender's data to the picture. Other tests hold each stage's own cases."""

import gzip
import math
import os
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import kit, pictures
from support.kit import N

from gonio import cli
from gonio.engine import session
from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.scene import Scene, Settings

NOT_FINITE = [math.nan, math.inf, -math.inf]


@pytest.fixture
def floor(blender):
    """It fills the picture, and has the radiance 0.5 under the white sky."""
    kit.world(1.0)
    kit.camera((0, 0, 1), (0, 0, 0))
    pictures.configure(samples=16, size=8)
    return kit.add("plane", kit.diffuse(0.5), size=100)


def assert_shows(radiance):
    assert pictures.render()[..., :3].mean() == pytest.approx(radiance, rel=0.04)


@pytest.mark.parametrize("number", NOT_FINITE)
def test_objects_that_are_nowhere_leave_the_rest_alone(floor, number):
    for shader in (kit.diffuse(), N("Emission")):
        kit.add("cube", shader).matrix_world[0][3] = number
        for vertex in kit.add("cube", shader).data.vertices:
            vertex.co.x = number
    for kind in ("POINT", "SPOT", "AREA"):
        kit.light(kind, 100).location.x = number
    assert_shows(0.5)


@pytest.mark.parametrize("setting", ["location", "rotation_euler", "lens", "shift_x", "clip_start", "clip_end"])
def test_a_camera_that_is_not_a_number_is_refused_or_harmless(floor, blender, setting):
    if hasattr(blender.camera, setting):
        getattr(blender.camera, setting).x = math.nan
    else:
        setattr(blender.camera.data, setting, math.nan)
    try:
        assert_shows(0.5)
    except RuntimeError as error:
        assert "camera" in str(error)


def test_lights_of_no_size(floor):
    kit.world(0.0)
    kit.light("SUN", math.pi, (0, 0, 5), (0, 0, 0), angle=0)
    kit.light("POINT", 4 * math.pi**2 * 100**2, (0, 0, 100), shadow_soft_size=0)
    kit.light("AREA", 0.001, size=0)
    kit.light("AREA", 0.001).scale = 0, 0, 0
    kit.light("SPOT", 0.001, spot_size=0, shadow_soft_size=0)
    assert_shows(1.0)


def test_an_image_of_no_size_is_magenta(floor, tmp_path):
    (tmp_path / "empty.png").touch()
    image = bpy.data.images.load(str(tmp_path / "empty.png"))
    assert image.size[:] == (0, 0)
    floor.data.materials[0] = kit.material(N("Emission", N("TexImage", image=image)))
    assert pictures.render()[..., :3].mean((0, 1)) == pytest.approx((1, 0, 1))


@pytest.mark.parametrize("index", [1, 40_000, 2**31 - 1, -5])
def test_a_material_index_out_of_range_takes_the_nearest_slot(floor, index):
    floor.data.attributes.new("material_index", "INT", "FACE").data.foreach_set("value", [index])
    assert_shows(0.5)


def test_two_hundred_mixed_closures(floor):
    tree = floor.data.materials[0].node_tree
    output, colors = tree.nodes[0].inputs["Surface"], np.linspace(0.1, 0.5, 200)
    mixture = kit.diffuse(colors[0]).build(tree)
    for count, color in enumerate(colors[1:], 2):
        mix = N("MixShader", 1 / count).build(tree)
        tree.links.new(mixture, mix.node.inputs[1])
        tree.links.new(kit.diffuse(color).build(tree), mix.node.inputs[2])
        mixture = mix
    tree.links.new(mixture, output)
    assert_shows(colors.mean())


@pytest.mark.parametrize("size", [(1, 1), (16384, 1), (1, 16384)])
def test_extreme_sizes(floor, blender, size):
    pictures.configure(samples=1, size=(size[0] * 4, size[1] * 4))  # Blender's sides start at four
    blender.render.resolution_percentage = 25
    blender.gonio.use_denoising = True
    floor.data.materials[0] = kit.material(N("Emission", Color=0.5))
    pixels = pictures.render()
    assert pixels.shape == (size[1], size[0], 4) and abs(pixels[..., :3] - 0.5).max() < 0.05


def run(file, *words):
    return cli.run(["render", str(file), "-o", str(file.with_suffix(".exr")), *words])


def test_a_gzipped_file_with_a_library_beside_it(floor, tmp_path):
    """Blender compressed with gzip until 3.0. Each path is relative to the file that holds it."""
    (library := tmp_path / "a" / "bibliothèque 光").mkdir(parents=True)
    image = kit.image(np.full((1, 1, 3), 0.25), is_float=True)
    image.file_format = "OPEN_EXR"
    image.save(filepath=str(library / "grey.exr"))
    image = bpy.data.images.load(str(library / "grey.exr"))
    glow = kit.material(N("Emission", N("TexImage", image=image)))
    image.filepath_raw = "//grey.exr"
    bpy.data.libraries.write(str(library / "library.blend"), {glow})
    with bpy.data.libraries.load(str(library / "library.blend"), link=True) as (offered, linked):
        linked.materials = offered.materials
    floor.data.materials[0] = linked.materials[0]
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a" / "scene.blend"), compress=False)
    bpy.data.libraries[0].filepath = f"//{library.name}\\library.blend"  # as Windows writes it
    bpy.ops.wm.save_mainfile(compress=False)

    file = (tmp_path / "a").rename(tmp_path / "moved") / "scene.blend"
    file.write_bytes(gzip.compress(file.read_bytes(), 1))
    assert run(file) == 0
    assert pictures.load(file.with_suffix(".exr"))[..., :3] == pytest.approx(0.25)


@pytest.mark.skipif("GONIO_OLD_SCENE" not in os.environ, reason="GONIO_OLD_SCENE names a file saved by Blender 2.7")
def test_a_file_of_blender_2_7_renders_as_in_cycles(blender, tmp_path):
    file = tmp_path / "old.blend"
    file.write_bytes(Path(os.environ["GONIO_OLD_SCENE"]).read_bytes())
    assert run(file, "--resolution", "64x48", "--samples", "64") == 0
    ours = pictures.load(file.with_suffix(".exr"))
    bpy.ops.wm.open_mainfile(filepath=str(file), load_ui=False)
    assert bpy.data.version < (2, 80)
    pictures.configure("CYCLES", 64, size=(64, 48))
    ours, theirs = (pictures.blocks(image[..., :3].clip(0, 1), 16) for image in (ours, pictures.render()))
    assert abs(ours - theirs).mean() < 0.05 * theirs.mean()


def test_images_count_toward_the_memory_limit(floor, monkeypatch):
    monkeypatch.setenv("GONIO_MEMORY_GB", "0.001")
    assert_shows(0.5)
    image = bpy.data.images.new("large", 1024, 1024)
    floor.data.materials[0] = kit.material(kit.diffuse(N("TexImage", image=image)))
    with pytest.raises(RuntimeError, match="mostly for images"):
        pictures.render()


def test_a_picture_too_large_for_memory_is_refused(floor, tmp_path, capfd, monkeypatch):
    monkeypatch.setenv("GONIO_MEMORY_GB", "0.01")
    bpy.ops.wm.save_as_mainfile(filepath=str(file := tmp_path / "scene.blend"), copy=True)
    assert run(file, "--resolution", "1000x500") == 1
    errors = capfd.readouterr().err
    assert "does not fit in memory" in errors and "1000 x 500 pixels" in errors and "Traceback" not in errors
    assert not file.with_suffix(".exr").exists()


def test_geometry_too_large_for_any_memory_is_refused_unread():
    triangles = np.broadcast_to(np.arange(3, dtype=np.int32), (10**12, 3))
    mesh = Mesh(positions=np.eye(3, dtype=np.float32), triangles=triangles)
    scene = Scene(instances=[Instances(shape=mesh, transforms=np.eye(4)[None])], settings=Settings(width=4, height=4))
    with pytest.raises(MemoryError, match="1,000,000,000,000 triangles"):
        session.render(scene)
