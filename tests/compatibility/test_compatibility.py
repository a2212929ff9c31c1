"""Files and scripts that work with one release work with the next."""

import json
import runpy
from pathlib import Path

import bpy
import pytest

from gonio.addon.export.images import ImageCache
from gonio.addon.export.nodes.trees import translate
from gonio.addon.export.nodes.view import NodeContext
from gonio.addon.export.warnings import Warnings
from gonio.addon.versions import current_version

pytestmark = pytest.mark.usefixtures("blender")

HERE = Path(__file__).parent
TOOLS = HERE.parents[1] / "tools"


def test_the_public_names_are_those_listed():
    listed = set((HERE / "public_names.txt").read_text("utf-8").splitlines())
    present = set(runpy.run_path(TOOLS / "public_names.py")["names"]())
    assert not sorted(listed - present), "users rely on these: bring them back"
    assert not sorted(present - listed), "these are new: if they are to stay, run tools/public_names.py"


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="the files were saved by Blender 4.5")
@pytest.mark.parametrize("version", range(1, current_version() + 1))
def test_a_file_of_each_format_keeps_its_values_and_exports(version):
    bpy.ops.wm.open_mainfile(filepath=str(HERE / f"format_{version}.blend"), load_ui=False)
    sample = runpy.run_path(TOOLS / "format_sample.py")
    saved, read = json.loads(bpy.data.texts["values.json"].as_string()), sample["values"]()
    assert len(saved) > 200 and {name: read.get(name, "gone") for name in saved} == saved
    assert bpy.context.scene.render.engine == "GONIO"

    material, warnings = bpy.data.materials["Nodes"], Warnings()
    tree, context = material.node_tree, NodeContext(bpy.context.evaluated_depsgraph_get(), warnings, ImageCache())
    for node in [node for node in tree.nodes if node.name.startswith("Gonio")]:
        assert node.bl_idname == node.name
        tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
        assert translate(material, context).has("surface")
    assert [str(warning) for warning in warnings if "measured.bsdf" not in str(warning)] == []
