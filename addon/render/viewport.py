"""Rendered shading in a 3D view. All here runs on Blender's main thread, and none of it waits for the renderer."""

import dataclasses
import weakref
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.presets import draw_texture_2d

from ...engine.scene import Scene
from ..export.equality import same
from ..export.scene import Exporter
from ..export.view_camera import viewport_camera
from . import lifetime, reports
from .errors import explain
from .refiner import Picture, Refiner

WATCH_SECONDS = 0.01
LARGEST_HALF_FLOAT = 65504


def same_scene(first: Scene, second: Scene) -> bool:
    """Selecting an object, for one, is an update that changes nothing."""
    names = (field.name for field in dataclasses.fields(Scene) if field.name != "camera")
    return all(getattr(first, name) == getattr(second, name) for name in names) and same(first.camera, second.camera)


def redraw_interface() -> None:
    for manager in bpy.data.window_managers:
        for area in (area for window in manager.windows for area in window.screen.areas):
            for region in area.regions:
                if area.type == "PROPERTIES" or (area.type, region.type) == ("VIEW_3D", "HEADER"):
                    region.tag_redraw()


class Viewport:
    """Lives as long as the engine that Blender made for one 3D view."""

    def __init__(self, engine: Any) -> None:
        self._engine = weakref.ref(engine)
        self._exporter = Exporter()
        self.refiner = Refiner(on_end=lifetime.stop_unwanted_compiling)
        self._exported: Scene | None = None
        self._shown: tuple[Scene, int] | None = None
        self._error = ""
        self._texture: tuple[Picture, Any] | None = None
        self._drawn: tuple[Picture | None, str] = None, ""
        self._interface: tuple[bool, list[reports.Report]] = False, []
        self._watching = self._closed = False
        lifetime.viewports.add(self)
        weakref.finalize(engine, self.close).atexit = False

    @property
    def compiling(self) -> bool:
        return self.refiner.compiling

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            lifetime.viewports.discard(self)
            lifetime.ending.add(self.refiner)
            self.refiner.close()
            self._exported = self._shown = self._texture = None
            self._exporter, self._drawn = Exporter(), (None, "")

    def update(self, context: Any, depsgraph: Any) -> None:
        if self._closed:
            return
        try:
            self._exported, self._error = self._exporter.viewport(depsgraph, context), ""
            self._follow_view(context, depsgraph)
        except Exception as error:
            self._fail(error)
        self._start_watching()

    def draw(self, context: Any, depsgraph: Any) -> None:
        engine = self._engine()
        if self._closed or not engine:
            return
        try:
            self._follow_view(context, depsgraph)
        except Exception as error:
            self._fail(error)
        picture, text = self._drawn = self._state()
        engine.update_stats("", text)
        if picture:
            x, y, width, height = picture.place
            gpu.state.blend_set("ALPHA_PREMULT")
            engine.bind_display_space_shader(depsgraph.scene)
            draw_texture_2d(self._upload(picture), (x, y), width, height)
            engine.unbind_display_space_shader()
            gpu.state.blend_set("NONE")

    def _fail(self, error: Exception) -> None:
        """A half-finished export may have missed updates, so the next one starts afresh."""
        self._exporter, self._exported, self._shown, self._error = Exporter(), None, None, explain(error)

    def _state(self) -> tuple[Picture | None, str]:
        if self._error:
            return None, f"Error: {self._error}"
        if not self._shown:
            return None, ""
        count = len(self._interface[1])
        warnings = f" | {count} warning{'s' * (count > 1)} in Render Properties" if count else ""
        return self.refiner.picture, self.refiner.status + warnings

    def _follow_view(self, context: Any, depsgraph: Any) -> None:
        engine = self._engine()
        if not self._exported or not engine:
            return
        camera, region = viewport_camera(context, depsgraph)
        size = {"width": context.region.width, "height": context.region.height}
        if min(size.values()) < 1 or region and min(region[2:]) < 1:
            self._shown = None
            return
        settings = dataclasses.replace(self._exported.settings, region=region, passes=(), **size)
        scene = dataclasses.replace(self._exported, camera=camera, settings=settings)
        pixel_size = engine.get_preview_pixel_size(depsgraph.scene)
        if not self._shown or self._shown[1] != pixel_size or not same_scene(self._shown[0], scene):
            self._shown = scene, pixel_size
            self.refiner.show(scene, pixel_size)
            self._start_watching()

    def _upload(self, picture: Picture) -> Any:
        if not self._texture or self._texture[0] is not picture:
            height, width, _ = picture.pixels.shape
            values = np.minimum(picture.pixels, LARGEST_HALF_FLOAT, dtype=np.float32).ravel()
            types: Any = gpu.types  # its stubs lack the constructors
            buffer = types.Buffer("FLOAT", values.size, values)
            self._texture = picture, types.GPUTexture((width, height), format="RGBA16F", data=buffer)
        return self._texture[1]

    def _start_watching(self) -> None:
        if not self._watching:
            self._watching = True
            bpy.app.timers.register(self._watch, persistent=True)

    def _watch(self) -> float | None:
        """A timer that turns the renderer's news into redraws, until it is idle."""
        idle = self._closed or self.refiner.idle  # read first, so that the last news is not missed
        engine = self._engine()
        if engine and not self._closed:
            self._pass_on_warnings()
            picture, text = self._state()
            if picture is not self._drawn[0] or text != self._drawn[1]:
                self._drawn = picture, text
                engine.tag_redraw()
        self._watching = not idle
        return None if idle else WATCH_SECONDS

    def _pass_on_warnings(self) -> None:
        errors = filter(None, (self._error, self.refiner.error))
        interface = self.compiling, reports.collect(self._exporter.warnings, self.refiner.warnings, errors)
        if interface != self._interface:
            self._interface = interface
            for report in reports.publish(interface[1], reports.told_by_viewports):
                reports.print_warning(report)
            redraw_interface()
