"""Does the lab's work on other threads, and hands the results to Blender's own."""

import threading
import traceback
from collections.abc import Callable
from typing import Any

import bpy

from ..export.cancelling import Cancelled

POLL_SECONDS = 0.04

running: dict[object, "Task"] = {}
_threads: list[threading.Thread] = []


class Task:
    """`work(progress)` must not touch Blender's data; `finish(result)` and `fail(message)` may."""

    def __init__(
        self,
        label: str,
        work: Callable[[Callable[[float], None]], Any],
        finish: Callable[[Any], None],
        fail: Callable[[str], None],
    ) -> None:
        self.label, self.status, self.shown = label, label, label
        self.work, self.finish, self.fail = work, finish, fail
        self.cancelled = self.done = False
        self._result: Any = None
        self._error: Exception | None = None

    def _tell(self, status: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.status = status

    def run(self) -> None:
        try:
            from ...engine.core import native

            with native.while_compiling(lambda left: self._tell(f"Compiling kernels: {left} left")):
                self._result = self.work(lambda share: self._tell(f"{self.label}: {share:.0%}"))
        except Exception as error:
            self._error = error
        self.done = True

    def deliver(self) -> None:
        try:
            if self._error:
                raise self._error
            self.finish(self._result)
        except (ValueError, LookupError, OSError) as error:
            self.fail(str(error))
        except Exception as error:
            traceback.print_exception(error)
            self.fail(f"{type(error).__name__}: {error}")


def start(key: object, task: Task) -> None:
    """In place of any task with the same key. Without a window it is done at once, as a script expects."""
    if bpy.app.background:
        task.run()
        task.deliver()
        return
    cancel(key)
    running[key] = task
    if task.label:
        redraw()
    _threads[:] = [*filter(threading.Thread.is_alive, _threads), threading.Thread(target=task.run, name="gonio-lab")]
    _threads[-1].daemon = True
    _threads[-1].start()
    if not bpy.app.timers.is_registered(_poll):
        bpy.app.timers.register(_poll, first_interval=POLL_SECONDS)


def cancel(key: object) -> None:
    if task := running.pop(key, None):
        task.cancelled = True


def redraw() -> None:
    for window in bpy.context.window_manager.windows:  # type: ignore[union-attr]
        for area in window.screen.areas:
            for region in area.regions:
                if (area.type, region.type) == ("NODE_EDITOR", "UI"):
                    region.tag_redraw()


def _poll() -> float | None:
    for key, task in [*running.items()]:
        if task.done:
            running.pop(key).deliver()
        if (status := "" if task.done else task.status) != task.shown:
            task.shown = status
            redraw()
    return POLL_SECONDS if running else None


def stop_all() -> None:
    for key in [*running]:
        cancel(key)
    if bpy.app.timers.is_registered(_poll):
        bpy.app.timers.unregister(_poll)


def join_all() -> None:
    for task in running.values():
        task.cancelled = True
    while _threads:
        _threads.pop().join()
