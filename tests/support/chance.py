"""Random scenes and node graphs, with a share of wild numbers in them."""

import math
import random

import bpy

from . import kit, pictures
from .likeness import geometry_nodes, linked

WILD = (0.0, -0.0, 1.0, -1.0, 1e-30, 1e-7, 1e7, 1e30, -1e30, math.nan, math.inf, -math.inf)
LIGHT_SETTINGS = "energy color shadow_soft_size size size_y spot_size spot_blend angle spread"


class Chance(random.Random):
    """`shaders` and `values` are the node types to use, and `integrators` the identifiers to choose from.

    With `media`, the node types for volumes, a scene also has hair, points and motion blur.
    """

    def __init__(self, seed, shaders, values, integrators=("PATH",), wildness=0.1, media=()):
        super().__init__(seed)
        self.shaders, self.values, self.integrators, self.wildness = shaders, values, integrators, wildness
        self.media = media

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
        material.node_tree.links.new(shader, output.inputs["Surface"])
        if self.media and self.random() < 0.5:
            material.node_tree.links.new(self.node(material.node_tree, self.media, 2), output.inputs["Volume"])
            if self.random() < 0.7:
                material.node_tree.links.remove(output.inputs["Surface"].links[0])
        return material

    def mesh(self):
        thing = kit.add(self.choice(("cube", "plane", "ico_sphere", "cone")), smooth=self.random() < 0.5)
        for _ in range(self.randint(0, 3)):
            thing.data.materials.append(self.material())
        for face in thing.data.polygons:
            face.material_index = self.randint(0, 3)
        self.choice(thing.data.vertices).co = self.numbers(3, -1, 1)
        return thing

    def hair(self):
        data = bpy.data.hair_curves.new("hair")
        data.add_curves([self.randint(1, 5) for _ in range(6)])
        data.attributes["position"].data.foreach_set("vector", self.numbers(3 * len(data.points), -1, 1))
        radii = self.numbers(len(data.points), 0, 0.3)
        data.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", radii)
        data.materials.append(self.material())
        return linked(data, (0, 0, 0))

    def points(self):
        def build(node, geometry):
            points = node("MeshToPoints", Mesh=geometry, Radius=self.number(0, 0.5))
            return node("SetMaterial", Geometry=points, Material=self.material())

        thing = self.mesh()
        speeds = self.numbers(3 * len(thing.data.vertices), -9, 9)
        thing.data.attributes.new("velocity", "FLOAT_VECTOR", "POINT").data.foreach_set("vector", speeds)
        return geometry_nodes(thing, build)

    def bending_mesh(self):
        thing = self.mesh()
        thing.shape_key_add()
        key = thing.shape_key_add()
        self.choice(key.data).co = self.numbers(3, -2, 2)
        for frame in (0, 2):
            key.value = frame / 2
            key.keyframe_insert("value", frame=frame)
        return thing

    def follow_a_mover(self, thing):
        """A parent moves it, since copies would share an action of its own."""
        thing.parent = linked(None, (0, 0, 0))
        for frame in (0, 2):
            for name, low in (("location", -0.5), ("rotation_euler", -1), ("scale", 0.5)):
                setattr(thing.parent, name, self.numbers(3, low, 1))
                thing.parent.keyframe_insert(name, frame=frame)

    def light(self):
        thing = kit.light(self.choice(("POINT", "SUN", "SPOT", "AREA")), self.uniform(1, 50))
        self.disturb(thing.data, LIGHT_SETTINGS)
        self.disturb(thing.data.gonio, "attenuation spot_exponent diffuse_tint specular_tint ambient_tint")
        return thing

    def scene(self):
        kit.start()
        kit.world(0.3)
        kit.add("plane", self.material(), size=12)
        shapes = [self.mesh, *((self.hair, self.points, self.bending_mesh) if self.media else [self.mesh] * 3)]
        for make in shapes + [self.light] * self.randint(0, 3):
            thing = make()
            if self.media and self.random() < 0.5:
                self.follow_a_mover(thing)
            for _ in range(self.choice((1, 1, 3))):
                thing.location = [self.uniform(-2, 2), self.uniform(-2, 2), self.uniform(0, 2)]
                thing.scale = [self.uniform(-1, 1) for _ in range(3)]
                self.disturb(thing, "location rotation_euler scale")
                bpy.context.scene.collection.objects.link(thing := thing.copy())
        kit.camera(type=self.choice(("PERSP", "PERSP", "ORTHO")))
        pictures.configure(samples=2, seed=self.getrandbits(30), size=16)
        scene = bpy.context.scene
        scene.render.use_motion_blur = bool(self.media) and self.random() < 0.7
        scene.gonio.integrator = self.choice(self.integrators)
        self.disturb(scene.gonio, "filter_width sample_clamp_direct sample_clamp_indirect ambient fog_density")
        for name in ("z", "mist", "normal", "position", "uv", "emit", "diffuse_color", "glossy_direct"):
            setattr(scene.view_layers[0], f"use_pass_{name}", True)
