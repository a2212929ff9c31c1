"""Makes each kind of edit, and finds its effect in the screen's pixels.

Flat matte tiles under an even sky show their albedo times the sky, so every expected colour is known.
"""

import os
import tempfile
from math import pi
from unittest import mock

import addon_utils
import bpy
import driver
import numpy as np
from driver import displayed, patch_at, until, view
from mathutils import Euler
from support import kit, pictures
from support.extension import PACKAGE
from support.kit import N

RED, GREEN, BLUE = np.array([(0.8, 0.1, 0.1), (0.1, 0.8, 0.1), (0.1, 0.1, 0.8)])
WHITE = np.ones(3)
SKY = 0.5
LEFT, MIDDLE, RIGHT, ABOVE = (-3, 0, 0), (0, 0, 0), (3, 0, 0), (0, 2.5, 0)


def shows(point, color, index=0):
    return abs(patch_at(point, index).mean((0, 1)) - displayed(color)).max() < 5


def expect(label, *pairs, index=0):
    yield from until(
        label,
        lambda: all(shows(point, color, index) for point, color in pairs),
        lambda: [(patch_at(point, index).mean((0, 1)), displayed(color)) for point, color in pairs],
    )


def thing(name):
    return bpy.data.objects[name]


def shader(name):
    return next(node for node in thing(name).active_material.node_tree.nodes if node.outputs)


def select(name):
    for other in bpy.context.view_layer.objects:
        other.select_set(other.name == name)
    bpy.context.view_layer.objects.active = thing(name)


def look_down(index=0):
    camera = view(index).region_3d
    camera.view_perspective, camera.view_distance, camera.view_location = "ORTHO", 12, (0, 0, 0)
    camera.view_rotation = (1, 0, 0, 0)


def build():
    scene = bpy.context.scene
    for old in [*scene.objects]:
        bpy.data.objects.remove(old)
    scene.render.engine, scene.view_settings.view_transform = "GONIO", "Standard"
    scene.gonio.preview_samples, scene.gonio.samples, scene.render.preview_pixel_size = 16, 8, "2"
    scene.render.resolution_percentage = 10
    kit.world(SKY)
    kit.add("plane", N("GonioLambert", Color=tuple(RED)), LEFT).name = "Left"
    kit.add("plane", kit.diffuse(tuple(GREEN)), MIDDLE).name = "Middle"
    kit.camera((0, 0, 16), (0, 0, 0)).rotation_euler = (0, 0, 0)
    view().overlay.show_floor = view().overlay.show_ortho_grid = view().overlay.show_cursor = False
    view().overlay.show_axis_x = view().overlay.show_axis_y = view().overlay.show_extras = False
    view().overlay.show_object_origins = view().overlay.show_relationship_lines = False
    view().show_gizmo = view().show_region_toolbar = view().show_region_tool_header = False
    look_down()


def shading_edits():
    shader("Left").inputs["Color"].default_value = (*BLUE, 1)
    yield from expect("a Gonio node's socket", (LEFT, BLUE * SKY))
    shader("Middle").inputs["Color"].default_value = (*RED, 1)
    yield from expect("a Blender node's socket", (MIDDLE, RED * SKY))
    sky = bpy.context.scene.world.node_tree.nodes["Background"].inputs["Strength"]
    sky.default_value = 0
    yield from expect("the world", (MIDDLE, RED * 0), (RIGHT, WHITE * 0))
    sun = kit.light("SUN", pi, (0, 0, 5), (0, 0, 0))
    yield from expect("a new light", (MIDDLE, RED))
    sun.data.energy = pi / 2
    yield from expect("a light's strength", (MIDDLE, RED / 2))
    sun.rotation_euler = (pi / 3, 0, 0)
    yield from expect("a light's direction", (MIDDLE, RED / 4))
    sun.data.gonio.diffuse_tint = (0.25, 1, 1)
    yield from expect("light.gonio", (MIDDLE, RED / 4 * (0.25, 1, 1)))
    bpy.data.objects.remove(sun)
    settings = bpy.context.scene.gonio
    settings.integrator, settings.ambient = "LOCAL", (0.3, 0.3, 0.3)
    yield from expect("scene.gonio", (LEFT, BLUE * 0.3))
    settings.integrator = "PATH"
    thing("Left").active_material.gonio.shading = "CONSTANT"
    yield from expect("material.gonio", (LEFT, BLUE), (MIDDLE, RED * 0))
    thing("Left").active_material.gonio.shading = "PHONG"
    sky.default_value = 1
    yield from expect("back to the start", (LEFT, BLUE * SKY), (MIDDLE, RED * SKY))


