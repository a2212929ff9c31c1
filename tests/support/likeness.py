"""Holds a whole scene against Cycles' picture of it, and builds the Geometry Nodes that such scenes use."""

import os
from pathlib import Path
from types import SimpleNamespace

import bpy
import numpy as np

from . import kit, pictures


def glow(color):
    """Shows a value without lights, and so without noise."""
    material = kit.material(kit.N("Emission", Color=color))
    material.cycles.emission_sampling = "NONE"
    return material


def from_above(width):
    return kit.camera((0, 0, 10), (0, 0, 0), type="ORTHO", ortho_scale=width)


def both(samples, size):
    """Gonio's picture and Cycles'. With GONIO_TEST_PICTURES set to a folder, they are saved there side by side."""
    images = []
    for engine in ("GONIO", "CYCLES"):
        pictures.configure(engine, samples, size=size)
        images.append(pictures.render())
    if folder := os.environ.get("GONIO_TEST_PICTURES"):
        from PIL import Image

        strip = np.concatenate([*images, 4 * abs(images[0] - images[1])], 1)[::-1, :, :3].clip(0, 1) ** (1 / 2.2)
        name = os.environ["PYTEST_CURRENT_TEST"].rpartition("::")[2].split()[0]
        Image.fromarray((strip * 255).astype(np.uint8).repeat(3, 0).repeat(3, 1)).save(Path(folder, f"{name}.png"))
    return images


def assert_like_cycles(samples=32, size=64, worst=0.03):
    """No 4 by 4 block may be off by more than `worst`, so that one wrong object among many is noticed."""
    ours, theirs = (pictures.blocks(image) for image in both(samples, size))
    assert theirs[..., :3].std() > 0.02, "the scene shows nothing"
    errors = abs(ours - theirs).max(-1)
    assert errors.max() <= worst, f"off by {errors.max():.3f} in the blocks {np.argwhere(errors > worst)[:8].tolist()}"


def geometry_nodes(host, build):
    """Gives `host` a modifier. `build(node, geometry)` returns its output; `node(kind, **inputs)` makes a node."""
    tree = bpy.data.node_groups.new("nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")

    def node(kind, output=None, **settings):
        made = tree.nodes.new(kind if "Node" in kind else f"GeometryNode{kind}")
        for key, value in settings.items():
            if key.islower():
                setattr(made, key, value)
                continue
            socket = kit.find(made.inputs, key.replace("_", " "))
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, bpy.types.NodeSocket):
                    tree.links.new(item, socket)
                else:
                    socket.default_value = item
        return kit.find(made.outputs, output)

    tree.links.new(build(node, node("NodeGroupInput")), tree.nodes.new("NodeGroupOutput").inputs[0])
    host.modifiers.new("nodes", "NODES").node_group = tree
    return host


def linked(data, at=(0, 0, 0), name="thing", collection=None):
    thing = bpy.data.objects.new(name, data)
    thing.location = at
    (collection or bpy.context.scene.collection).objects.link(thing)
    return thing


def particles(emitter, **settings):
    system = emitter.modifiers.new("particles", "PARTICLE_SYSTEM").particle_system
    for key, value in settings.items():
        setattr(system.settings, key, value)
    return system


def view_context():
    """The startup file's 3D view, as a render engine's context shows it."""
    area = next(area for area in bpy.context.window.screen.areas if area.type == "VIEW_3D")
    space = area.spaces.active
    return SimpleNamespace(space_data=space, region_data=space.region_3d, region=area.regions[-1])
