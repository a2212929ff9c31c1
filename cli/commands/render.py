"""Render a .blend file.

Settings that are not given are the file's own.
"""

import argparse
import importlib.util
from pathlib import Path

from .. import blender, options, output
from ..errors import CommandError
from ..progress import ProgressBar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE.blend")
    add("-o", "--output", type=Path, required=True, help="a .png, .exr, .jpg or .tif; #### stands for the frame")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("-f", "--frame", type=options.frames, metavar="FRAMES", help="such as 7, or 1,5,10..20")
    which.add_argument("-a", "--animation", action="store_true", help="render the scene's frame range")
    add("--scene", metavar="NAME", help="default: the one that was open")
    options.add_render_options(parser)
    add("--overwrite", action="store_true", help="render an animation's finished frames again")
    add("--run-scripts", action="store_true", help="trust the file: run its Python scripts and drivers")
    add("--scheduler", type=options.address, metavar="ADDRESS", help="render on the workers of this Dask scheduler")


def run(arguments: argparse.Namespace) -> None:
    if arguments.scheduler and not importlib.util.find_spec("distributed"):
        raise CommandError("--scheduler needs Dask: install Gonio with its extra `farm`")
    blender.check_blend_file(arguments.file)
    output.check_image_path(arguments.output)
    scene = blender.open_file(arguments.file, arguments.scene, arguments.run_scripts)
    if not arguments.run_scripts and (blender.disable_freestyle_scripts() or blender.start().app.autoexec_fail):
        ProgressBar().warn(f"{arguments.file} has Python scripts or drivers, which run only with --run-scripts")
    options.apply_render_options(scene, arguments)
    frames = arguments.frame or [scene.frame_current]
    if arguments.animation:
        frames = [*range(scene.frame_start, scene.frame_end + 1, scene.frame_step)]
    resume = len(frames) > 1 and not arguments.overwrite
    if arguments.scheduler:
        from ..farm.client import spread

        spread(scene, frames, arguments, resume)
    else:
        from ..frames import render_frames

        render_frames(scene, frames, arguments, resume)
