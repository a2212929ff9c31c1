"""Render a built-in scene that shows some of the reflection models."""

import argparse
import tempfile
from pathlib import Path

from .. import blender, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("gonio-demo.png"), help="default: %(default)s")
    options.add_render_options(parser)
    parser.add_argument("--save", type=Path, metavar="FILE.blend", help="also save the scene, to open in Blender")


def run(arguments: argparse.Namespace) -> None:
    output.check_image_path(arguments.output)
    bpy = blender.start()
    from ..demo_scene import build
    from ..frames import render_frames

    with blender.silence(), tempfile.TemporaryDirectory(prefix="gonio-") as folder:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        scene = build()
        options.apply_render_options(scene, arguments)
        if arguments.save:
            bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/demo.blend", copy=True, compress=True)
            output.deliver(Path(folder, "demo.blend"), arguments.save)
    render_frames(scene, [scene.frame_current], arguments)
