import threading

import bpy
import numpy as np
import pytest
from support import kit, pictures

from gonio.addon.export.scene import Exporter
from gonio.addon.render import lifetime, reports, status
from gonio.engine import denoise

SKY, ALBEDO = 0.5, np.array((0.8, 0.4, 0.2))


@pytest.fixture
def tile(blender):
    """A matte tile in the middle of the frame, 10 m below the camera, under an even sky."""
    kit.world(SKY)
    kit.camera((0, 0, 10), (0, 0, 0)).rotation_euler = (0, 0, 0)
    pictures.configure(samples=16, size=32)
    return kit.add("plane", kit.diffuse(tuple(ALBEDO)), size=4)


def middle(pixels):
    return pixels[12:20, 12:20].mean((0, 1))


def write_frames(folder, last=3):
    scene = bpy.context.scene
    pictures.choose_format("OPEN_EXR")
    scene.frame_end, scene.render.filepath = last, f"{folder}/#"
    bpy.ops.render.render(animation=True)


def render_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith(("gonio-job", "gonio-render"))]


def test_a_border_is_the_same_part_of_the_whole_picture(tile):
    whole, render = pictures.render(), bpy.context.scene.render
    assert middle(whole) == pytest.approx((*ALBEDO * SKY, 1), rel=0.03)
    render.use_border = render.use_crop_to_border = True
    render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y = 0.1, 0.6, 0.5, 0.9
    assert pictures.render() == pytest.approx(whole[16:28, 3:19])


def test_passes_and_layers_have_the_names_that_cycles_gives_them(tile):
    scene, layer = bpy.context.scene, bpy.context.view_layer
    for name in ("z", "mist", "position", "normal", "uv", "object_index", "material_index", "emit", "environment"):
        setattr(layer, f"use_pass_{name}", True)
    for kind in ("diffuse", "glossy", "transmission"):
        for way in ("direct", "indirect", "color"):
            setattr(layer, f"use_pass_{kind}_{way}", True)
    scene.view_layers.new("Plain").material_override = kit.material(kit.diffuse(0.1))
    layer.gonio.use_pass_luminance = True
    ours = pictures.render_passes()
    pictures.configure("CYCLES", samples=1)
    theirs = pictures.render_passes()
    assert middle(ours.pop("ViewLayer.Luminance")) == pytest.approx(683 * SKY * 0.4706, rel=0.03)
    assert {name: image.shape for name, image in ours.items()} == {name: image.shape for name, image in theirs.items()}
    assert middle(ours["ViewLayer.Depth"]) == pytest.approx(10)
    assert middle(ours["Plain.Combined"])[:3] == pytest.approx(0.1 * SKY, rel=0.03)


def test_the_compositor_reads_a_pass(tile):
    bpy.context.view_layer.use_pass_z = True
    pictures.composite("Depth")
    assert middle(pictures.render())[:3] == pytest.approx(10)


def test_each_eye_sees_what_it_does_in_cycles(tile, tmp_path):
    scene = bpy.context.scene
    scene.render.use_multiview, scene.camera.data.stereo.interocular_distance = True, 0.5
    for engine in ("GONIO", "CYCLES"):
        pictures.configure(engine, samples=32)
        scene.render.filepath = f"{tmp_path}/{engine}"
        bpy.ops.render.render(write_still=True)
    left, right, reference = (pictures.load(tmp_path / f"{name}.png") for name in ("GONIO_L", "GONIO_R", "CYCLES_L"))
    assert abs(left - reference).mean() < 0.1 * abs(right - reference).mean()


def test_an_animation_keeps_its_meshes_and_then_frees_everything(tile, tmp_path, monkeypatch):
    for frame, x in ((1, 0), (3, 8)):
        tile.location.x = x
        tile.keyframe_insert("location", frame=frame)
    scenes, export = [], Exporter.final
    monkeypatch.setattr(Exporter, "final", lambda *arguments: scenes.append(export(*arguments)) or scenes[-1])
    write_frames(tmp_path)
    assert middle(pictures.load(tmp_path / "1.exr"))[:3] == pytest.approx(ALBEDO * SKY, rel=0.03)
    assert middle(pictures.load(tmp_path / "3.exr"))[:3] == pytest.approx(SKY)
    assert scenes[0].instances[0].shape is scenes[2].instances[0].shape
    assert not lifetime.jobs and not render_threads()


def test_an_exception_is_an_error_and_writes_no_frame(tile, tmp_path, monkeypatch):
    monkeypatch.setattr(Exporter, "final", lambda *_: 1 / 0)
    with pytest.raises(RuntimeError, match="Gonio: ZeroDivisionError"):
        write_frames(tmp_path)
    assert not [*tmp_path.iterdir()] and not lifetime.jobs and not render_threads()


def test_no_camera_is_an_error_and_writes_no_frame(blender, tmp_path):
    with pytest.raises(RuntimeError, match="(?i)no camera"):
        write_frames(tmp_path)
    assert not [*tmp_path.iterdir()]


def test_an_interrupt_ends_an_endless_render(tile, tmp_path, monkeypatch):
    def interrupt(fraction, text):
        if text.startswith("Sample"):
            raise KeyboardInterrupt

    bpy.context.scene.gonio.samples = 1 << 24
    monkeypatch.setattr(status, "listeners", [interrupt])
    with pytest.raises(RuntimeError, match="interrupted"):
        write_frames(tmp_path)
    assert not [*tmp_path.iterdir()] and not render_threads()


def test_without_a_denoiser_the_noisy_frames_come_with_one_warning(tile, tmp_path, monkeypatch, capfd):
    noisy = pictures.render()
    bpy.context.scene.gonio.use_denoising = True
    monkeypatch.setattr(denoise, "_library", lambda: None)
    write_frames(tmp_path)
    assert pictures.load(tmp_path / "2.exr") == pytest.approx(noisy)
    assert ["not denoised" in report.text for report in reports.latest] == [True]
    assert "not denoised" in "".join(capfd.readouterr())
