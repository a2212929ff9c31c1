"""Walks all of Blender's shader nodes."""

import re
from pathlib import Path

import bpy
import pytest
from support import pictures
from support.kit import add, camera, material, wire

import gonio
from gonio.addon.export.images import ImageCache
from gonio.addon.export.nodes import routing
from gonio.addon.export.nodes.registry import translator_for
from gonio.addon.export.nodes.trees import translate
from gonio.addon.export.nodes.view import NodeContext
from gonio.addon.export.warnings import Warnings

pytestmark = pytest.mark.usefixtures("blender")
PAGE = (Path(gonio.__file__).parent / "docs" / "blender.md").read_text(encoding="utf-8")
LISTED = set(re.findall(r"`(\w*Node\w+)`", PAGE.partition("## Unsupported nodes")[2].partition("\n## ")[0]))
STRUCTURE = {"NodeFrame", "NodeGroupOutput", *(f"ShaderNodeOutput{kind}" for kind in ("Material", "World", "Light"))}


def every_node(tree):
    for name in dir(bpy.types):
        kind = getattr(bpy.types, name)
        if isinstance(kind, type) and issubclass(kind, bpy.types.NodeInternal):
            try:
                yield tree.nodes.new(name)
            except RuntimeError:  # abstract, or for another kind of tree
                continue


def is_supported(name):
    return name in STRUCTURE or name in routing.ROUTES or name in routing.WHOLE or translator_for(name) is not None


def test_each_node_is_either_supported_or_listed():
    names = {node.bl_idname for node in every_node(material().node_tree)}
    assert len(names) > 90
    assert {name for name in names if not is_supported(name)} == LISTED & names


@pytest.mark.parametrize("owner", ["Material", "World", "Light"])
def test_each_output_translates_or_warns_as_listed(owner):
    block = {"Material": material(), "World": bpy.data.worlds.new("sky"), "Light": bpy.data.lights.new("lamp", "SPOT")}
    tree = wire(block[owner], f"ShaderNodeOutput{owner}", None, None).node_tree
    surface, depsgraph, images = tree.nodes[0].inputs[0], bpy.context.evaluated_depsgraph_get(), ImageCache()
    for node in every_node(tree):
        for output in [
            socket for socket in node.outputs if socket.enabled and socket.type in ("VALUE", "RGBA", "VECTOR")
        ]:
            tree.links.new(output, surface)
            warnings = Warnings()
            translate(block[owner], NodeContext(depsgraph, warnings, images))
            said = " ".join(map(str, warnings))
            assert "could not be read" not in said and "plain colour" not in said
            assert (node.bl_idname in LISTED) == ("node is not supported" in said)
        tree.nodes.remove(node)


def state(struct, depth=3):
    """Every plain property, and those of what it holds."""
    found = {}
    for prop in struct.bl_rna.properties:
        value = getattr(struct, prop.identifier, None)
        if prop.type == "COLLECTION":
            found[prop.identifier] = [state(item, depth - 1) for item in value] if depth else len(value)
        elif prop.type != "POINTER":
            found[prop.identifier] = repr(value[:] if getattr(prop, "is_array", False) else value)
    return found


def test_rendering_changes_nothing_in_the_file():
    block = material()
    tree, last = block.node_tree, block.node_tree.nodes[0].inputs[0]
    for kind in ("RGBCurve", "Invert", "ValToRGB", "Gamma", "Bump"):
        node = tree.nodes.new(f"ShaderNode{kind}")
        tree.links.new(node.outputs[0], last)
        last = node.inputs[0]
    add("cube", block)
    camera()
    pictures.configure(samples=1, size=4)

    def snapshot():
        counts = {name: len(getattr(bpy.data, name)) for name in ("materials", "meshes", "node_groups", "objects")}
        return counts, state(block), state(tree)

    before = snapshot()
    assert pictures.render()[..., :3].max() > 0
    assert snapshot() == before
