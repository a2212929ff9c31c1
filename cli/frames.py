"""Renders frames of the open file to image files. Import it only after `blender.start()`."""

import argparse
import tempfile
import time
from collections.abc import Container
from pathlib import Path
from typing import Any

import bpy

from ..addon.render import lifetime, reports, status
from . import blender, interrupts, output
from .errors import CommandError
from .progress import ProgressBar


def choose_format(scene: Any, path: Path, multilayer: bool) -> None:
    """Keeps the file's own depth and compression if it has the same format."""
    formats = scene.render.image_settings
    wanted = output.FORMATS[path.suffix.lower()]
    if multilayer and wanted != "OPEN_EXR":
        raise CommandError(f"cannot write {path}: --multilayer needs an .exr file")
    if wanted == "OPEN_EXR" and (multilayer or formats.file_format == "OPEN_EXR_MULTILAYER"):
        wanted = "OPEN_EXR_MULTILAYER"
    if formats.file_format != wanted:
        if hasattr(formats, "media_type"):
            formats.media_type = "MULTI_LAYER_IMAGE" if wanted == "OPEN_EXR_MULTILAYER" else "IMAGE"
        formats.file_format = wanted
        formats.color_mode = "RGB" if wanted == "JPEG" else "RGBA"
        formats.color_depth = "32" if wanted.startswith("OPEN_EXR") else "8"


def view_paths(scene: Any, path: Path) -> list[Path]:
    """The files that one frame becomes: each view of a stereo render may have its own."""
    render = scene.render
    if not render.use_multiview or render.image_settings.views_format != "INDIVIDUAL":
        return [path]
    views = [view for view in (render.stereo_views if render.views_format == "STEREO_3D" else render.views) if view.use]
    return [path.with_stem(path.stem + view.file_suffix) for view in views] if len(views) > 1 else [path]


def is_finished(scene: Any, path: Path) -> bool:
    return all(view.is_file() and view.stat().st_size for view in view_paths(scene, path))


def render_frame(scene: Any, frame: int, path: Path, source: object) -> None:
    # Blender would take braces and backslashes in the path for its own notation, and leave half a file if stopped.
    with tempfile.TemporaryDirectory(prefix="gonio-") as folder:
        draft = Path(folder, "frame" + path.suffix)
        scene.render.filepath, scene.render.use_file_extension = str(draft), False
        try:
            with blender.silence():
                scene.frame_set(frame)
                bpy.ops.render.render(write_still=True, scene=scene.name)
        except RuntimeError as error:
            interrupts.check()
            raise CommandError(f"cannot render frame {frame} of {source}: {blender.reason(error)}") from None
        interrupts.check()
        for made, target in zip(view_paths(scene, draft), view_paths(scene, path), strict=True):
            if not made.exists():
                raise CommandError(f"cannot render {target}: Blender made no image")
            output.deliver(made, target)


def render_frames(
    scene: Any, frames: list[int], arguments: argparse.Namespace, resume: bool = False, known: Container[str] = ()
) -> None:
    """`known` are warnings that have been shown already."""
    bar = ProgressBar(arguments.quiet)
    told: set[reports.Report] = set()

    def listen(fraction: float, text: str) -> None:
        interrupts.check()
        for report in reports.publish(reports.latest, told):
            if report.text not in known:
                bar.warn(report.text)
        bar.show(fraction, text)

    choose_format(scene, arguments.output, arguments.multilayer)
    status.listeners.append(listen)
    try:
        with lifetime.one_job():
            for number, frame in enumerate(frames, 1):
                path = output.frame_path(arguments.output, frame, len(frames) > 1)
                if resume and is_finished(scene, path):
                    outcome = f"Kept {path}, which is finished"
                else:
                    bar.label = f"Frame {frame} ({number}/{len(frames)}) " if len(frames) > 1 else ""
                    began = time.monotonic()
                    render_frame(scene, frame, path, getattr(arguments, "file", "the demo"))
                    outcome = f"Wrote {path} in {status.clock(time.monotonic() - began)}"
                bar.clear()
                if not arguments.quiet:
                    print(outcome, flush=True)
    finally:
        bar.clear()
        status.listeners.remove(listen)
