"""Shows each of the lab's plots in the shader editor's sidebar, moves a slider, and runs the tools."""

import bpy
import driver
import numpy as np
from driver import gonio, inside, until
from support import kit
from support.kit import N


def editor():
    return driver.areas("NODE_EDITOR")[0]


def sidebar():
    return next(region for region in editor().regions if region.type == "UI")


def plot_pixels():
    region = sidebar()
    top = region.y + region.height
    return driver.screen()[top - 290 : top - 100, region.x + 10 : region.x + region.width - 30].astype(int)


def idle():
    yield 0.3
    yield from until("", lambda: not gonio("addon.lab.tasks").running)
    yield 0.3


def shows(label, change):
    before = plot_pixels()
    change()
    yield from until(label, lambda: (np.abs(plot_pixels() - before) > 24).mean() > 0.003)
    yield from idle()
    assert all(plot.has_picture for plot in gonio("addon.lab.live").plots.values())


def build():
    for panel in gonio("addon.lab.panels").CLASSES[2:]:  # a script cannot open a closed panel
        bpy.utils.unregister_class(panel)
        panel.bl_options = set()
        bpy.utils.register_class(panel)
    bpy.context.scene.render.engine = "GONIO"
    thing = kit.add("plane", N("GonioCookTorrance", distribution="GGX"))
    area = driver.areas("VIEW_3D")[0]
    area.ui_type = "ShaderNodeTree"
    area.spaces.active.show_region_ui = True
    yield 1
    sidebar().active_panel_category = "Gonio"
    sidebar().tag_redraw()
    return thing.active_material.node_tree


def count_data():
    return [len(blocks) for blocks in (bpy.data.images, bpy.data.objects, bpy.data.textures, bpy.data.materials)]


def run():
    tree = yield from build()
    settings, node, data = bpy.context.window_manager.gonio_lab, tree.nodes["Cook-Torrance"], count_data()
    yield from until("a first plot", lambda: any(plot.has_picture for plot in gonio("addon.lab.live").plots.values()))
    yield from idle()
    yield from shows("it follows a slider", lambda: setattr(node.inputs["Slope"], "default_value", 0.08))
    loose = tree.nodes.new("GonioDielectric")
    loose.location, node.select = (0, 400), True
    yield from shows("an overlay", lambda: setattr(loose.inputs["Roughness"], "default_value", 0.3))
    yield from shows(
        "it follows a node that is not linked", lambda: setattr(loose.inputs["Roughness"], "default_value", 0)
    )
    for kind in ("ALBEDO", "FRESNEL", "SLICE", "SPHERE", "LOBE", "FURNACE", "POLAR"):
        if kind == "SLICE":
            loose.select = False
        yield from shows(kind, lambda kind=kind: setattr(settings, "plot", kind))
        driver.save_screen(f"lab-{kind.lower()}")
    assert count_data() == data

    settings.model, found = "Phong", gonio("addon.lab.results").found
    with inside(editor()):
        bpy.ops.gonio.lab_check()
        bpy.ops.gonio.lab_fit()
        bpy.ops.gonio.lab_harmonics()
    yield from until("check, fit and harmonics", lambda: len(found) == 3)
    assert any(added.label == "Phong Fit" for added in tree.nodes)
    yield from idle()
    for page in range(2):
        with bpy.context.temp_override(window=driver.window(), area=editor(), region=sidebar()):
            bpy.ops.view2d.scroll_down(page=True) if page else None
        yield 1
        driver.save_screen(f"lab-tools-{page}")
    editor().ui_type = "VIEW_3D"
