"""The Formula and Measured nodes, and the nodes of a user's own models."""

import bpy
import numpy as np
import pytest
from support import kit, manual, pictures
from support.kit import N
from support.measurements import acquisition, container

import gonio
from gonio.addon import own_models
from gonio.addon.export.scene import Exporter
from gonio.addon.nodes import registry
from gonio.addon.nodes.formula import follow_texts
from gonio.engine.bsdfs import catalogue
from gonio.engine.lab.directions import direction

pytestmark = pytest.mark.usefixtures("blender")
WARD = (
    "diffuse / pi + specular * exp(-((dot(h, t) / sx) ** 2 + (dot(h, b) / sy) ** 2) / dot(h, n) ** 2)"
    " / (4 * pi * sx * sy * sqrt(dot(n, l) * dot(n, v)))"
)


def new(kind, **named):
    material = kit.add("plane", N(kind, **named)).active_material
    return material.node_tree.nodes[-1]


def polished():
    tree = kit.add("plane", kit.material()).active_material.node_tree
    node = tree.nodes.new("Polished")
    tree.links.new(node.outputs[0], tree.nodes[0].inputs["Surface"])
    return node


def only_node():
    return next(node for node in bpy.data.materials["material"].node_tree.nodes if node.type != "OUTPUT_MATERIAL")


def names(node):
    return [socket.name for socket in node.inputs]


def warnings():
    kit.camera()
    exporter = Exporter()
    exporter.final(bpy.context.evaluated_depsgraph_get())
    return [str(warning) for warning in exporter.warnings]


def test_values_and_links_outlast_edits_and_mistakes():
    node = new("GonioFormula", expression="color / pi + ks * h.z ** e")
    node.inputs["e"].default_value = 77
    kit.feed(node.id_data, node.inputs["color"], N("TexChecker"))
    node.expression = "gain * h.z ** e + color − 1"
    assert names(node) == ["color", "ks", "e", "Normal"]
    assert len(found := warnings()) == 1 and "column 25: minus sign" in found[0] and "Formula" in found[0]
    node.expression = "gain * h.x ** e + color"
    assert names(node) == ["gain", "e", "color", "Normal", "Tangent"]
    assert node.inputs["e"].default_value == 77 and node.inputs["color"].is_linked and node.outputs[0].is_linked
    assert not warnings()


def test_a_text_is_followed_saved_copied_and_undone(tmp_path):
    text = bpy.data.texts.new("brdf")
    text.from_string("\ufeffa = k / pi\r\n\ta * color\r\n")
    node = new("GonioFormula", text=text)
    node.inputs["k"].default_value = 3
    text.from_string("q * k")
    assert not warnings()  # before the node has noticed
    assert follow_texts() and names(node) == ["q", "k", "Normal"]
    assert names(bpy.data.materials["material"].copy().node_tree.nodes[node.name]) == names(node)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo_push()
    only_node().text = None
    assert names(only_node()) == ["color", "ks", "e", "Normal"] and follow_texts() is None
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert only_node().source() == "q * k" and only_node().inputs["k"].default_value == 3


def test_ward_typed_in_gives_the_ward_nodes_picture_with_textured_inputs():
    def two_pictures(shader):
        ball.data.materials[0] = kit.material(shader)
        for seed in (1, 2):
            pictures.configure(samples=32, seed=seed, size=40)
            yield pictures.render()[..., :3]

    def textured(node):
        for name, value in (("diffuse", 0.05), ("specular", 0.6), ("sx", width), ("sy", 0.3)):
            kit.feed(node.id_data, node.inputs[name], value)

    kit.stage()
    ball, width = kit.ball(kit.diffuse()), N("TexChecker", Color1=0.03, Color2=0.15)
    a, b = two_pictures(N("GonioWard", Diffuse=0.05, Specular=0.6, Sigma_X=width, Sigma_Y=0.3))
    c, d = two_pictures(N("GonioFormula", expression=WARD, setup=textured))
    overall, local = pictures.distance((c + d) / 2, (a + b) / 2)
    assert overall < 0.01 and local < 0.05
    assert ((c - d) ** 2).mean() < 2 * ((a - b) ** 2).mean()


