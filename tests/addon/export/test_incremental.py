"""An exporter hands back the same objects for what has not changed, and never a stale one."""

import gc
import sys
import weakref

import bpy
import numpy as np
import pytest
from support import kit
from support.kit import N, add, camera, diffuse, feed, image, light, material, swatches
from support.likeness import geometry_nodes, linked, view_context

from gonio.addon.export.cancelling import Cancelled
from gonio.addon.export.equality import same
from gonio.addon.export.scene import Exporter


class Viewport:
    """Exports whenever the depsgraph reports updates, as a Rendered view does."""

    def __init__(self):
        self.exporter, self.context = Exporter(), view_context()
        self.export(None, bpy.context.evaluated_depsgraph_get())

    def export(self, scene, depsgraph):
        self.scene = self.exporter.viewport(depsgraph, self.context)

    def renewed(self):
        """What is a new object since the last call, after checking the scene against a fresh export."""
        depsgraph = bpy.context.evaluated_depsgraph_get()
        fresh = Exporter().viewport(depsgraph, self.context)
        assert same(resolved(self.scene), resolved(fresh))
        before, self.parts = getattr(self, "parts", {}), parts_of(self.scene)
        return {name for name, part in self.parts.items() if part is not before.get(name)}


def parts_of(scene):
    parts = {f"shape {group.name}": group.shape for group in scene.instances}
    parts |= {f"placed {group.name}": group for group in scene.instances}
    parts |= {f"material {own.name}": own for own in scene.materials if own.name}
    return parts | {f"lamp {lamps.name}": lamps for lamps in scene.lamps}


def resolved(scene):
    """The scene without its material indices, which depend on the order of the edits."""
    groups = [
        (g.shape.positions, g.shape.triangles, g.transforms, g.color, g.visibility, g.holdout, g.pass_index)
        + tuple(scene.materials[index] for index in g.materials)
        for g in scene.instances
    ]
    return groups, scene.lamps, scene.materials[scene.world.material], scene.settings


@pytest.fixture
def viewport(blender):
    for name in ("A", "B"):
        thing = add("cube", diffuse())
        thing.name = thing.data.materials[0].name = name
    light("POINT", 10).name = "L"
    camera()
    blender.world.name = "W"
    watcher = Viewport()
    watcher.renewed()
    for handlers in (bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post):
        handlers.append(watcher.export)
    yield watcher
    for handlers in (bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post):
        handlers.remove(watcher.export)


def color_of(block):
    return next(node for node in block.node_tree.nodes if "Color" in node.inputs).inputs["Color"]


def test_each_edit_renews_only_what_it_touches(blender, viewport):
    a, b = bpy.data.objects["A"], bpy.data.objects["B"]
    paint = a.data.materials[0]
    color_of(paint).default_value = (1, 0, 0, 1)
    assert viewport.renewed() == {"material A"}
    color_of(paint).node.location.x += 10
    paint.update_tag()
    assert viewport.renewed() == set()
    color_of(blender.world).default_value = (1, 0, 0, 1)
    assert viewport.renewed() == {"material W"}
    bpy.data.objects["L"].data.energy = 20
    assert viewport.renewed() == {"lamp L"}
    blender.camera.data.lens = 20
    assert viewport.renewed() == set()
    a.location.x = 3
    assert viewport.renewed() == {"placed A"}
    a.color, color_of(paint).default_value = (0, 1, 0, 1), (0, 0, 1, 1)
    assert viewport.renewed() == {"placed A", "material A"}
    b.data.vertices[3].co.z = 5
    assert viewport.renewed() == {"shape B", "placed B"}
    b.data.update()
    assert viewport.renewed() == set()
    feed(paint.node_tree, color_of(paint), N("TexCoord")["UV"])
    assert viewport.renewed() == {"material A", "shape A", "placed A"}
    assert "uv:" in viewport.parts["shape A"].attributes
    paint.node_tree.links.remove(color_of(paint).links[0])
    assert viewport.renewed() == {"material A"}
    b.modifiers.new("smooth", "SUBSURF")
    assert viewport.renewed() == {"shape B", "placed B"}
    b.hide_set(True)
    assert viewport.renewed() == set() and "shape B" not in viewport.parts
    b.hide_set(False)
    assert "shape B" in viewport.renewed()
    bpy.data.objects.remove(a)
    assert viewport.renewed() == set() and "material A" not in viewport.parts


def test_edit_mode_and_instanced_geometry_follow_their_source(viewport):
    import bmesh  # exists only once bpy is imported

    source = bpy.context.view_layer.objects.active = bpy.data.objects["A"]

    def copies(node, geometry):
        return node("InstanceOnPoints", Points=geometry, Instance=node("ObjectInfo", "Geometry", Object=source))

    geometry_nodes(bpy.data.objects["B"], copies)
    viewport.renewed()
    bpy.ops.object.mode_set(mode="EDIT")
    next(iter(bmesh.from_edit_mesh(source.data).verts)).co.z = 7
    bmesh.update_edit_mesh(source.data)
    viewport.renewed()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert [group.shape.positions.max() for group in viewport.scene.instances if len(group.transforms) == 8] == [7]
    assert all(group.shape.positions.max() == 7 for group in viewport.scene.instances)