def object_edits():
    blue, red, sky = BLUE * SKY, RED * SKY, WHITE * SKY
    thing("Left").location = RIGHT
    yield from expect("a move", (LEFT, sky), (RIGHT, blue))
    for vertex in thing("Left").data.vertices:
        vertex.co.x -= 6
    yield from expect("a mesh edit", (LEFT, blue), (RIGHT, sky))
    select("Middle")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.transform.translate(value=ABOVE)
    bpy.ops.mesh.select_all(action="DESELECT")
    yield from expect("Edit Mode", (MIDDLE, sky), (ABOVE, red))
    bpy.ops.object.mode_set(mode="OBJECT")
    thing("Middle").location.y = -ABOVE[1]
    thing("Left").hide_set(True)
    yield from expect("hide", (LEFT, sky), (MIDDLE, red))
    thing("Left").hide_set(False)
    yield from expect("unhide", (LEFT, blue))
    view().show_object_viewport_mesh = False
    yield from expect("the view's object types", (LEFT, sky), (MIDDLE, sky))
    view().show_object_viewport_mesh = True
    thing("Middle").modifiers.new("Array", "ARRAY").relative_offset_displace = (1.5, 0, 0)
    yield from expect("a new modifier", (RIGHT, red), (LEFT, blue))
    bpy.ops.ed.undo_push()
    bpy.ops.object.delete()
    bpy.ops.ed.undo_push()
    yield from expect("delete", (MIDDLE, sky), (RIGHT, sky))
    bpy.ops.ed.undo()
    yield from expect("undo", (MIDDLE, red), (RIGHT, red))
    thing("Middle").modifiers.clear()
    color = shader("Left").inputs["Color"]
    for frame, x, value in ((2, 9, GREEN), (1, 3, BLUE)):
        thing("Left").location.x, color.default_value = x, (*value, 1)
        thing("Left").keyframe_insert("location", frame=frame)
        color.keyframe_insert("default_value", frame=frame)
    yield from expect("keyframes", (LEFT, blue), (RIGHT, sky))
    bpy.context.scene.frame_current = 2
    yield from expect("a frame change", (LEFT, sky), (RIGHT, GREEN * SKY))
    bpy.context.scene.frame_current = 1
    yield from expect("and back", (LEFT, blue), (RIGHT, sky))


def edges():
    """Points just inside and outside the middle tile: the render must lie where Blender draws the object."""
    inner = [((x * 0.88, y * 0.88, 0), RED * SKY) for x, y in ((1, 1), (-1, -1))]
    return *inner, *(((x * 1.14, y * 1.14, 0), WHITE * SKY) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1)))


def view_edits():
    scene, camera = bpy.context.scene, view().region_3d
    camera.view_perspective, camera.view_rotation = "PERSP", Euler((0.5, 0, 0.4)).to_quaternion()
    yield from expect("a perspective view", *edges())
    camera.view_perspective, camera.view_camera_zoom, camera.view_camera_offset = "CAMERA", 20, (0.05, -0.03)
    yield from expect("the camera's view, zoomed and panned", *edges())
    scene.camera.data.lens, scene.camera.data.shift_x = 70, 0.08
    yield from expect("a camera edit", *edges())
    scene.render.use_border, scene.render.border_min_x = True, 0.25
    yield from until("the camera's border", lambda: shows(MIDDLE, RED * SKY) and not shows((-2.5, 0, 0), BLUE * SKY))
    scene.render.use_border = False
    look_down()
    yield from expect("an orthographic view", (LEFT, BLUE * SKY), *edges())
    view().use_render_border, view().render_border_min_x, view().render_border_max_x = True, 0.4, 0.9
    view().render_border_min_y, view().render_border_max_y = 0.2, 0.9
    yield from until("the view's border", lambda: not shows(LEFT, BLUE * SKY))
    yield from expect("and what is in it", *edges())
    view().use_render_border = False
    select("Middle")
    bpy.ops.view3d.localview(frame_selected=False)
    yield from expect("local view", (LEFT, WHITE * SKY), (MIDDLE, RED * SKY))
    bpy.ops.view3d.localview(frame_selected=False)
    scene.view_settings.exposure = -1
    yield from expect("colour management", (LEFT, BLUE * SKY / 2))
    scene.view_settings.exposure = 0

    def outlined():
        return (abs(patch_at((1, 0, 0), reach=4) - (255, 160, 40)).max(-1) < 50).any()

    yield from until("the selection's outline on top", outlined)
    bpy.ops.screen.area_split(direction="HORIZONTAL", factor=0.5)
    yield 0.3
    for index in range(2):
        view(index).shading.type = "RENDERED"
        view(index).region_3d.view_distance = 14 + 4 * index
    shader("Middle").inputs["Color"].default_value = (*GREEN, 1)
    for index in range(2):
        yield from expect(f"viewport {index + 1} of 2", (MIDDLE, GREEN * SKY), (LEFT, BLUE * SKY), index=index)


