"""Stops threads and frees memory when a render job, the file, the add-on or Blender itself ends."""

import atexit
import contextlib
import sys
import time
import weakref
from collections.abc import Iterator
from typing import Any

import bpy
from bpy.app.handlers import persistent

from . import reports

WORKERS_MODULE = __name__.removesuffix("addon.render.lifetime") + "engine.core.workers"
RETURN_SECONDS = 0.3  # for a render to notice, and for its thread to leave the engine
PATIENCE_SECONDS = 30

jobs: dict[str, Any] = {}  # by scene: what one frame of a final render leaves for the next
running: set[Any] = set()  # the jobs that Blender's own threads are in, for F12 and previews
viewports: set[Any] = set()
ending: weakref.WeakSet[Any] = weakref.WeakSet()  # what has been closed, but may still have a thread to `join`


@persistent
def end_job(*_: object) -> None:
    while jobs:
        jobs.popitem()[1].close()


@contextlib.contextmanager
def one_job() -> Iterator[None]:
    """Makes separate renders share what they build, as the frames of an animation do."""
    bpy.app.handlers.render_complete.remove(end_job)
    try:
        yield
    finally:
        bpy.app.handlers.render_complete.append(end_job)
        end_job()


@persistent
def forget_warnings(*_: object) -> None:
    reports.forget()


def stop_unwanted_compiling() -> None:
    """Kernels that are finished stay in the cache, and a render that still needs the others asks for them again."""
    if not viewports and not running and (workers := sys.modules.get(WORKERS_MODULE)):
        workers.stop()


def stop_renders() -> None:
    """Blender would free the engine's class under its own threads."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while running and time.monotonic() < deadline:
        for job in [*running]:
            job.closed.set()
        time.sleep(RETURN_SECONDS)


def stop_everything() -> None:
    stop_renders()
    for viewport in [*viewports]:
        viewport.close()
    end_job()
    for closed in [*ending]:
        closed.join()
    stop_unwanted_compiling()
    reports.forget()


HANDLERS = (("render_complete", end_job), ("render_cancel", end_job), ("load_post", forget_warnings))


def register() -> None:
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    atexit.register(stop_everything)


def unregister() -> None:
    atexit.unregister(stop_everything)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    stop_everything()
