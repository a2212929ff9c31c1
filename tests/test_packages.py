import subprocess
import sys
import zipfile

import pytest
from support import commands, extension, pictures

CHECK_REGISTRATION = """
import os, sys, bpy, gonio
before = set(dir(bpy.types))
for _ in range(2):
    gonio.register()
    bpy.context.scene.render.engine = "GONIO"
    gonio.unregister()
left = [name for name in set(dir(bpy.types)) - before if "gonio" in name.lower()]
print(left, hasattr(bpy.context.scene, "gonio"), {"numba", "llvmlite"} & set(sys.modules), flush=True)
os._exit(0)
"""


def sources(*folders):
    found = (path for folder in folders for path in (extension.ROOT / folder).rglob("*") if path.is_file())
    return {path.relative_to(extension.ROOT).as_posix() for path in found if path.suffix != ".pyc"}


def test_registering_loads_no_compiler_and_unregistering_leaves_nothing():
    code, said, errors = commands.python("-c", CHECK_REGISTRATION)
    assert code == 0 and "[] False set()" in said, errors


def test_the_wheel_has_all_sources_and_data_under_gonio(tmp_path):
    pytest.importorskip("pip")
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, extension.ROOT], check=True
    )
    names = {name for name in zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist() if ".dist-info/" not in name}
    assert {f"gonio/{name}" for name in ("__init__.py", *sources("addon", "cli", "engine"))} <= names
    assert all(name.startswith("gonio/") and not name.startswith(("gonio/tests", "gonio/build")) for name in names)


@pytest.mark.skipif(not extension.executable(), reason="there is no Blender executable in BLENDER or on the PATH")
def test_the_extension_installs_and_renders(blender, tmp_path):
    profile, archive = tmp_path / "profile", extension.build(tmp_path)
    assert sources("addon", "engine") <= set(zipfile.ZipFile(archive).namelist())
    extension.install(profile, archive)
    assert extension.blender(profile, "--command", "extension", "validate", archive).returncode == 0

    # The scene is built there, since that Blender may be too old for this one's files.
    build = f"""
import sys; sys.path.insert(0, {str(extension.ROOT / "tests")!r})
import bpy
from support import kit, pictures
kit.start()
kit.world(0.5)
kit.add("plane", kit.N("GonioLambert", Color=(0.8, 0.4, 0.2)), size=100)
kit.camera((0, 0, 1), (0, 0, 0))
pictures.configure(size=16)
pictures.choose_format("OPEN_EXR")
bpy.ops.wm.save_as_mainfile(filepath={str(tmp_path / "scene.blend")!r})
"""
    extension.blender(profile, "-b", "--python-expr", build)
    frame = "-E", "GONIO", "-o", tmp_path / "#", "-f"
    done = extension.blender(profile, "-b", tmp_path / "scene.blend", *frame, 1)
    assert done.returncode == 0 and "Policy violation" not in done.stdout + done.stderr, done.stdout + done.stderr
    assert pictures.load(tmp_path / "1.exr").mean((0, 1)) == pytest.approx((0.4, 0.2, 0.1, 1), rel=0.02)

    no_camera = "import bpy; bpy.data.objects.remove(bpy.context.scene.camera)"
    done = extension.blender(profile, "-b", tmp_path / "scene.blend", "--python-expr", no_camera, *frame, 2)
    assert done.returncode == 1 and not (tmp_path / "2.exr").exists()
