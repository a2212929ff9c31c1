"""Short words for building small Blender scenes."""

import math

import bpy
import numpy as np
from mathutils import Vector


class N:
    """A shader node to be built: Capitalised keywords are inputs, lower-case ones properties.

    Positional arguments fill the enabled inputs in order; `N(...)["Name"]` picks an output.
    """

    def __init__(self, kind, *values, setup=None, **named):
        self.kind, self.values, self.named, self.setup, self.output = kind, values, named, setup, None

    def __getitem__(self, output):
        picked = N(self.kind, *self.values, setup=self.setup, **self.named)
        picked.output = output
        return picked

    def build(self, tree):
        node = tree.nodes.new(self.kind if self.kind.startswith("Gonio") else "ShaderNode" + self.kind)
        for key, value in self.named.items():
            if key.islower():
                setattr(node, key, value)
        if self.setup:
            self.setup(node)
        for socket, value in zip([s for s in node.inputs if s.enabled], self.values, strict=False):
            feed(tree, socket, value)
        for key, value in self.named.items():
            if not key.islower():
                feed(tree, find(node.inputs, key.replace("_", " ")), value)
        return find(node.outputs, self.output)


def find(sockets, name):
    for socket in sorted(sockets, key=lambda socket: not socket.enabled):
        if name in (None, socket.name, socket.identifier):
            return socket
    raise KeyError(f"no socket {name!r} among {[s.name for s in sockets]}")


def feed(tree, socket, value):
    if isinstance(value, N):
        tree.links.new(value.build(tree), socket)
    elif socket.type == "RGBA":
        socket.default_value = (*(value if isinstance(value, tuple) else (value,) * 3), 1)[:4]
    elif socket.type == "VECTOR" and not isinstance(value, tuple):
        socket.default_value = (value,) * 3
    else:
        socket.default_value = value


def wire(block, output, surface, volume):
    if not block.node_tree:
        block.use_nodes = True
    tree = block.node_tree
    tree.nodes.clear()
    node = tree.nodes.new(output)
    for name, shader in (("Surface", surface), ("Volume", volume)):
        if shader:
            feed(tree, node.inputs[name], shader)
    return block


def material(surface=None, volume=None):
    return wire(bpy.data.materials.new("material"), "ShaderNodeOutputMaterial", surface, volume)


def world(color, strength=1.0, volume=None):
    sky = N("Background", Color=color, Strength=strength)
    bpy.context.scene.world = wire(bpy.data.worlds.new("world"), "ShaderNodeOutputWorld", sky, volume)


def diffuse(color=0.7):
    return N("BsdfDiffuse", Color=color)


def add(primitive, shader=None, at=(0, 0, 0), scale=(1, 1, 1), turn=(0, 0, 0), smooth=False, **options):
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")(location=at, rotation=turn, **options)
    thing = bpy.context.object
    thing.scale = scale
    if smooth:
        thing.data.shade_smooth()
    if shader:
        thing.data.materials.append(material(shader) if isinstance(shader, N) else shader)
    return thing


def ball(shader, at=(0, 0, 1.01), radius=1.0, **options):
    return add("uv_sphere", shader, at, smooth=True, segments=96, ring_count=48, radius=radius, **options)


def place(data, at, target, **settings):
    for key, value in settings.items():
        setattr(data, key, value)
    thing = bpy.data.objects.new(data.name, data)
    bpy.context.scene.collection.objects.link(thing)
    thing.location = at
    thing.rotation_euler = (Vector(target) - Vector(at)).to_track_quat("-Z", "Y").to_euler()
    return thing


def light(kind, energy, at=(2.5, -2.5, 4), target=(0, 0, 0.5), **settings):
    return place(bpy.data.lights.new("light", kind), at, target, energy=energy, **settings)


def camera(at=(0, -4.2, 2.4), target=(0, 0, 0.9), **settings):
    bpy.context.scene.camera = place(bpy.data.cameras.new("camera"), at, target, **settings)
    return bpy.context.scene.camera


def image(pixels, is_float=False, colorspace=None):
    """An image data-block from a (height, width, 3 or 4) array."""
    height, width, channels = pixels.shape
    block = bpy.data.images.new("image", width, height, alpha=True, float_buffer=is_float)
    if colorspace:
        block.colorspace_settings.name = colorspace
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :channels] = pixels
    block.pixels.foreach_set(rgba.ravel())
    block.pack()
    return block


def swatches(size=6, channels=3, seed=1):
    return np.random.default_rng(seed).uniform(0.05, 0.95, (size, size, channels))


def sky_image():
    """An HDR panorama with a tinted horizon and one small, very bright sun."""
    v, u = np.mgrid[0:1:128j, 0:1:256j]
    pixels = np.stack([0.1 + 0.3 * u, 0.1 + 0.3 * v, 0.25 + 0.15 * np.cos(u * 2 * math.pi)], -1)
    pixels[98:101, 160:163] = (900, 800, 600)
    return image(pixels, is_float=True)


def start():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    world(0.0)


def stage(floor=None, lit=True):
    """A floor and a camera, under a soft lamp and a dim sky unless `lit` is off."""
    add("plane", floor or diffuse(0.5), size=12)
    camera()
    if lit:
        world((0.15, 0.2, 0.3))
        light("AREA", 200, size=2)


def room(lamp=True):
    """A Cornell box, open toward the camera."""
    half = math.pi / 2
    add("plane", diffuse())
    add("plane", diffuse(), (0, 0, 2))
    add("plane", diffuse(), (0, 1, 1), turn=(half, 0, 0))
    add("plane", diffuse((0.65, 0.06, 0.05)), (-1, 0, 1), turn=(0, half, 0))
    add("plane", diffuse((0.12, 0.5, 0.15)), (1, 0, 1), turn=(0, half, 0))
    camera((0, -3.7, 1), (0, 0, 1))
    if lamp:
        add("plane", N("Emission", Color=(1, 0.85, 0.6), Strength=12), (0, 0, 1.98), size=0.6)
