"""The BRDF lab in the shader editor's sidebar. The modules that load the renderer wait for its first use."""

import atexit
from typing import Any

import bpy

from . import live, operators, panels, results, tasks
from .properties import LabSettings

CLASSES = (LabSettings, *operators.CLASSES, *panels.CLASSES)


@bpy.app.handlers.persistent
def forget(*_: Any) -> None:
    tasks.stop_all()
    live.forget()
    results.forget()


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    # On the window manager, so that nothing of the lab is saved in the user's file.
    bpy.types.WindowManager.gonio_lab = bpy.props.PointerProperty(type=LabSettings)  # type: ignore[attr-defined, func-returns-value]
    bpy.app.handlers.load_pre.append(forget)
    atexit.register(tasks.join_all)


def unregister() -> None:
    atexit.unregister(tasks.join_all)
    bpy.app.handlers.load_pre.remove(forget)
    forget()
    tasks.join_all()
    del bpy.types.WindowManager.gonio_lab  # type: ignore[attr-defined]
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
