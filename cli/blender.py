"""Starts the `bpy` module and opens files in it."""

import contextlib
import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import register, unregister
from .errors import CommandError

SIGNATURES = (b"BLENDER", b"\x1f\x8b", b"\x28\xb5\x2f\xfd")  # plain, gzip and Zstandard
DEBIAN_PACKAGES = "libgl1 libsm6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxt6"


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """Blender writes its own progress straight to file descriptor 1."""
    sys.stdout.flush()
    saved = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def start() -> Any:
    """Returns `bpy`, with Gonio registered."""
    try:
        with silence():
            import bpy
    except ModuleNotFoundError as error:
        raise CommandError(f"{error}. Rendering needs Blender's `bpy`, which exists for Python 3.11 and 3.13") from None
    except ImportError as error:
        hint = f". On Debian or Ubuntu: apt-get install {DEBIAN_PACKAGES}" if sys.platform == "linux" else ""
        raise CommandError(f"cannot load Blender's `bpy`: {error}{hint}") from None
    register()
    return bpy


def leave() -> None:
    """Does the tidying that a normal exit would."""
    unregister()
    folder = Path(sys.modules["bpy"].app.tempdir)
    if folder.name.startswith("blender_"):
        shutil.rmtree(folder, ignore_errors=True)


def reason(error: RuntimeError) -> str:
    """The first error that an operator reported."""
    return str(error).strip().removeprefix("Error: ").partition("\nError: ")[0].removeprefix("Gonio: ")


def check_blend_file(path: Path) -> None:
    try:
        with path.open("rb") as file:
            head = file.read(8)
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from None
    if not head.startswith(SIGNATURES):
        raise CommandError(f"cannot read {path}: it is {'not a .blend file' if head else 'empty'}")


def open_file(path: Path, scene_name: str | None = None, run_scripts: bool = False) -> Any:
    """Returns the scene to render."""
    check_blend_file(path)
    bpy = start()
    try:
        with silence():
            bpy.ops.wm.open_mainfile(filepath=str(path.absolute()), load_ui=False, use_scripts=run_scripts)
    except RuntimeError as error:
        raise CommandError(f"cannot read {path}: it is cut off, damaged or too new ({reason(error)})") from None
    if scene_name is not None and scene_name not in bpy.data.scenes:
        raise CommandError(f"{path} has no scene {scene_name!r}; it has {', '.join(bpy.data.scenes.keys())}")
    return bpy.context.scene if scene_name is None else bpy.data.scenes[scene_name]


def disable_freestyle_scripts() -> bool:
    """Blender runs these even where scripts are not allowed. Returns whether there were any."""
    found = False
    for scene in start().data.scenes:
        for layer in scene.view_layers:
            if scene.render.use_freestyle and layer.use_freestyle and layer.freestyle_settings.mode == "SCRIPT":
                layer.use_freestyle, found = False, True
    return found
