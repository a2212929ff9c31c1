"""Random scenes and node graphs, with a share of wild numbers in them."""

import math
import random

import bpy

from . import kit, pictures

WILD = (0.0, -0.0, 1.0, -1.0, 1e-30, 1e-7, 1e7, 1e30, -1e30, math.nan, math.inf, -math.inf)
LIGHT_SETTINGS = "energy color shadow_soft_size size size_y spot_size spot_blend angle spread"


class Chance(random.Random):
    """`shaders` and `values` are the node types to use, and `integrators` the identifiers to choose from."""

    def __init__(self, seed, shaders, values, integrators=("PATH",), wildness=0.1):
        super().__init__(seed)
        self.shaders, self.values, self.integrators, self.wildness = shaders, values, integrators, wildness

    def number(self, low=0.0, high=1.0):
        return self.choice(WILD) if self.random() < self.wildness else self.uniform(low, high)

    def numbers(self, count, low=0.0, high=1.0):
        return [self.number(low, high) for _ in range(count)]

    def disturb(self, owner, names):
        for name in names.split():
            if hasattr(owner, name) and self.random() < self.wildness:
                old, wild = getattr(owner, name), self.choice(WILD)
                setattr(owner, name, wild if isinstance(old, float) else (wild, *old[1:]))

    def node(self, tree, kinds, depth):
        """Returns one output of a new node."""
        node = tree.nodes.new(self.choice(kinds))
        for prop in node.bl_rna.properties:
            is_own = prop.identifier not in bpy.types.ShaderNode.bl_rna.properties
            if is_own and prop.type == "ENUM" and not prop.is_readonly and prop.enum_items:
                try:
                    setattr(node, prop.identifier, self.choice(prop.enum_items.keys()))
                except TypeError:  # the node's other choices rule this one out
                    continue
        if node.bl_idname == "ShaderNodeTexImage":
            node.image = kit.image(kit.swatches(self.randint(1, 3)), is_float=self.random() < 0.5)
        for socket in [socket for socket in node.inputs if socket.enabled]:
            if socket.type == "SHADER":
                if depth:
                    tree.links.new(self.node(tree, self.shaders, depth - 1), socket)
            elif depth and self.random() < 0.25:
                tree.links.new(self.node(tree, self.values, depth - 1), socket)
            elif socket.type == "VALUE":
                socket.default_value = self.number(0, max(socket.default_value * 2, 1))
            elif socket.type in ("RGBA", "VECTOR"):
                socket.default_value = self.numbers(len(socket.default_value))
        return self.choice([socket for socket in node.outputs if socket.enabled])

    def material(self):
        material = kit.material()
        output = material.node_tree.nodes[0]
        shader = self.node(material.node_tree, self.shaders, 3)
        material.node_tree.links.new(shader, output.inputs["Volume" if "Volume" in shader.name else "Surface"])
        return material

    def mesh(self):
        thing = kit.add(self.choice(("cube", "plane", "ico_sphere", "cone")), smooth=self.random() < 0.5)
        for _ in range(self.randint(0, 3)):
            thing.data.materials.append(self.material())
        for face in thing.data.polygons:
            face.material_index = self.randint(0, 3)
        self.choice(thing.data.vertices).co = self.numbers(3, -1, 1)
        return thing

    def light(self):
        thing = kit.light(self.choice(("POINT", "SUN", "SPOT", "AREA")), self.uniform(1, 50))
        self.disturb(thing.data, LIGHT_SETTINGS)
        self.disturb(thing.data.gonio, "attenuation spot_exponent diffuse_tint specular_tint ambient_tint")
        return thing

    def scene(self):
        kit.start()
        kit.world(0.3)
        kit.add("plane", self.material(), size=12)
        for make in [self.mesh] * 4 + [self.light] * self.randint(0, 3):
            thing = make()
            for _ in range(self.choice((1, 1, 3))):
                thing.location = [self.uniform(-2, 2), self.uniform(-2, 2), self.uniform(0, 2)]
                thing.scale = [self.uniform(-1, 1) for _ in range(3)]
                self.disturb(thing, "location rotation_euler scale")
                bpy.context.scene.collection.objects.link(thing := thing.copy())
        kit.camera(type=self.choice(("PERSP", "PERSP", "ORTHO")))
        pictures.configure(samples=2, seed=self.getrandbits(30), size=16)
        scene = bpy.context.scene
        scene.gonio.integrator = self.choice(self.integrators)
        self.disturb(scene.gonio, "filter_width sample_clamp_direct sample_clamp_indirect ambient fog_density")
        for name in ("z", "mist", "normal", "position", "uv", "emit", "diffuse_color", "glossy_direct"):
            setattr(scene.view_layers[0], f"use_pass_{name}", True)
