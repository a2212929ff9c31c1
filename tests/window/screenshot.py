"""Takes the manual's picture of the viewport, and one of each tab. Run it with --keep."""

import runpy
from pathlib import Path

import bpy
import driver
from driver import view

TABS = {"RENDER": None, "VIEW_LAYER": None, "WORLD": None, "OBJECT": "Phong", "MATERIAL": "Phong", "DATA": "Key"}


def select(name):
    for thing in bpy.context.view_layer.objects:
        thing.select_set(thing.name == name)
    bpy.context.view_layer.objects.active = bpy.data.objects[name]


def arrange():
    timeline, outliner = driver.areas("DOPESHEET_EDITOR")[0], driver.areas("OUTLINER")[0]
    for area in (timeline, outliner):
        with driver.inside(area):
            bpy.ops.screen.area_close()
        yield 0.3
    bpy.ops.screen.area_split(direction="HORIZONTAL", factor=0.42)
    yield 0.3
    lower = min(driver.areas("VIEW_3D"), key=lambda area: area.y)
    lower.ui_type = "ShaderNodeTree"
    yield 0.3
    lower.spaces.active.show_region_ui = False
    with driver.inside(lower):
        bpy.ops.node.view_all()
    view().show_region_toolbar = view().show_region_tool_header = False
    view().overlay.show_floor = view().overlay.show_cursor = view().overlay.show_extras = False
    view().overlay.show_axis_x = view().overlay.show_axis_y = False
    view().region_3d.view_perspective, view().region_3d.view_camera_zoom = "CAMERA", 31


def run():
    for old in [*bpy.data.objects]:
        bpy.data.objects.remove(old)
    scene = runpy.run_path(str(Path(__file__).parents[2] / "cli" / "demo_scene.py"))["build"]()
    scene.gonio.preview_samples = 128
    select("CookTorrance")
    yield from arrange()
    view().shading.type = "RENDERED"
    yield from driver.settled()
    yield 1
    driver.save_screen("viewport")
    view().shading.type = "SOLID"
    for tab, name in TABS.items():
        if name:
            select(name)
        yield 0.5
        driver.areas("PROPERTIES")[0].spaces.active.context = tab
        yield 1
        driver.save_screen(tab.lower())