def previews_and_warnings():
    material = thing("Middle").active_material
    bpy.ops.render.render("INVOKE_DEFAULT")
    material.asset_generate_preview()

    def green_preview():
        pixels = np.array(material.preview.image_pixels_float[:]).reshape(-1, 4)
        return len(pixels) and pixels[:, 1].mean() > 1.3 * pixels[:, 0].mean() > 0

    yield from until("a preview, beside F12 and two viewports", green_preview)
    yield from until("the end of F12", lambda: not bpy.app.is_job_running("RENDER"))

    kit.add("plane", N("BsdfDiffuse", Color=N("TexImage", image=missing_image())), ABOVE).name = "Broken"
    select("Left")
    yield from expect("a missing image", (ABOVE, np.array((1, 0, 1)) * SKY))
    latest = driver.gonio("addon.render.reports").latest
    yield from until("its warning", lambda: any("nowhere.png" in report.text for report in latest))
    report = next(report for report in latest if "nowhere.png" in report.text)
    bpy.ops.gonio.select_culprit(object=report.object, material=report.material)
    assert [selected.name for selected in bpy.context.selected_objects] == ["Broken"]


def missing_image():
    image = bpy.data.images.new("nowhere", 1, 1)
    image.source, image.filepath = "FILE", "//nowhere.png"
    return image


def set_shading(kind):
    for area in driver.areas("VIEW_3D"):
        area.spaces.active.shading.type = kind


def quiet(label):
    yield from until(f"{label} stops every thread", lambda: not driver.gonio_threads(), driver.gonio_threads)


def cancelling():
    """Before any kernel is loaded, with an empty cache."""
    with mock.patch.dict(os.environ, GONIO_CACHE_DIR=tempfile.mkdtemp(dir=driver.FOLDER)):
        set_shading("RENDERED")
        yield from until("the compiler's status", lambda: any(viewport.compiling for viewport in driver.viewports()))
        yield 1
        driver.save_screen("compiling")
        bpy.ops.gonio.cancel_compiling()
        yield from quiet("Cancel Compiling")
        bpy.ops.render.render("INVOKE_DEFAULT")
        yield from until("", lambda: "gonio-compiler" in driver.gonio_threads())
        yield from driver.press("Escape")
        yield from quiet("Esc while compiling")


def endless_render():
    settings = bpy.context.scene.gonio
    settings.samples, settings.use_adaptive_sampling = 1 << 24, False
    set_shading("SOLID")
    yield from until("", lambda: not driver.gonio_threads())
    bpy.ops.render.render("INVOKE_DEFAULT")
    yield from until("", lambda: "gonio-render" in driver.gonio_threads())
    yield 2
    bpy.data.images["Render Result"].save_render(path := str(driver.FOLDER / "unfinished.png"))
    assert abs(255 * pictures.load(path)[2, 2, :3] - displayed(SKY)).max() < 3, "no progressive image"
    yield from driver.press("Escape")
    yield from until("Esc ends F12", lambda: not bpy.app.is_job_running("RENDER") and not driver.gonio_threads())


def endings():
    def busy():
        bpy.context.scene.gonio.preview_samples = 0
        bpy.context.scene.gonio.use_adaptive_sampling = False
        set_shading("RENDERED")
        yield from expect("", (MIDDLE, GREEN * SKY), (LEFT, BLUE * SKY))

    yield from busy()
    set_shading("SOLID")
    yield from quiet("leaving Rendered mode")
    yield from busy()
    bpy.context.scene.render.engine = "BLENDER_WORKBENCH"
    yield from quiet("switching engine")
    bpy.context.scene.render.engine = "GONIO"
    yield from busy()
    path = str(driver.FOLDER / "edits.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    yield lambda: bpy.ops.wm.read_homefile()
    yield from quiet("opening another file")
    yield lambda: bpy.ops.wm.open_mainfile(filepath=path)
    yield from busy()
    bpy.ops.render.render("INVOKE_DEFAULT")
    thing("Left").active_material.asset_generate_preview()
    yield from until("", lambda: any(name.startswith("gonio-job") for name in driver.gonio_threads()))
    addon_utils.disable(PACKAGE)
    assert not driver.gonio_threads()
    set_shading("SOLID")  # or EEVEE takes over, which is very slow in software
    yield from quiet("disabling the add-on, during F12 and a preview,")
    addon_utils.enable(PACKAGE)
    bpy.context.scene.render.engine = "GONIO"
    yield from busy()  # and so Blender quits


def run():
    build()
    yield from cancelling()
    view().shading.type = "RENDERED"
    yield from expect("the first picture", (LEFT, RED * SKY), (MIDDLE, GREEN * SKY), (RIGHT, WHITE * SKY))
    yield from driver.settled()
    yield from until("idle when done", lambda: "gonio-render" not in driver.gonio_threads())
    for group in (shading_edits, object_edits, view_edits, previews_and_warnings, endless_render):
        yield from group()
    yield from endings()
