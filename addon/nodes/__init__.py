"""Gonio's shader nodes, generated from the models' declarations."""

from typing import Any

import bpy

from . import emitter, formula, measured, menu, registry
from .node import refresh_all, refresh_soon

EVENTS = ("load_post", "blend_import_post", "save_pre")  # Blender 4.2 lacks the second


def _handler_lists() -> list[Any]:
    return [getattr(bpy.app.handlers, event) for event in EVENTS if hasattr(bpy.app.handlers, event)]


def _renew_evaluated_copies() -> None:
    """The depsgraph's copies of the trees would keep pointing at node classes that are gone, or not know new ones."""
    for owner in (*bpy.data.materials, *bpy.data.worlds, *bpy.data.lights, *bpy.data.node_groups):
        tree: Any = getattr(owner, "node_tree", owner)
        if tree and any(node.bl_idname.startswith("Gonio") for node in tree.nodes):
            tree.update_tag()
            owner.update_tag()


def register() -> None:
    registry.register()
    registry.add_class(formula.FormulaNode)
    registry.add_class(measured.MeasuredNode)
    emitter.register()
    menu.register()
    for handlers in _handler_lists():
        handlers.append(refresh_all)
    refresh_soon()  # for the file that is open, which cannot be read while an add-on is being enabled
    bpy.app.timers.register(_renew_evaluated_copies)


def unregister() -> None:
    for timer in filter(bpy.app.timers.is_registered, (refresh_all, formula.follow_texts, _renew_evaluated_copies)):
        bpy.app.timers.unregister(timer)
    _renew_evaluated_copies()
    for handlers in _handler_lists():
        handlers.remove(refresh_all)
    menu.unregister()
    registry.unregister()
