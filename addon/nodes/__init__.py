"""Gonio's shader nodes, generated from the models' declarations."""

from typing import Any

import bpy

from . import emitter, formula, measured, menu, registry
from .node import refresh_all, refresh_soon

EVENTS = ("load_post", "blend_import_post", "save_pre")  # Blender 4.2 lacks the second


def _handler_lists() -> list[Any]:
    return [getattr(bpy.app.handlers, event) for event in EVENTS if hasattr(bpy.app.handlers, event)]


def register() -> None:
    registry.register()
    registry.add_class(formula.FormulaNode)
    registry.add_class(measured.MeasuredNode)
    emitter.register()
    menu.register()
    for handlers in _handler_lists():
        handlers.append(refresh_all)
    refresh_soon()  # for the file that is open, which cannot be read while an add-on is being enabled


def unregister() -> None:
    for timer in filter(bpy.app.timers.is_registered, (refresh_all, formula.follow_texts)):
        bpy.app.timers.unregister(timer)
    for handlers in _handler_lists():
        handlers.remove(refresh_all)
    menu.unregister()
    registry.unregister()
