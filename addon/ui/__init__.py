"""Properties, panels and operators."""

import bpy

from . import bake, borrowed, notices, object_panels, properties, render_panels, shading_panels

PARTS = (properties, borrowed)
CLASSES = (*notices.CLASSES, *render_panels.CLASSES, *bake.CLASSES, *shading_panels.CLASSES, *object_panels.CLASSES)


def register() -> None:
    for part in PARTS:
        part.register()
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.VIEW3D_MT_editor_menus.append(notices.draw_cancel_button)


def unregister() -> None:
    bpy.types.VIEW3D_MT_editor_menus.remove(notices.draw_cancel_button)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
    for part in reversed(PARTS):
        part.unregister()