def test_frames_and_the_views_filters(blender, viewport):
    a = bpy.data.objects["A"]
    for frame in (1, 5):
        a.location.x = frame
        a.keyframe_insert("location", frame=frame)
    viewport.renewed()
    blender.frame_set(3)
    assert viewport.renewed() == {"placed A"}
    viewport.context.space_data.show_object_viewport_mesh = False
    blender.update_tag()
    viewport.renewed()
    assert not viewport.scene.instances and viewport.scene.lamps


def test_undo(viewport):
    bpy.ops.ed.undo_push()
    bpy.data.objects["A"].data.vertices[0].co.z = 9
    bpy.data.objects.remove(bpy.data.objects["B"])
    bpy.ops.ed.undo_push()
    viewport.renewed()
    bpy.ops.ed.undo()
    viewport.renewed()
    assert [group.shape.positions.max() for group in viewport.scene.instances] == [1, 1]


def test_local_view(viewport):
    for thing in bpy.data.objects:
        thing.select_set(thing.name == "B")
    area = next(area for area in bpy.context.window.screen.areas if area.type == "VIEW_3D")
    for shown in (["B"], ["A", "B"]):
        with bpy.context.temp_override(area=area, region=viewport.context.region):
            bpy.ops.view3d.localview(frame_selected=False)
        viewport.renewed()
        assert [group.name for group in viewport.scene.instances] == shown


def test_random_edits_leave_nothing_stale_and_nothing_behind(blender, viewport):
    random, shapes = np.random.default_rng(5), weakref.WeakSet()
    edits = [
        lambda thing: setattr(thing, "location", random.random(3)),
        lambda thing: setattr(thing, "visible_shadow", not thing.visible_shadow),
        lambda thing: setattr(thing.data.vertices[0], "co", random.random(3)),
        lambda thing: setattr(color_of(thing.active_material), "default_value", random.random(4)),
        lambda thing: setattr(thing, "active_material", material(diffuse(random.random()))),
        lambda thing: setattr(thing, "hide_viewport", not thing.hide_viewport),
        lambda thing: thing.modifiers.clear() if thing.modifiers else thing.modifiers.new("shell", "SOLIDIFY"),
        lambda thing: linked(thing.data),
        lambda thing: thing.name in "AB" or bpy.data.objects.remove(thing),
    ]
    for _ in range(120):
        for _ in range(random.integers(1, 3)):
            things = [thing for thing in blender.objects if thing.type == "MESH"]
            edits[random.integers(len(edits))](things[random.integers(len(things))])
        viewport.renewed()
        shapes.update(group.shape for group in viewport.scene.instances)
    gc.collect()
    assert set(shapes) == {group.shape for group in viewport.scene.instances}
    assert len(viewport.scene.materials) <= 6


def render_with(work, animation=False):
    """Calls `work(depsgraph, engine)` as Blender calls a render engine."""

    class Probe(bpy.types.RenderEngine):
        bl_idname = bl_label = "PROBE"

        def render(self, depsgraph):
            work(depsgraph, self)

    bpy.utils.register_class(Probe)
    try:
        bpy.context.scene.render.engine = "PROBE"
        bpy.ops.render.render(animation=animation)
    finally:
        bpy.utils.unregister_class(Probe)


def test_an_animation_keeps_what_stands_still(blender, tmp_path):
    camera()
    still = add("monkey", N("BsdfDiffuse", Color=N("TexImage", image=image(swatches())), Normal=N("NormalMap")))
    moving, waving = add("cube"), add("grid", size=4)
    still.name, moving.name, waving.name = "still", "moving", "waving"
    waving.modifiers.new("wave", "WAVE")
    for frame in (1, 2):
        moving.location.x = frame
        moving.keyframe_insert("location", frame=frame)
    blender.frame_end, blender.render.filepath, blender.render.resolution_percentage = 2, f"{tmp_path}/", 1
    exporter, frames = Exporter(), []
    render_with(lambda depsgraph, engine: frames.append(parts_of(exporter.final(depsgraph, engine))), animation=True)
    first, second = frames
    assert {name for name in second if second[name] is not first[name]} == {
        "placed moving",
        "shape waving",
        "placed waving",
    }


def test_escape_ends_an_export(blender):
    camera()

    class Interrupted:
        is_preview = False
        active_view_get = staticmethod(str)
        test_break = staticmethod(lambda: True)

    with pytest.raises(Cancelled):
        Exporter().final(bpy.context.evaluated_depsgraph_get(), Interrupted())


def test_exporting_instances_leaks_nothing_for_each(blender):
    kit.camera()
    host = kit.add("grid", x_subdivisions=70, y_subdivisions=70)
    host.instance_type, kit.add("cube").parent = "VERTS", host
    depsgraph, blocks = bpy.context.evaluated_depsgraph_get(), []
    for _ in range(3):
        assert sum(len(group.transforms) for group in Exporter().final(depsgraph).instances) > 5000
        gc.collect()
        blocks.append(sys.getallocatedblocks())
    assert blocks[2] - blocks[1] < 500
