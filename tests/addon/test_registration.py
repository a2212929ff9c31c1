import bpy
from support import kit

import gonio


def test_evaluated_nodes_survive_disabling_and_enabling(blender):
    material = kit.add("plane", kit.N("GonioLambert")).active_material
    bpy.context.evaluated_depsgraph_get()
    gonio.unregister()
    gonio.register()
    nodes = material.evaluated_get(bpy.context.evaluated_depsgraph_get()).node_tree.nodes
    assert type(nodes["Lambert"]) is type(material.node_tree.nodes["Lambert"])
    assert nodes["Lambert"].bl_rna.identifier == "GonioLambert"
