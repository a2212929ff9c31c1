"""Keeps each sidebar's plot up to date. Its pixels live in a preview icon, which is no part of the file.

Drawing the panel only asks for a look at the nodes. A timer takes that look, and starts a plot if they have changed.
"""

import zlib
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ..export.equality import same
from . import tasks
from .place import Place
from .properties import plot_options

LOOK_SECONDS = 0.05


class LivePlot:
    def __init__(self) -> None:
        self._previews = bpy.utils.previews.new()
        self.preview = self._previews.new("plot")
        self._checksum: int | None = None
        self.messages: list[str] = []
        self.wanted: tuple[Place, int] | None = None  # with the width in pixels
        self._shown: object = None
        self._images: Any = None

    def look(self, place: Place, size: int) -> None:
        from ...engine.lab.plots import plot
        from ..export.images import ImageCache
        from .subjects import subjects_at

        settings = bpy.context.window_manager.gonio_lab  # type: ignore[union-attr]
        self._images, options = self._images or ImageCache(), plot_options(settings)
        try:
            subjects, warnings = subjects_at(place, settings.subject, self._images)
        except ValueError as error:
            self._shown = None
            self.show(None, [str(error)])
            return
        if same(self._shown, state := (subjects, warnings, options, size)):
            return
        self._shown = state

        def work(progress: object) -> Any:
            return plot([subject.bsdf() for subject in subjects], **options).pixels(size)

        def finish(pixels: Any) -> None:
            self.preview.image_size = size, size
            opaque = np.dstack([pixels[::-1], np.ones((size, size))])
            target: Any = self.preview.image_pixels_float
            target.foreach_set(opaque.astype(np.float32).ravel())
            self.show(zlib.crc32(pixels), warnings)

        tasks.start(self, tasks.Task("", work, finish, lambda message: self.show(None, [message])))

    def show(self, checksum: int | None, messages: list[str]) -> None:
        """It redraws only for news, since each redraw asks for another look."""
        if (checksum, messages) != (self._checksum, self.messages):
            self._checksum, self.messages = checksum, messages
            tasks.redraw()

    @property
    def has_picture(self) -> bool:
        return self._checksum is not None

    def close(self) -> None:
        tasks.cancel(self)
        bpy.utils.previews.remove(self._previews)


plots: dict[int, LivePlot] = {}  # by the editor's address


def request(space: Any, place: Place, size: int) -> LivePlot:
    if (key := space.as_pointer()) not in plots:
        plots[key] = LivePlot()
    plots[key].wanted = place, size
    if not bpy.app.timers.is_registered(_look):
        bpy.app.timers.register(_look, first_interval=LOOK_SECONDS)
    return plots[key]


def _look() -> float | None:
    """A plot that is under way is left to finish, so that a drag shows something."""
    editors = {space.as_pointer() for screen in bpy.data.screens for area in screen.areas for space in area.spaces}
    for key, plot in [*plots.items()]:
        if key not in editors:
            plots.pop(key).close()
        elif plot.wanted and plot not in tasks.running:
            wanted, plot.wanted = plot.wanted, None
            plot.look(*wanted)
    return LOOK_SECONDS if any(plot.wanted for plot in plots.values()) else None


def forget() -> None:
    if bpy.app.timers.is_registered(_look):
        bpy.app.timers.unregister(_look)
    while plots:
        plots.popitem()[1].close()
