"""Stamps saved files with the version of Gonio's data, and brings older files up to date."""

import sys
from collections.abc import Callable
from typing import Any

import bpy
from bpy.app.handlers import persistent

# Entry i turns the open file from version i + 1 into version i + 2.
MIGRATIONS: list[Callable[[], None]] = []


def current_version() -> int:
    return len(MIGRATIONS) + 1


def local_settings() -> list[Any]:
    scenes: Any = bpy.data.scenes
    return [scene.gonio for scene in scenes if not scene.library]


@persistent
def stamp(*_: object) -> None:
    for settings in local_settings():
        settings.format_version = max(settings.format_version, current_version())


@persistent
def migrate(*_: object) -> None:
    stored = max((settings.format_version for settings in local_settings()), default=0)
    if stored > current_version():
        print(f"Gonio: {bpy.data.filepath} was saved by a newer Gonio, and may render differently", file=sys.stderr)
    elif stored:
        for migration in MIGRATIONS[stored - 1 :]:
            migration()
        stamp()


def register() -> None:
    bpy.app.handlers.save_pre.append(stamp)
    bpy.app.handlers.load_post.append(migrate)


def unregister() -> None:
    bpy.app.handlers.save_pre.remove(stamp)
    bpy.app.handlers.load_post.remove(migrate)
