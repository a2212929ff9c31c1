"""500 seeded random edits under a live viewport, with previews, undo and F12 among them."""

import ctypes
import gc
import os
import random
from pathlib import Path

import bpy
import driver
import edits
from driver import until, view
from mathutils import Euler
from support import kit
from support.kit import N

EDITS, ROUNDS = 500, 5
MOST_OBJECTS = 8
MOST_GROWTH = 60  # megabytes between the second round's end and the last's

chance = random.Random(driver.SEED)


def color():
    return chance.random(), chance.random(), chance.random()


def place():
    return chance.uniform(-4, 4), chance.uniform(-3, 3), chance.uniform(0, 2)


def some(kind="MESH"):
    found = [thing for thing in bpy.context.scene.objects if thing.type == kind]
    return chance.choice(found) if found else add(kind)


def some_shader():
    plain, patterned = color(), N("TexChecker", Color1=color())
    kind = chance.choice(("GonioLambert", "GonioMirror", "BsdfDiffuse", "BsdfGlass", "Emission"))
    return N(kind, Color=chance.choice((plain, patterned)))


def add(kind=None):
    if len(bpy.context.scene.objects) > MOST_OBJECTS:
        delete()
    if (kind or chance.choice(("MESH", "MESH", "LIGHT"))) == "LIGHT":
        return kit.light(chance.choice(("POINT", "SUN", "SPOT", "AREA")), chance.uniform(0, 20), place())
    return kit.add(chance.choice(("cube", "monkey", "uv_sphere", "plane")), some_shader(), place())


def delete():
    if things := [thing for thing in bpy.context.scene.objects if thing.type != "CAMERA"]:
        bpy.data.objects.remove(chance.choice(things))
    if not bpy.app.is_job_running("RENDER_PREVIEW"):  # Blender 4.3 itself crashes if a previewed material goes
        bpy.data.orphans_purge(do_recursive=True)


def move():
    some(chance.choice(("MESH", "LIGHT"))).location = place()


def recolor():
    for node in some().active_material.node_tree.nodes:
        if "Color" in node.inputs:
            node.inputs["Color"].default_value = (*color(), 1)


def rewire():
    kit.wire(some().active_material, "ShaderNodeOutputMaterial", some_shader(), None)


def deform():
    chance.choice(some().data.vertices).co.z += chance.uniform(-1, 1)


def modify():
    modifiers = some().modifiers
    modifiers.clear() if modifiers else modifiers.new("modifier", chance.choice(("SUBSURF", "ARRAY", "SOLIDIFY")))


def hide():
    thing = some()
    thing.hide_set(not thing.hide_get())


def relight():
    some("LIGHT").data.color = color()
    bpy.context.scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*color(), 1)


def animate():
    some().keyframe_insert("location")
    bpy.context.scene.frame_current = chance.randint(1, 9)


def orbit():
    view().region_3d.view_perspective = chance.choice(("PERSP", "ORTHO", "CAMERA"))
    view().region_3d.view_rotation = Euler(color()).to_quaternion()


def configure():
    settings = bpy.context.scene.gonio
    settings.integrator = chance.choice(("PATH", "PATH", "WHITTED", "LOCAL"))
    settings.max_bounces, settings.seed = chance.randint(0, 6), chance.randint(0, 99)


def undo():
    if bpy.ops.ed.undo.poll() and not bpy.app.is_job_running("RENDER"):
        bpy.ops.ed.undo()


def preview():
    # This call would wait for a running preview while holding Python's lock, which that preview needs.
    if not bpy.app.is_job_running("RENDER_PREVIEW"):
        some().active_material.asset_generate_preview()


def final_render():
    if not bpy.app.is_job_running("RENDER"):
        bpy.ops.render.render("INVOKE_DEFAULT")


def toggle_shading():
    view().shading.type = "SOLID"
    view().shading.type = "RENDERED"


ACTIONS = [add, delete, move, move, recolor, recolor, rewire, deform, modify, hide, relight, animate, orbit, configure]
ACTIONS += [undo, preview, final_render, toggle_shading]


def rest():
    """Megabytes and threads, once all work has ended."""
    yield from until("", lambda: not bpy.app.is_job_running("RENDER") and not bpy.app.is_job_running("RENDER_PREVIEW"))
    yield from driver.settled()
    bpy.data.orphans_purge(do_recursive=True)
    view().shading.type = "SOLID"
    yield from until("", lambda: not driver.gonio_threads(), driver.gonio_threads)
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return resident / 2**20, len(os.listdir("/proc/self/task"))


def run():
    edits.build()
    bpy.context.preferences.edit.undo_steps = 16
    bpy.context.scene.gonio.preview_samples = 4
    for _ in range(bpy.context.preferences.edit.undo_steps):  # so that undo never reaches Blender's default scene
        bpy.ops.ed.undo_push()
    marks = []
    for _ in range(ROUNDS):
        view().shading.type = "RENDERED"
        yield from driver.settled()
        for _ in range(EDITS // ROUNDS):
            assert not any(viewport.refiner.error for viewport in driver.viewports())
            action = chance.choice(ACTIONS)
            action()
            if action is not undo:
                bpy.ops.ed.undo_push()
            yield chance.choice((0.001, 0.02, 0.1, 0.3))
        marks.append((yield from rest()))
        print(f"{len(marks) * EDITS // ROUNDS} edits: {marks[-1][0]:.0f} MB, {marks[-1][1]} threads", flush=True)
    assert marks[-1][0] - marks[1][0] < MOST_GROWTH
    assert marks[-1][1] <= marks[1][1]
