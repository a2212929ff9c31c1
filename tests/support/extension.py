"""Builds the extension and installs it into a clean profile of a Blender executable."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = "bl_ext.user_default.gonio"


def executable():
    return os.environ.get("BLENDER") or shutil.which("blender")


def build(folder):
    subprocess.run([sys.executable, ROOT / "build.py", "--output", folder], check=True)
    return next(Path(folder).glob("gonio-*.zip"))


def environment(profile):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return inherited | {"BLENDER_USER_RESOURCES": str(profile)}


def blender(profile, *arguments):
    command = [executable(), *map(str, arguments)]
    return subprocess.run(command, env=environment(profile), capture_output=True, text=True, timeout=900)


def install(profile, archive):
    Path(profile).mkdir(exist_ok=True)
    done = blender(profile, "--command", "extension", "install-file", "-r", "user_default", "-e", archive)
    assert done.returncode == 0, done.stdout + done.stderr