def test_cycles_shows_a_stand_in_in_the_formulas_colour():
    kit.world(1.0)
    kit.camera((0, 0, 3), (0, 0, 0))
    new("GonioFormula", expression="color / pi").inputs["color"].default_value = (0.6, 0.3, 0.1, 1)
    pictures.configure("CYCLES", samples=4, size=4)
    assert pictures.render()[2, 2, :3] == pytest.approx((0.6, 0.3, 0.1), 0.02)


def test_a_measured_file_renders_as_in_mitsuba(tmp_path):
    mitsuba = pytest.importorskip("mitsuba")
    mitsuba.set_variant("scalar_rgb")
    (path := tmp_path / "made.bsdf").write_bytes(container(acquisition(np.pi)))
    view = 5 * direction(0.7, 2.0)
    new("GonioMeasured", filepath=str(path))
    kit.world(1.0)
    kit.camera(tuple(view), (0, 0, 0), type="ORTHO", ortho_scale=0.5)
    pictures.configure(samples=1024, size=8)
    pose = mitsuba.ScalarTransform4f().look_at([*view], [0, 0, 0], [0, 0, 1]).scale([0.25, 0.25, 1])
    theirs = {
        "type": "scene",
        "integrator": {"type": "path"},
        "sensor": {"type": "orthographic", "to_world": pose, "film": {"type": "hdrfilm", "width": 8, "height": 8}},
        "sky": {"type": "constant"},
        "card": {"type": "rectangle", "bsdf": {"type": "measured", "filename": str(path)}},
    }
    expected = np.array(mitsuba.render(mitsuba.load_dict(theirs), spp=1024)).mean((0, 1))
    assert pictures.render()[..., :3].mean((0, 1)) == pytest.approx(expected, 0.015)


def test_a_relative_path_counts_from_the_library_and_a_bad_file_is_named(tmp_path):
    (folder := tmp_path / "library").mkdir()
    (folder / "made.bsdf").write_bytes(container(acquisition()))
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "a.blend"))
    new("GonioMeasured", filepath="//made.bsdf")
    bpy.ops.wm.save_mainfile()
    kit.start()
    with bpy.data.libraries.load(str(folder / "a.blend"), link=True) as (_, linked):
        linked.materials = ["material"]
    kit.add("plane", linked.materials[0])
    assert not warnings() and only_node().status() == (True, "Isotropic, RGB")
    (folder / "made.bsdf").write_bytes(container(acquisition())[:900])
    assert len(found := warnings()) == 1 and "made.bsdf: it is cut off" in found[0]
    assert not only_node().status()[0]


def test_a_loaded_model_gets_its_node(tmp_path):
    gonio.load_model(manual.own_model(tmp_path))
    try:
        assert names(polished()) == ["Diffuse", "Specular", "Exponent", "Normal"] and not warnings()
    finally:
        kit.start()
        registry.remove_class("Polished")
        catalogue.remove("Polished")


def test_the_models_folder_is_reloaded(tmp_path, monkeypatch, capsys):
    path = manual.own_model(tmp_path)
    (tmp_path / "broken.py").write_text("1 / 0")
    entry = bpy.context.preferences.addons.new()
    entry.module = "gonio"
    try:
        entry.preferences.models_folder = str(tmp_path)
        assert "broken.py, line 1: ZeroDivisionError" in capsys.readouterr().out
        polished().inputs["Exponent"].default_value = 7
        path.write_text(path.read_text().replace('"Specular"', '"Shine"'))
        bpy.ops.gonio.reload_models()
        assert names(only_node())[1] == "Shine" and only_node().inputs["Exponent"].default_value == 7
    finally:
        kit.start()
        bpy.context.preferences.addons.remove(entry)
        own_models.load_folders()
    assert "Polished" not in registry.classes
