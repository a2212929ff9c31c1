"""The viewport's latency: from an edit to its first pixels, in a scene of a million triangles.

python tests/benchmarks/viewport.py

It runs the viewport's exporter and renderer on real depsgraph updates, and leaves out only the drawing.
"""

import os
import sys
import time
from pathlib import Path
from statistics import median
from types import SimpleNamespace

sys.path.insert(0, str(Path(__file__).parents[1]))

import bpy
from conftest import gonio
from scenes import open_scene

WIDTH, HEIGHT = 1280, 720
REPEATS = 15


def recolor(head, step):
    shader = next(node for node in head.active_material.node_tree.nodes if "Base Color" in node.inputs)
    shader.inputs["Base Color"].default_value = (step / REPEATS, 0.3, 0.3, 1)


def relight(head, step):
    bpy.data.lights[0].energy = 2 + step / REPEATS


def move(head, step):
    head.location.z += 0.01


def deform(head, step):
    head.data.vertices[0].co.z += 0.01


EDITS = {"material": (recolor, 100), "light": (relight, 100), "move": (move, 200), "mesh": (deform, None)}


def view_context():
    space = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D").spaces.active
    space.region_3d.view_matrix = bpy.context.scene.camera.matrix_world.inverted()
    region = SimpleNamespace(width=WIDTH, height=HEIGHT)
    return SimpleNamespace(space_data=space, region_data=space.region_3d, region=region)


def main():
    gonio.register()
    from gonio.addon.export.scene import Exporter
    from gonio.addon.render.refiner import Refiner

    open_scene("heads")
    head = bpy.data.objects["Suzanne"]
    bpy.context.view_layer.update()
    exporter, refiner, context, shown = Exporter(), Refiner(), view_context(), []

    def view_update(_, depsgraph):
        shown[:] = [exporter.viewport(depsgraph, context)]
        refiner.show(shown[0])

    def first_pixels():
        while not (refiner.picture and refiner.picture.scene is shown[0]):
            assert not refiner.error, refiner.error
            time.sleep(0.001)

    view_update(None, bpy.context.evaluated_depsgraph_get())
    while not refiner.idle and not (refiner.picture and refiner.picture.pixels.shape[1] == WIDTH):
        time.sleep(0.001)
    bpy.app.handlers.depsgraph_update_post.append(view_update)
    missed = False
    for name, (edit, target) in EDITS.items():
        times = []
        for step in range(REPEATS):
            time.sleep(0.05 * (step % 8))  # edits arrive in every phase of the refinement
            began = time.perf_counter()
            edit(head, step)
            bpy.context.view_layer.update()
            first_pixels()
            times.append(1000 * (time.perf_counter() - began))
        missed |= bool(target and median(times) > target)
        print(
            f"{name:9} median {median(times):4.0f} ms, worst {max(times):4.0f} ms" + f", target {target}" * bool(target)
        )
    refiner.close()
    return missed


if __name__ == "__main__":
    code = main()
    sys.stdout.flush()
    os._exit(code)  # bpy 4.5 can hang in a normal exit
