"""Draws each tab with all of Gonio's panels open, and takes its picture."""

import sys

import bpy
import driver
from edits import select
from screenshot import build, close, split_off
from support import extension

TABS = (("RENDER", "VIEW_LAYER", "WORLD", "Phong"), ("OBJECT", "MATERIAL", "OUTPUT", "Phong"))
TABS += (("DATA", "OBJECT", "RENDER", "Key"), ("DATA", "OBJECT", "WORLD", "Camera"))


def open_panels():
    classes = driver.gonio("addon.ui").CLASSES
    for kind in reversed(classes):
        bpy.utils.unregister_class(kind)
    for kind in classes:
        kind.bl_options = getattr(kind, "bl_options", set()) - {"DEFAULT_CLOSED"}
        bpy.utils.register_class(kind)


def other_modes(scene):
    """The rows that only radiosity and spectra have, the Bake panel, and the preferences."""
    scene.gonio.integrator, scene.gonio.use_spectral, scene.render.use_motion_blur = "RADIOSITY", True, False
    select("Key")
    bpy.data.objects["Key"].data.gonio.spectrum = "BLACKBODY"
    for kind in reversed(driver.gonio("addon.ui.render_panels").CLASSES[1:-2]):  # they would push Bake out of sight
        bpy.utils.unregister_class(kind)
    yield 1
    first, second, third = driver.areas("PROPERTIES")
    first.spaces.active.context, second.spaces.active.context, third.type = "RENDER", "DATA", "PREFERENCES"
    bpy.context.preferences.active_section, bpy.context.window_manager.addon_search = "ADDONS", "Gonio"
    bpy.ops.preferences.addon_expand(module=extension.PACKAGE)
    yield 3
    driver.save_screen("tabs-modes")
    for kind in driver.gonio("addon.ui.render_panels").CLASSES[1:-2]:
        bpy.utils.register_class(kind)


def run():
    scene = build()
    scene.render.use_motion_blur, scene.camera.data.type, scene.camera.name = True, "PANO", "Camera"
    reports = driver.gonio("addon.render.reports")
    reports.latest[:] = [reports.Report('Object "Phong": a warning that is too long to fit on one line', "Phong")]
    errors = []
    sys.excepthook = lambda *error: errors.append(sys.__excepthook__(*error))  # what Blender does with a draw's error
    open_panels()
    yield from close("DOPESHEET_EDITOR", "OUTLINER", "PROPERTIES")
    for factor in (0.68, 0.53, 0.1):
        yield from split_off("VERTICAL", factor, max, "PROPERTIES")
    for number, (*tabs, name) in enumerate(TABS):
        select(name)
        yield 1
        for area, tab in zip(driver.areas("PROPERTIES"), tabs, strict=True):
            area.spaces.active.context = tab
        yield 3
        driver.save_screen(f"tabs-{number}")
    yield from other_modes(scene)
    assert not errors
