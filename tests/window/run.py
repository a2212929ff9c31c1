"""Installs the extension into a clean profile, and runs scripts in Blender's real window under Xvfb.

    python tests/window/run.py [edits] [soak] [tabs] [nodes] [lab] [screenshot]

Blender is taken from the variable BLENDER or the PATH.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from support import extension  # noqa: E402

SECONDS = 1800


def press_keys(request):
    """Blender may be in a container without xdotool, so its script asks through a file."""
    if request.exists():
        words, display = json.loads(request.read_text())
        subprocess.run(["xdotool", *words], env=os.environ | display, check=True)
        request.unlink()


def run(script, profile, folder, seed):
    is_looked_at = script in ("screenshot", "tabs", "lab")
    width, height = (1400, 860) if is_looked_at else (800, 560)  # drawing in software is slow
    screen = f"-screen 0 {width}x{height}x24 -fbdir {folder}"
    start = f"import sys; sys.path[:0] = {[str(HERE), str(HERE.parent)]}; import driver; driver.start()"
    blender = [extension.executable(), "-p", "0", "0", str(width), str(height), "--python-expr", start]
    verdict = folder / "passed"
    verdict.unlink(missing_ok=True)
    command = ["xvfb-run", "-a", "-s", screen, "timeout", str(SECONDS), *blender, "--", script, str(folder), str(seed)]
    with subprocess.Popen(command, env=extension.environment(profile)) as process:
        while (code := process.poll()) is None:
            press_keys(folder / "xdotool.json")
            time.sleep(0.1)
    passed = code == 0 and verdict.exists()
    print(f"{script}: {'passed' if passed else f'FAILED (exit code {code})'}")
    return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scripts", nargs="*", default=["edits", "soak"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work here and leave the screenshots")
    parser.add_argument("--profile", type=Path, help="use this profile, which has Gonio installed already")
    arguments = parser.parse_args()
    if not extension.executable():
        parser.error("there is no Blender in BLENDER or on the PATH")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (arguments.keep or Path(temporary)).resolve()
        folder.mkdir(exist_ok=True)
        profile = arguments.profile or Path(temporary, "profile")
        if not arguments.profile:
            extension.install(profile, extension.build(temporary))
        results = [run(script, profile, folder, arguments.seed) for script in arguments.scripts]
    return not all(results)


if __name__ == "__main__":
    sys.exit(main())
