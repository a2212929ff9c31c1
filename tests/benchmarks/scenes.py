"""The scenes that speed is measured on. Those that take a `size` grow with it, for the scaling figures."""

import bpy
import numpy as np
from support import kit
from support.kit import N, add, ball, camera, diffuse, image, light, sky_image, swatches, world

SIDE = 384
RED, BLUE = (0.8, 0.1, 0.08), (0.1, 0.2, 0.8)


def principled(**inputs):
    return N("BsdfPrincipled", **{"Base_Color": RED, **inputs})


def outdoors():
    add("plane", diffuse(0.5), size=60)
    camera((0, -11, 8), (0, 0, 0))
    world((0.25, 0.3, 0.4))
    light("SUN", 3)


def box():
    """A Cornell box with a mirror ball and a glass one."""
    kit.room()
    ball(N("BsdfAnisotropic", Color=0.9, Roughness=0), (-0.45, 0.3, 0.41), 0.4)
    ball(N("BsdfGlass", Color=1.0, Roughness=0, IOR=1.5), (0.45, -0.3, 0.41), 0.4)


def heads(size=16):
    """A million distinct triangles, 62,976 a head."""
    outdoors()
    for index in range(size):
        shader = principled(
            Base_Color=tuple(swatches(4)[index % 4, index // 4 % 4]), Metallic=index % 2, Roughness=0.35
        )
        head = add("monkey", shader, ((index % 4 - 1.5) * 2.4, (index // 4 - 1.5) * 2.4, 1), smooth=True)
        head.modifiers.new("smooth", "SUBSURF").levels = 3
        bpy.ops.object.modifier_apply(modifier="smooth")


def crowd(size=90_000):
    """Instances of one mesh, made by Geometry Nodes."""
    outdoors()
    cuts = round(size**0.5) - 1
    host = add("grid", at=(0, 3, 0.06), size=cuts / 299 * 30, x_subdivisions=cuts, y_subdivisions=cuts)
    source = add("monkey", principled(), size=0.12)
    source.hide_render = True
    tree = bpy.data.node_groups.new("scatter", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ("NodeGroupInput", "GeometryNodeObjectInfo", "GeometryNodeInstanceOnPoints", "NodeGroupOutput")
    first, info, points, last = map(tree.nodes.new, kinds)
    info.inputs["Object"].default_value = source
    tree.links.new(first.outputs[0], points.inputs["Points"])
    tree.links.new(info.outputs["Geometry"], points.inputs["Instance"])
    tree.links.new(points.outputs[0], last.inputs[0])
    host.modifiers.new("scatter", "NODES").node_group = tree


def textures():
    """Procedural and image textures, bump, and an HDR panorama."""
    tiles = N("TexImage", image=image(swatches(1024)))
    add("plane", principled(Base_Color=tiles, Roughness=N("TexNoise", Scale=20, Detail=4)), size=12)
    veins = N("Mix", N("TexVoronoi", Scale=6), RED, BLUE, data_type="RGBA")
    bumps = N("Bump", Distance=0.05, Height=N("TexNoise", Scale=9, Detail=3))
    ball(principled(Base_Color=veins, Coat_Weight=1, Normal=bumps))
    camera()
    world(N("TexEnvironment", image=sky_image()))


def lamps(size=400):
    """Small lamps among pillars."""
    add("plane", principled(Base_Color=0.6), size=60)
    camera((0, -11, 8), (0, 0, 0))
    random = np.random.default_rng(4)
    for x, y in random.uniform(-9, 9, (60, 2)):
        add("cube", diffuse(), (x, y, 0.9), (0.2, 0.2, 1))
    for x, y in random.uniform(-12, 12, (size, 2)):
        light("POINT", 6000 / size, (x, y, 0.7), color=random.random(3), shadow_soft_size=0.05, use_soft_falloff=False)


SCENES = {scene.__name__: scene for scene in (box, heads, crowd, textures, lamps)}


def open_scene(name, *size, side=SIDE):
    """One of the scenes above, or a .blend file, with its longer side set."""
    if name in SCENES:
        kit.start()
        SCENES[name](*size)
        bpy.context.scene.render.resolution_x = bpy.context.scene.render.resolution_y
    else:
        bpy.ops.wm.open_mainfile(filepath=name, use_scripts=False)
    render = bpy.context.scene.render
    longest = max(render.resolution_x, render.resolution_y)
    render.resolution_x, render.resolution_y = (side * n // longest for n in (render.resolution_x, render.resolution_y))
    render.resolution_percentage = 100
    render.use_persistent_data = render.use_compositing = render.use_sequencer = False
