"""The options that the rendering commands share."""

import argparse
import re
from collections.abc import Callable
from typing import Any

INTEGRATORS = ("local", "whitted", "distributed", "path", "radiosity")
LAST_FRAME = 1_048_574  # Blender's limit
LONGEST_SIDE = 65_536


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"-?\d{1,12}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse


def resolution(text: str) -> tuple[int, int]:
    sides = text.lower().split("x")
    if len(sides) != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 1920x1080")
    width, height = map(whole_number(4, LONGEST_SIDE), sides)
    return width, height


def frames(text: str) -> list[int]:
    """Reads Blender's notation, such as 1,5,10..20."""
    found: list[int] = []
    for part in text.split(","):
        ends = [*map(whole_number(-LAST_FRAME, LAST_FRAME), part.split("..", 1))]
        if ends[0] > ends[-1]:
            raise argparse.ArgumentTypeError(f"{part!r} runs backwards")
        found += range(ends[0], ends[-1] + 1)
    return found


def address(text: str) -> str:
    if not re.fullmatch(r"(\w+://)?\S+:\d{1,5}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not like tcp://HOST:8786")
    return text


def add_render_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--samples", type=whole_number(1, 1 << 24), metavar="N", help="the most samples that a pixel gets")
    add("--resolution", type=resolution, metavar="WxH", help="the size in pixels")
    add("--integrator", type=str.lower, choices=INTEGRATORS, help="how light travels")
    add("--denoise", action=argparse.BooleanOptionalAction, help="denoise the image")
    add("--seed", type=whole_number(0, 2**31 - 1), metavar="N", help="chooses the pattern of the noise")
    add("--threads", type=whole_number(0, 1024), metavar="N", help="0 uses every core")
    add("--multilayer", action="store_true", help="write every view layer and pass into the .exr")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")


def apply_render_options(scene: Any, arguments: argparse.Namespace) -> None:
    """What is not given stays as the file has it."""
    scene.render.engine = "GONIO"
    overrides = {
        "samples": arguments.samples,
        "integrator": arguments.integrator and arguments.integrator.upper(),
        "use_denoising": arguments.denoise,
        "seed": arguments.seed,
    }
    for name, value in overrides.items():
        if value is not None:
            setattr(scene.gonio, name, value)
    if arguments.resolution:
        scene.render.resolution_x, scene.render.resolution_y = arguments.resolution
        scene.render.resolution_percentage = 100
    if arguments.threads is not None:
        scene.render.threads_mode = "FIXED" if arguments.threads else "AUTO"
        scene.render.threads = max(arguments.threads, 1)
