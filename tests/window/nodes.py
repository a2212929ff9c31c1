"""Adds, copies, pastes, duplicates, groups and undoes Gonio's nodes in the shader editor, and shows them in EEVEE."""

import bpy
import driver
import numpy as np
from driver import inside, patch_at, until, view
from support import kit
from support.kit import N


def editor():
    return driver.areas("NODE_EDITOR")[0]


def tree():
    return bpy.data.objects["Ball"].active_material.node_tree


def ours(kind="Gonio"):
    return [node for node in tree().nodes if node.bl_idname.startswith(kind)]


def select(chosen):
    for node in tree().nodes:
        node.select = node == chosen
    tree().nodes.active = chosen


def shown(node):
    return [socket.name for socket in node.inputs if socket.enabled]


def build():
    for old in [*bpy.context.scene.objects]:
        bpy.data.objects.remove(old)
    bpy.context.scene.render.engine = "GONIO"
    kit.add("uv_sphere", N("GonioCoat", Base=N("GonioWard")), (2.2, 0, 0), smooth=True)
    kit.add("uv_sphere", N("GonioThinFilm"), (-2.2, 0, 0), smooth=True)
    red = N("GonioCookTorrance", Diffuse=(0.8, 0, 0), Specular=0.2, fresnel="NONE", Slope=0.3)
    kit.add("uv_sphere", red, (0, 0, 0), smooth=True).name = "Ball"
    camera = view().region_3d
    camera.view_perspective, camera.view_distance, camera.view_rotation = "ORTHO", 9, (0.7071, 0.7071, 0, 0)
    bpy.ops.screen.area_split(direction="HORIZONTAL", factor=0.66)
    yield 0.5
    min(driver.areas("VIEW_3D"), key=lambda area: area.y).ui_type = "ShaderNodeTree"
    yield 0.5
    editor().spaces.active.show_region_ui = False
    driver.areas("PROPERTIES")[0].spaces.active.context = "MATERIAL"
    yield 0.5


def edit():
    with inside(editor()):
        select(ours()[0])
        bpy.ops.node.clipboard_copy()
        bpy.ops.node.clipboard_paste()
        bpy.ops.node.duplicate()
        bpy.ops.ed.undo_push()
    yield 0.3
    assert len(ours()) == 3 and len({node.node_tree for node in ours()}) == 1
    for node in ours():
        assert (node.fresnel, shown(node)) == ("NONE", ["Diffuse", "Specular", "Slope", "Normal"]), shown(node)
        assert abs(node.inputs["Slope"].default_value - 0.3) < 1e-6
    ours()[0].preset = "GOLD"
    bpy.ops.ed.undo_push()
    yield 0.3
    bpy.ops.ed.undo()
    yield 0.3
    assert all(node.fresnel == "NONE" and "IOR" not in shown(node) for node in ours())
    print("ok copy, paste, duplicate and undo", flush=True)
    with inside(editor()):
        select(next(node for node in ours() if not node.outputs[0].is_linked))
        bpy.ops.node.group_make()
        inner = [node for node in editor().spaces.active.edit_tree.nodes if node.bl_idname == "GonioCookTorrance"]
        assert shown(inner[0]) == ["Diffuse", "Specular", "Slope", "Normal"]
        bpy.ops.node.tree_path_parent()
    print("ok grouping", flush=True)


def lay_out():
    for node in [
        node for node in tree().nodes if not any(socket.is_linked for socket in (*node.inputs, *node.outputs))
    ]:
        tree().nodes.remove(node)
    for kind in ("GonioPhong", "GonioConductor", "GonioDielectric", "GonioThinFilm"):
        with inside(editor()):
            bpy.ops.node.add_node(type=kind)
    for index, node in enumerate(sorted(tree().nodes, key=lambda node: node.bl_idname)):
        node.location = (230 * index, 0)
    film = ours("GonioThinFilm")[0]
    bubble = film.node_tree.name
    tree().links.new(ours("GonioPhong")[0].outputs[0], film.inputs["Base"])
    yield from until("a film's stand-in follows its base", lambda: ours("GonioThinFilm")[0].node_tree.name != bubble)
    yield 0.5
    with inside(editor()):
        bpy.ops.node.view_all()


def run():
    driver.HANG = 600  # without a GPU, EEVEE takes minutes to compile its shaders
    yield from build()
    yield from edit()
    yield from lay_out()
    view().overlay.show_overlays, view().shading.type = False, "MATERIAL"
    for _ in range(driver.HANG // 2):
        if np.diff(patch_at((0.3, 0, -0.5)).mean((0, 1)))[0] < -50:
            break
        yield 2
    else:
        raise AssertionError("EEVEE never showed the red stand-in")
    yield 5
    driver.save_screen("nodes")
    with inside(editor()):
        bpy.ops.wm.call_menu(name="GONIO_MT_add_node")
    yield 2
    driver.save_screen("menu")
