"""Takes the manual's picture of the viewport. Run it with --keep."""

import runpy
from pathlib import Path

import bpy
import driver
from driver import view
from edits import select


def build():
    for old in [*bpy.data.objects]:
        bpy.data.objects.remove(old)
    return runpy.run_path(str(Path(__file__).parents[2] / "cli" / "demo_scene.py"))["build"]()


def close(*kinds):
    for kind in kinds:
        with driver.inside(driver.areas(kind)[0]):
            bpy.ops.screen.area_close()
        yield 0.3


def split_off(direction, factor, pick, kind):
    with driver.inside():
        bpy.ops.screen.area_split(direction=direction, factor=factor)
    yield 0.3
    area = pick(driver.areas("VIEW_3D"), key=lambda area: area.x + area.y)
    area.ui_type = kind
    yield 0.3
    return area


def run():
    build().gonio.preview_samples = 32
    select("CookTorrance")
    nodes = bpy.data.materials["CookTorrance"].node_tree.nodes
    for place, kind in enumerate(("GonioWard", "GonioConductor", "GonioPhong"), 1):
        nodes.new(kind).location.x = -215 * place
    for node in nodes:
        node.select = False
    yield from close("DOPESHEET_EDITOR", "OUTLINER", "PROPERTIES")
    properties = yield from split_off("VERTICAL", 0.76, max, "PROPERTIES")
    properties.spaces.active.context = "RENDER"
    editor = yield from split_off("HORIZONTAL", 0.44, min, "ShaderNodeTree")
    editor.spaces.active.show_region_ui = editor.spaces.active.overlay.show_context_path = False
    yield 0.5
    with driver.inside(editor):
        bpy.ops.node.view_all()
    view().show_region_toolbar = view().show_region_tool_header = view().show_gizmo = False
    overlay = view().overlay
    overlay.show_floor = overlay.show_cursor = overlay.show_extras = overlay.show_axis_x = overlay.show_axis_y = False
    view().region_3d.view_perspective, view().region_3d.view_camera_zoom = "CAMERA", 30
    view().shading.type = "RENDERED"
    yield from driver.settled(patience=1000)
    yield 3
    driver.save_screen("viewport")
