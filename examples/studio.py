"""What the examples share: short words for building a scene, a lit studio, and their command line.

Run an example with a Python that has `bpy` and `gonio`. An output that ends in .blend is saved, not rendered:

    python examples/gallery.py -o gallery.png --samples 256
"""

import argparse
import os
import sys
from collections.abc import Callable
from math import pi
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector

import gonio

Point = tuple[float, float, float]
FORMATS = {".png": "PNG", ".jpg": "JPEG", ".webp": "WEBP", ".exr": "OPEN_EXR"}
context: Any = bpy.context


class Node:
    """A shader node. Capitalised keywords are inputs, with `_` for a space; lower-case ones are properties."""

    def __init__(self, kind: str, *inputs: Any, output: str | int = 0, **named: Any) -> None:
        self.kind, self.output = kind if kind.startswith("Gonio") else f"ShaderNode{kind}", output
        self.values: dict[Any, Any] = dict(enumerate(inputs)) | named

    def link_to(self, target: Any, row: int = 0) -> None:
        node = target.id_data.nodes.new(self.kind)
        node.location = target.node.location - Vector((node.width + 60, 260 * row))
        for index, (key, value) in enumerate(self.values.items()):
            if isinstance(key, str) and key.islower():
                setattr(node, key, value)
                continue
            socket = node.inputs[key.replace("_", " ") if isinstance(key, str) else key]
            if isinstance(value, Node):
                value.link_to(socket, index)
            elif socket.type in ("RGBA", "VECTOR"):
                triple = value if isinstance(value, tuple) else (value,) * 3
                socket.default_value = (*triple, 1) if socket.type == "RGBA" else triple
            else:
                socket.default_value = value
        target.id_data.links.new(node.outputs[self.output], target)


def _wire(block: Any, output: str, **shaders: Node | None) -> Any:
    if not block.node_tree:
        block.use_nodes = True
    block.node_tree.nodes.clear()
    node = block.node_tree.nodes.new(output)
    for row, (name, shader) in enumerate(shaders.items()):
        if shader:
            shader.link_to(node.inputs[name], row)
    return block


def material(surface: Node | None, volume: Node | None = None, name: str = "Material") -> Any:
    return _wire(bpy.data.materials.new(name), "ShaderNodeOutputMaterial", Surface=surface, Volume=volume)


def world(color: Any, strength: Any = 1.0, volume: Node | None = None) -> None:
    sky = Node("Background", Color=color, Strength=strength)
    context.scene.world = _wire(bpy.data.worlds.new("World"), "ShaderNodeOutputWorld", Surface=sky, Volume=volume)


def _dress(thing: Any, shader: Any) -> Any:
    thing.data.materials.append(material(shader, name=thing.name) if isinstance(shader, Node) else shader)
    return thing


def add(primitive: str, shader: Any, at: Point = (0, 0, 0), scale: Point = (1, 1, 1), **options: Any) -> Any:
    """One of Blender's mesh primitives, with a `Node` or a material."""
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")(location=at, **options)
    context.object.scale = scale
    return _dress(context.object, shader)


def ball(shader: Any, at: Point = (0, 0, 1), radius: float = 1.0) -> Any:
    thing = add("uv_sphere", shader, at, segments=96, ring_count=48, radius=radius)
    thing.data.shade_smooth()
    return thing


def label(text: str, at: Point, size: float = 0.3, color: Any = 0.8, upright: bool = True) -> Any:
    """Centred text that faces −Y, or lies flat. It shines by itself, and only the camera sees it."""
    letters: Any = bpy.data.curves.new(text, "FONT")
    letters.body, letters.size, letters.align_x, letters.align_y = text, size, "CENTER", "CENTER"
    thing = _dress(_link(letters, at), Node("Emission", Color=color))
    thing.rotation_euler.x = pi / 2 if upright else 0
    thing.visible_diffuse = thing.visible_glossy = thing.visible_transmission = thing.visible_shadow = False
    return thing


def _link(data: Any, at: Point) -> Any:
    thing = bpy.data.objects.new(data.name, data)
    thing.location = at
    context.scene.collection.objects.link(thing)
    return thing


def _aim(data: Any, at: Point, target: Point, settings: dict[str, Any]) -> Any:
    for name, value in settings.items():
        setattr(data, name, value)
    thing = _link(data, at)
    thing.rotation_euler = (Vector(target) - Vector(at)).to_track_quat("-Z", "Y").to_euler()
    return thing


def light(kind: Any, energy: float, at: Point, target: Point = (0, 0, 1), **settings: Any) -> Any:
    return _aim(bpy.data.lights.new(kind.title(), kind), at, target, {"energy": energy, **settings})


def camera(at: Point, target: Point = (0, 0, 1), **settings: Any) -> Any:
    context.scene.camera = _aim(bpy.data.cameras.new("Camera"), at, target, settings)
    return context.scene.camera


def floor(color: Any = 0.18) -> Any:
    return add("plane", Node("GonioLambert", Color=color), size=400)


def lighting(scale: float = 1.0, target: Point = (0, 0, 1)) -> None:
    """A warm key, a cool rim, a small sun and a graded sky, for a subject about 2 · `scale` metres across."""

    def around(*offset: float) -> Any:
        return (Vector(target) + scale * Vector(offset)).to_tuple()

    height = Node("SeparateXYZ", Node("TexCoord"), output="Z")
    world((0.75, 0.85, 1.0), Node("MapRange", height, -0.1, 0.9, 0.1, 0.45))
    light("AREA", 170 * scale**2, around(-4, -3.5, 4), target, size=2.6 * scale, color=(1, 0.94, 0.86))
    light("AREA", 170 * scale**2, around(5, 2, 2.5), target, size=2 * scale, color=(0.75, 0.87, 1))
    light("SUN", 1.9, around(-3.6, -3.5, 3.7), target, angle=0.03, color=(1, 0.96, 0.9))


def start(width: int, height: int, samples: int = 128) -> Any:
    """An empty scene that Gonio renders."""
    gonio.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = context.scene
    scene.render.engine, scene.gonio.samples = "GONIO", samples
    scene.render.resolution_x, scene.render.resolution_y = width, height
    scene.view_settings.view_transform = "Khronos PBR Neutral"
    return scene


def save(path: Path) -> None:
    """Renders the open scene to an image, or saves it as a .blend file."""
    if path.suffix == ".blend":
        bpy.ops.wm.save_as_mainfile(filepath=str(path.absolute()))
        return
    render = context.scene.render
    render.filepath, render.image_settings.file_format = str(path.absolute()), FORMATS[path.suffix]
    render.image_settings.color_mode, render.image_settings.quality = "RGB", 88
    bpy.ops.render.render(write_still=True)


def leave() -> None:
    """The `bpy` module can hang in a normal exit."""
    gonio.unregister()
    sys.stdout.flush()
    os._exit(0)


def run(build: Callable[[], object], write: Callable[[Path], None] = save) -> None:
    """The command line of an example whose `build` calls `start` and fills the scene."""
    parser = argparse.ArgumentParser(description=sys.modules[build.__module__].__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path(f"{Path(sys.argv[0]).stem}.png"))
    parser.add_argument("--samples", type=int)
    parser.add_argument("--percent", type=int, default=100, help="of the full resolution")
    arguments = parser.parse_args()
    if arguments.output.suffix not in (*FORMATS, ".blend"):
        parser.error(f"the output's name must end in {', '.join(FORMATS)} or .blend")
    build()
    context.scene.render.resolution_percentage = arguments.percent
    context.scene.gonio.samples = arguments.samples or context.scene.gonio.samples
    write(arguments.output)
    leave()
