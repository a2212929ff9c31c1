"""Stops threads and frees memory when a render job, the file, the add-on or Blender itself ends."""

import atexit
import contextlib
import sys
from collections.abc import Iterator
from typing import Protocol

import bpy
from bpy.app.handlers import persistent

WORKERS_MODULE = __name__.removesuffix("addon.render.lifetime") + "engine.core.workers"


class Closable(Protocol):
    def close(self) -> None: ...


until_job_ends: dict[str, Closable] = {}  # what one frame of an animation leaves for the next
until_file_closes: set[Closable] = set()


@persistent
def end_job(*_: object) -> None:
    while until_job_ends:
        until_job_ends.popitem()[1].close()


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
def close_file(*_: object) -> None:
    while until_file_closes:
        until_file_closes.pop().close()


def stop_compiling() -> None:
    if workers := sys.modules.get(WORKERS_MODULE):
        workers.stop()


def stop_everything() -> None:
    close_file()
    end_job()
    stop_compiling()


HANDLERS = (("render_complete", end_job), ("render_cancel", end_job), ("load_pre", close_file))


def register() -> None:
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    atexit.register(stop_everything)


def unregister() -> None:
    atexit.unregister(stop_everything)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    stop_everything()
