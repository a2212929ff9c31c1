import signal

import bpy
import pytest
from support import commands, kit, pictures

from gonio import cli
from gonio.cli import options, output


@pytest.fixture
def file(blender, tmp_path):
    """A Cycles file of three frames, whose sky is as bright as a tenth of the frame number."""
    blender.render.engine, blender.frame_end, blender.gonio.use_denoising = "CYCLES", 3, False
    blender.render.resolution_x, blender.render.resolution_y, blender.gonio.samples = 12, 8, 1
    kit.camera()
    kit.world(0.1)
    strength = blender.world.node_tree.nodes["Background"].inputs["Strength"]
    for frame in (3, 2, 1):
        strength.default_value = frame
        strength.keyframe_insert("default_value", frame=frame)
    return save(tmp_path / "scene.blend")


def save(path, **settings):
    path.unlink(missing_ok=True)  # or Blender keeps a backup beside it
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, **settings)
    return path


def run(*words):
    return cli.run([*map(str, words)])


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_command_renders_and_exits(file, tmp_path):
    image = tmp_path / "new" / "out.exr"
    code, said, _ = commands.python("-m", "gonio", "render", file, "-o", image, "-f", 2, "--resolution", "20x10")
    assert code == 0 and said.startswith(f"Wrote {image}") and said.count("\n") == 1
    assert pictures.load(image).shape == (10, 20, 4) and pictures.load(image)[..., :3] == pytest.approx(0.2)


def test_an_animation_resumes(file, tmp_path):
    folder = tmp_path / "frames"
    assert run("render", file, "-o", folder / "f_##.exr", "-f", "1..2") == 0
    (folder / "f_01.exr").write_bytes(b"finished")
    assert run("render", file, "-o", folder / "f_##.exr", "-a") == 0
    assert names(folder) == ["f_01.exr", "f_02.exr", "f_03.exr"] and (folder / "f_01.exr").read_bytes() == b"finished"
    assert pictures.load(folder / "f_03.exr")[..., :3] == pytest.approx(0.3)
    assert run("render", file, "-o", folder / "f_##.exr", "-a", "--overwrite") == 0
    assert pictures.load(folder / "f_01.exr")[..., :3] == pytest.approx(0.1)


@pytest.mark.parametrize("name", ["with space", "été 光 свет", "back\\slash", "{braces} 100%"])
def test_odd_paths(file, tmp_path, name):
    (folder := tmp_path / name).mkdir()
    assert run("render", file.rename(folder / f"{name}.blend"), "-o", folder / f"{name}.png") == 0
    assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("damage", ["missing", "empty", "foreign", "folder", "cut", "cut compressed", "no camera"])
def test_a_bad_file_is_named(file, tmp_path, capfd, damage):
    bad = tmp_path / "bad.blend"
    if damage.startswith("cut"):
        whole = save(bad, compress=damage != "cut").read_bytes()
        bad.write_bytes(whole[: len(whole) * 3 // 4])
    elif damage == "no camera":
        bpy.data.objects.remove(bpy.context.scene.camera)
        save(bad)
    elif damage == "folder":
        bad.mkdir()
    elif damage != "missing":
        bad.write_bytes(b"not a scene" * (damage == "foreign"))
    assert run("render", bad, "-o", tmp_path / "out" / "out.png") == 1
    errors = capfd.readouterr().err
    assert str(bad) in errors and "Traceback" not in errors and not [*tmp_path.glob("out/*")]


@pytest.mark.parametrize("name", ["scene.blend/out.png", "out.mp3", "folder.png", "x" * 300 + ".png"])
def test_a_bad_output_is_named(file, tmp_path, capfd, name):
    (tmp_path / "folder.png").mkdir()
    assert run("render", file, "-o", tmp_path / name) == 1
    assert f"cannot write {tmp_path / name}" in capfd.readouterr().err
    assert names(tmp_path) == ["folder.png", "scene.blend"]


def test_scripts_run_only_when_asked(file, tmp_path, capfd):
    script, mark = bpy.data.texts.new("start.py"), tmp_path / "ran"
    script.from_string(f"open({str(mark)!r}, 'w').close()")
    script.use_module = True
    save(file)
    assert run("render", file, "-o", tmp_path / "out.png") == 0
    assert not mark.exists() and "--run-scripts" in capfd.readouterr().err
    assert run("render", file, "-o", tmp_path / "out.png", "--run-scripts") == 0
    assert mark.exists()


def test_ctrl_c_leaves_no_image(file, tmp_path):
    bpy.context.scene.gonio.use_adaptive_sampling = False
    words = "render", save(file), "-o", tmp_path / "out.png", "--samples", 1 << 24, "--resolution", "200x200"
    with commands.start("-m", "gonio", *words) as process:
        try:
            next(line for line in process.stderr if "Sample" in line)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == 130 and "Traceback" not in errors and names(tmp_path) == ["scene.blend"]


def test_the_demo_shows_its_spheres(blender, tmp_path):
    image, saved = tmp_path / "demo.exr", tmp_path / "demo.blend"
    assert run("demo", "-o", image, "--resolution", "96x40", "--samples", 4, "--save", saved) == 0
    clay, blue = pictures.load(image)[23, [12, 27], :3]
    assert clay[0] > 2 * clay[2] and blue[2] > 2 * blue[0] and saved.exists()


def test_frame_notation(tmp_path):
    assert options.frames("7,-1..1,20..20") == [7, -1, 0, 1, 20]
    assert output.frame_path(tmp_path / "#/a#_###.png", 12, False) == tmp_path / "#/a#_012.png"
    assert output.frame_path(tmp_path / "a.png", 12, True) == tmp_path / "a0012.png"
    for bad in ("3..1", "1..", "x", "1..99999999"):
        with pytest.raises(SystemExit):
            run("render", "a.blend", "-o", "a.png", "-f", bad)
