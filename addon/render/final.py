"""Renders a view layer into Blender's render result: for F12, the command line and previews."""

import dataclasses
import time
from collections.abc import Callable
from concurrent.futures import wait
from typing import Any, TypeVar

import bpy
import numpy as np
from numpy.typing import NDArray

from ...engine import denoise
from ...engine.scene import Scene, Settings
from ..export.cancelling import Cancelled
from ..export.passes import enabled_passes
from . import lifetime, reports, status
from .job import Job

T = TypeVar("T")

POLL_SECONDS = 0.1
STATUS_SECONDS = 2.0 if bpy.app.background else 0.2  # without a window, each status is a line on the console
DISPLAY_SHARE = 0.03  # of the render's time goes to showing the unfinished image
PREVIEW_SAMPLES = 32


class LayerRender:
    """One view layer of one frame."""

    def __init__(self, engine: Any, depsgraph: Any, job: Job) -> None:
        self.engine, self.depsgraph, self.job = engine, depsgraph, job
        self.layer = depsgraph.view_layer.name
        self.passes = {} if engine.is_preview else enabled_passes(depsgraph.view_layer)
        self.next_status = time.monotonic() + STATUS_SECONDS

    def render(self, view: str) -> None:
        session = self.job.session
        self.tell(0, "Exporting")
        scene = self.export()
        self.finish(lambda: session.update(scene, self.job.watch), 0, "Building")
        self.warn()
        size = self.engine.resolution_x, self.engine.resolution_y  # Blender cuts it down to the border
        result = self.engine.begin_result(0, 0, *size, layer=self.layer, view=view)
        try:
            self.sample(result, scene.settings)
            for name, blender_name in self.passes.items():
                self.write(result, blender_name, session.image(name))
            self.write(result, "Combined", self.picture(result, scene.settings))
        finally:
            self.engine.end_result(result)
        self.tell(1, "Finished")

    def export(self) -> Scene:
        scene = self.job.exporter.final(self.depsgraph, self.engine)
        if not self.engine.is_preview:
            return scene
        settings = dataclasses.replace(scene.settings, samples=PREVIEW_SAMPLES, passes=(), time_limit=0.0)
        return dataclasses.replace(scene, settings=settings)

    def sample(self, result: Any, settings: Settings) -> None:
        session = self.job.session
        next_display = 0.0
        session.start()
        try:
            while not session.wait(POLL_SECONDS):
                self.tell(session.progress.fraction, status.sampling(session.progress, settings.samples))
                if not bpy.app.background and (began := time.monotonic()) > next_display:
                    self.display(result)
                    next_display = began + (time.monotonic() - began) / DISPLAY_SHARE
        finally:
            session.stop()

    def picture(self, result: Any, settings: Settings) -> NDArray[np.float32]:
        if settings.use_denoising:
            if not bpy.app.background:
                self.display(result)
            try:
                return self.finish(lambda: self.job.session.denoised(cancelled=self.job.closed.is_set), 1, "Denoising")
            except denoise.Unavailable as reason:
                self.warn(status.not_denoised(reason))
        return self.job.session.image()

    def display(self, result: Any) -> None:
        self.write(result, "Combined", self.job.session.image())
        self.engine.update_result(result)

    def write(self, result: Any, name: str, pixels: NDArray[np.float32]) -> None:
        target = result.layers[0].passes[name]
        if pixels.shape != (wanted := (result.resolution_y, result.resolution_x, target.channels)):
            raise RuntimeError(f"the {name} pass has the shape {pixels.shape}, but Blender wants {wanted}")
        target.rect.foreach_set(np.ascontiguousarray(pixels, np.float32).ravel())

    def finish(self, work: Callable[[], T], fraction: float, doing: str) -> T:
        task = self.job.begin(work)
        while not wait([task], POLL_SECONDS).done:
            kernels_left, self.job.kernels_left = self.job.kernels_left, 0
            if (solved := self.job.solved) is not None:
                fraction, doing = min(solved, 0.99), status.solving(solved)
            self.tell(fraction, status.compiling(kernels_left) if kernels_left else doing)
        return task.result()

    def tell(self, fraction: float, text: str) -> None:
        if self.engine.test_break() or self.job.closed.is_set():
            raise Cancelled
        if self.engine.is_preview:
            return
        for listener in status.listeners:
            listener(fraction, text)
        if time.monotonic() > self.next_status or fraction == 1 and not bpy.app.background:
            self.next_status = time.monotonic() + STATUS_SECONDS
            self.engine.update_progress(fraction)
            self.engine.update_stats(self.layer, text)

    def warn(self, *more: str) -> None:
        if not self.engine.is_preview:
            found = reports.collect(self.job.exporter.warnings, self.job.session.warnings, more)
            for report in reports.publish(found, self.job.told):
                self.engine.report({"WARNING"}, f"Gonio: {report.text}")
                if not bpy.app.background and bpy.app.version < (5, 0):  # elsewhere Blender prints reports itself
                    reports.print_warning(report)


def view_names(engine: Any, depsgraph: Any) -> list[str]:
    """One nameless view, or those of a stereo or multi-view render."""
    if not depsgraph.scene.render.use_multiview:
        return [""]
    result = engine.begin_result(0, 0, 1, 1, layer=depsgraph.view_layer.name)
    names = [view.name for view in result.views]
    engine.end_result(result, cancel=True)
    return names


def render_layer(engine: Any, depsgraph: Any) -> None:
    # Blender makes a new engine for every frame, so the job is kept outside it.
    key = depsgraph.scene.name_full
    job = Job() if engine.is_preview else lifetime.jobs.pop(key, None) or Job()
    lifetime.running.add(job)
    try:
        layer = LayerRender(engine, depsgraph, job)
        for view in view_names(engine, depsgraph):
            engine.active_view_set(view)
            layer.render(view)
    except BaseException:
        lifetime.running.discard(job)
        job.close(stop_compiling=not engine.is_preview)  # every edit cancels a preview and starts another
        raise
    lifetime.running.discard(job)
    if engine.is_preview:
        job.close()
    else:
        lifetime.jobs[key] = job
