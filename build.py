"""Builds the Blender extension: dist/gonio-<version>-<platform>.zip, with numba and llvmlite inside."""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gonio-wheels")
CONTENTS = ("*.py", "LICENSE", "addon/**/*", "engine/**/*")
LEFT_OUT = {"build.py", "__main__.py", "__pycache__"}
TIMESTAMP = (2020, 1, 1, 0, 0, 0)  # the same sources give the same zip


class Platform(NamedTuple):
    tags: tuple[str, ...]
    packages: tuple[str, ...] = ("numba==0.68.1", "llvmlite==0.50.0")
    pythons: tuple[str, ...] = ("3.11", "3.13", "3.14")


PLATFORMS = {
    "linux_x64": Platform(("manylinux_2_28_x86_64", "manylinux_2_27_x86_64", "manylinux2014_x86_64")),
    "windows_x64": Platform(("win_amd64",)),
    "macos_arm64": Platform(("macosx_14_0_arm64",)),
    # These are the last releases for Intel Macs.
    "macos_x64": Platform(("macosx_14_0_x86_64",), ("numba==0.62.1", "llvmlite==0.45.1"), ("3.11", "3.13")),
}


def this_platform() -> str:
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    return f"{system}_{'x64' if machine in ('x86_64', 'amd64') else machine}"


def fetch_wheel(name: str, python: str, package: str) -> Path:
    folder = CACHE / f"{package.replace('==', '-')}-{python}-{name}"
    if not any(folder.glob("*.whl")):
        print(f"Downloading {package} for Python {python} on {name}", flush=True)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as partial:
            command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
            command += [f"--platform={tag}" for tag in PLATFORMS[name].tags]
            if subprocess.run([*command, f"--python-version={python}", f"--dest={partial}", package]).returncode:
                sys.exit(f"build.py: pip could not download {package} for Python {python} on {name}")
            for wheel in Path(partial).glob("*.whl"):
                wheel.replace(folder / wheel.name)
    return next(folder.glob("*.whl"))


def source_files() -> list[Path]:
    found = (path for pattern in CONTENTS for path in ROOT.glob(pattern) if path.is_file())
    return sorted(path for path in found if LEFT_OUT.isdisjoint(path.relative_to(ROOT).parts))


def entry(name: str, compression: int = zipfile.ZIP_DEFLATED) -> zipfile.ZipInfo:
    info = zipfile.ZipInfo(name, TIMESTAMP)
    info.compress_type, info.external_attr = compression, 0o644 << 16
    return info


def build(name: str, folder: Path) -> Path:
    wanted = PLATFORMS[name]
    wheels = [fetch_wheel(name, python, package) for python in wanted.pythons for package in wanted.packages]
    manifest = (ROOT / "blender_manifest.toml").read_text("utf-8")
    additions = {"platforms": [name.replace("_", "-")], "wheels": [f"./wheels/{wheel.name}" for wheel in wheels]}
    # Keys of the top level must come before the first table.
    manifest = "".join(f"{key} = {json.dumps(value, indent=2)}\n" for key, value in additions.items()) + manifest

    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"gonio-{tomllib.loads(manifest)['version']}-{name}.zip"
    partial = target.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w") as archive:
        archive.writestr(entry("blender_manifest.toml"), manifest)
        for path in source_files():
            archive.writestr(entry(path.relative_to(ROOT).as_posix()), path.read_bytes())
        for wheel in wheels:
            with wheel.open("rb") as source, archive.open(entry(f"wheels/{wheel.name}", zipfile.ZIP_STORED), "w") as to:
                shutil.copyfileobj(source, to)
    return partial.replace(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", choices=[*PLATFORMS, "all"], default=this_platform(), help="default: this one")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER", help="default: dist")
    arguments = parser.parse_args()
    if arguments.platform not in (*PLATFORMS, "all"):
        parser.error(f"there is no build for {arguments.platform}; choose one with --platform")
    for name in PLATFORMS if arguments.platform == "all" else [arguments.platform]:
        print(build(name, arguments.output))


if __name__ == "__main__":
    main()
