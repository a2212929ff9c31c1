"""The lab's operators, as a script runs them."""

import bpy
import numpy as np
import pytest
from support import kit
from support.kit import N

from gonio import lab
from gonio.addon.lab import results
from gonio.addon.lab.place import Place
from gonio.addon.lab.subjects import subjects_at

UP = (0, 0, 1)


@pytest.fixture
def settings(blender):
    yield bpy.context.window_manager.gonio_lab
    for name in type(bpy.context.window_manager.gonio_lab).__annotations__:
        bpy.context.window_manager.gonio_lab.property_unset(name)


def tree_of(shader):
    tree = kit.add("plane", shader).active_material.node_tree
    for node in tree.nodes:
        node.select = False
    return tree


def albedos(which, groups=()):
    subjects, _ = subjects_at(Place(bpy.context.object.active_material.session_uid, groups), which)
    return [pytest.approx(subject.bsdf().albedo(UP)[0], abs=2e-3) for subject in subjects]


def test_the_subject_is_the_selection_or_the_material(settings):
    tree = tree_of(N("MixShader", 0.25, N("GonioLambert", Color=0.8), N("GonioMirror", Color=0.4)))
    assert albedos("NODES") == [0.7]
    tree.nodes["Lambert"].select = tree.nodes["Mirror"].select = True
    tree.nodes.active = tree.nodes["Mirror"]
    assert albedos("NODES") == [0.4, 0.8] and albedos("MATERIAL") == [0.7] and albedos("BOTH") == [0.4, 0.8, 0.7]


def test_a_node_in_a_group_gets_the_groups_inputs(settings):
    group = bpy.data.node_groups.new("group", "ShaderNodeTree")
    group.interface.new_socket("Color", socket_type="NodeSocketColor")
    group.links.new(group.nodes.new("NodeGroupInput").outputs[0], group.nodes.new("GonioLambert").inputs["Color"])
    node = tree_of(N("GonioLambert")).nodes.new("ShaderNodeGroup")
    node.node_tree = group
    node.inputs[0].default_value = (0.3, 0.3, 0.3, 1)
    assert albedos("NODES", (node.name,)) == [0.3]


def test_check_export_and_lobe(settings, tmp_path):
    tree_of(N("GonioPhong"))
    bpy.ops.gonio.lab_check()
    assert not results.found["gonio.lab_check"][0].reciprocity.passed
    bpy.ops.gonio.lab_export(filepath=str(tmp_path / "plot.svg"))
    assert "light at 45°" in (tmp_path / "plot.svg").read_text("utf-8")
    assert not bpy.data.images and len(bpy.data.objects) == 1
    bpy.ops.gonio.lab_lobe()
    mesh = bpy.data.objects["material Lobe"].data
    tip = max((vertex.co for vertex in mesh.vertices), key=lambda point: point.length)
    np.testing.assert_allclose(tip.normalized(), lab.direction(np.pi / 4), atol=0.03)


def test_a_material_is_measured_and_the_table_is_fitted(settings, tmp_path):
    tree = tree_of(N("GonioPhong", form="NORMALIZED", Exponent=50.0))
    bpy.ops.gonio.lab_measure(filepath=str(tmp_path / "table"))
    assert tree.nodes.active.filepath == str(tmp_path / "table.npy")
    settings.model = "Phong"
    bpy.ops.gonio.lab_fit()
    [fitted] = [node for node in tree.nodes if node.label == "Phong Fit"]
    assert fitted.form == "NORMALIZED" and fitted.inputs["Exponent"].default_value == pytest.approx(50, 0.02)
    assert len(tree.links) == 1


def test_harmonics_become_a_node(settings, tmp_path):
    tree_of(N("GonioLambert", Color=0.6))
    settings.order = 2
    bpy.ops.gonio.lab_harmonics(filepath=str(tmp_path / "series.npy"))
    assert results.found["gonio.lab_harmonics"].error < 1e-4
    subjects, warnings = subjects_at(Place(bpy.context.object.active_material.session_uid), "NODES")
    assert subjects[0].node and not warnings
    np.testing.assert_allclose(subjects[0].bsdf().evaluate((1, 2, 3), UP), 0.6 / np.pi, 1e-3)


def test_only_the_selected_objects_are_measured(settings, tmp_path):
    kit.add("plane", N("GonioLambert", Color=0.0), at=(0, 0, 1))
    tree_of(N("GonioLambert", Color=N("TexChecker", Color1=0.2, Color2=0.8, Scale=2.0)))
    settings.resolution, settings.samples = "COARSE", 16
    bpy.ops.gonio.lab_measure(filepath=str(tmp_path / "patch.npy"), use_geometry=True)
    values = np.load(tmp_path / "patch.npy")
    assert values[values >= 0].mean() == pytest.approx(0.5 / np.pi, 0.01)


def test_the_settings_do_not_come_back_with_the_file(settings, tmp_path):
    settings.order = 13
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "file.blend"), copy=True)
    settings.order = 6  # Blender may keep the running window manager, depending on whether it loads the interface
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "file.blend"))
    assert bpy.context.window_manager.gonio_lab.order == 6


def test_mistakes_are_reported(settings, tmp_path):
    tree_of(N("GonioMirror"))
    with pytest.raises(RuntimeError, match="perfect mirror"):
        bpy.ops.gonio.lab_fit()
    with pytest.raises(RuntimeError, match="Cannot write"):
        bpy.ops.gonio.lab_export(filepath=str(tmp_path / "absent" / "plot.png"))
