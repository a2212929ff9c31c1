"""The scene of `gonio demo`: five spheres in a studio, each with another of Gonio's models."""

from typing import Any

import bpy
from mathutils import Vector

# The node, its inputs, and where its sphere stands.
SPHERES: list[tuple[str, dict[str, Any], tuple[float, float]]] = [
    ("GonioOrenNayar", {"Color": (0.62, 0.2, 0.09, 1), "Sigma": 0.6}, (-4.0, 1.3)),
    ("GonioPhong", {"Diffuse": (0.02, 0.1, 0.5, 1), "Specular": (1, 1, 1, 1), "Exponent": 60}, (-2.1, 0.2)),
    ("GonioConductor", {"IOR": (0.14, 0.37, 1.44), "Extinction": (3.98, 2.39, 1.6), "Roughness": 0.22}, (0.0, -0.4)),
    ("GonioDielectric", {"IOR": 1.5, "Roughness": 0.0}, (2.1, 0.2)),
    ("GonioCookTorrance", {"Diffuse": (0.03, 0.3, 0.14, 1), "Specular": (1, 1, 1, 1), "Slope": 0.12}, (4.0, 1.3)),
]


def add_shader(block: Any, output_type: str, node_type: str, inputs: dict[str, Any]) -> Any:
    if not block.node_tree:
        block.use_nodes = True
    tree = block.node_tree
    tree.nodes.clear()
    node, output = tree.nodes.new(node_type), tree.nodes.new(output_type)
    output.location.x = node.width + 60
    for name, value in inputs.items():
        node.inputs[name].default_value = value
    tree.links.new(node.outputs[0], output.inputs["Surface"])
    return node


def dress(thing: Any, node_type: str, inputs: dict[str, Any]) -> Any:
    material = bpy.data.materials.new(thing.name)
    thing.data.materials.append(material)
    return add_shader(material, "ShaderNodeOutputMaterial", node_type, inputs)


def place(data: Any, at: tuple[float, float, float], **settings: Any) -> Any:
    """A lamp or a camera that faces the spheres."""
    for name, value in settings.items():
        setattr(data, name, value)
    thing = bpy.data.objects.new(data.name, data)
    thing.location = at
    thing.rotation_euler = (Vector((0, 0, 0.85)) - Vector(at)).to_track_quat("-Z", "Y").to_euler()
    context: Any = bpy.context
    context.scene.collection.objects.link(thing)
    return thing


def build() -> Any:
    """Fills the open scene, and returns it."""
    context: Any = bpy.context
    scene = context.scene
    bpy.ops.mesh.primitive_plane_add(size=200)
    context.object.name = "Floor"
    floor = dress(context.object, "GonioLambert", {})
    tiles = floor.id_data.nodes.new("ShaderNodeTexChecker")
    tiles.location.x = -200
    for name, value in {"Color1": (0.3, 0.3, 0.31, 1), "Color2": (0.17, 0.17, 0.18, 1), "Scale": 200}.items():
        tiles.inputs[name].default_value = value
    floor.id_data.links.new(tiles.outputs["Color"], floor.inputs["Color"])

    for node_type, inputs, (x, y) in SPHERES:
        bpy.ops.mesh.primitive_uv_sphere_add(segments=96, ring_count=48, location=(x, y, 1.001))
        context.object.name = node_type.removeprefix("Gonio")
        context.object.data.shade_smooth()
        dress(context.object, node_type, inputs)

    scene.world = bpy.data.worlds.new("Sky")
    add_shader(scene.world, "ShaderNodeOutputWorld", "ShaderNodeBackground", {"Color": (0.05, 0.06, 0.085, 1)})
    place(bpy.data.lights.new("Key", "AREA"), (-5, -5, 7), energy=1300, size=4, color=(1, 0.93, 0.84))
    place(bpy.data.lights.new("Rim", "AREA"), (6, 5, 6), energy=700, size=3, color=(0.75, 0.85, 1))
    scene.camera = place(bpy.data.cameras.new("Camera"), (0, -14, 5.2), lens=50)

    scene.render.engine = "GONIO"
    scene.render.resolution_x, scene.render.resolution_y = 960, 400
    scene.gonio.samples = 64
    return scene
