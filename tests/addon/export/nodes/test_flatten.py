"""How trees are put together: groups, reroutes, muting, outputs, zones, and trees that are broken or huge."""

import math

import bpy
import numpy as np
import pytest
from support.kit import N, diffuse, feed, material
from support.versus import A, P, X, disagreements

from gonio.addon.export.nodes import flatten, registry
from gonio.addon.export.nodes.trees import translate
from gonio.addon.export.nodes.view import NodeContext
from gonio.addon.export.warnings import Warnings
from gonio.engine.shading.probe import compute
from gonio.engine.shading.records import Shading

pytestmark = pytest.mark.usefixtures("blender")
needs_5 = pytest.mark.skipif(bpy.app.version < (5, 0), reason="new in Blender 5")


def translated(block):
    warnings = Warnings()
    return translate(block, NodeContext(bpy.context.evaluated_depsgraph_get(), warnings, None, "thing")), list(warnings)


def glow(block):
    """The light of a tree that ends in one emission, and that gives no warning."""
    result, warnings = translated(block)
    assert not warnings
    color, strength = result.surface.arguments
    return compute(color)[0] * compute(strength)[0]


class Built(N):
    """Any wiring, as a value for `N`: `wire(tree)` gives its output socket."""

    def __init__(self, wire):
        self.build = wire


def group(inside, takes="Color", gives="Color"):
    """A group of one input and one output. `inside` is given the input and returns the output."""
    tree = bpy.data.node_groups.new("group", "ShaderNodeTree")
    tree.interface.new_socket("In", in_out="INPUT", socket_type=f"NodeSocket{takes}")
    tree.interface.new_socket("Out", in_out="OUTPUT", socket_type=f"NodeSocket{gives}")
    first, last = tree.nodes.new("NodeGroupInput"), tree.nodes.new("NodeGroupOutput")
    feed(tree, last.inputs[0], inside(Built(lambda _: first.outputs[0])))
    return tree


def rerouted(value=None, muted=False):
    def wire(tree):
        node = tree.nodes.new("NodeReroute")
        if value:
            tree.links.new(value.build(tree), node.inputs[0]).is_muted = muted
        return node.outputs[0]

    return Built(wire)


def test_wiring_is_read_as_in_cycles():
    inverts = group(lambda given: N("Invert", Color=given))
    normal = group(lambda given: N("Fresnel", 1.5, given), "Vector", "Float")
    hidden = normal.copy()
    hidden.interface.items_tree["In"].hide_value = True
    cases = {
        "twice": N("Group", N("Gamma", N("Group", P, node_tree=inverts), 2.0), node_tree=inverts),
        "typed into a group": N("Group", (0.1, 0.2, 0.7), node_tree=inverts),
        "typed into its output": N("Group", P, node_tree=group(lambda _: (0.3, 0.4, 0.5))),
        "through a number": N("Group", P, node_tree=group(lambda given: given, "Float")),
        "through a vector": N("Group", P, node_tree=group(lambda given: given, "Vector", "Float")),
        "through an integer": N("Group", X, node_tree=group(lambda given: given, "Int")),
        "unlinked normal": N("Group", node_tree=normal),
        "hidden normal": N("Group", node_tree=hidden),
        "muted group": N("Group", P, node_tree=inverts, mute=True),
        "muted": N("Math", N("Mix", 0.5, P, A, data_type="RGBA", mute=True), 0.0),
        "muted with nothing to pass": N("Math", N("Value", mute=True), X),
        "muted and unlinked": N("Math", N("Math", 0.7, 0.2, mute=True), X),
        "rerouted": rerouted(rerouted(A)),
        "muted link": N("Math", rerouted(X, muted=True), 0.25),
        "loose reroute": N("Math", rerouted(), 0.25),
        "shader as a colour": N("Invert", Color=diffuse()),
    }
    assert not disagreements(cases)


def test_a_colour_or_a_number_in_place_of_a_shader_glows():
    np.testing.assert_allclose(glow(material(N("CombineXYZ", 0.1, 0.2, 0.3))), (0.1, 0.2, 0.3))
    np.testing.assert_allclose(glow(material(N("Math", 1.5, 1))), 2.5)


def test_groups_fifty_deep():
    tree = group(lambda given: given, "Float", "Float")
    for _ in range(50):
        tree = group(lambda given, inner=tree: N("Math", N("Group", given, node_tree=inner), 1), "Float", "Float")
    np.testing.assert_allclose(glow(material(N("Group", 2, node_tree=tree))), 52)


def test_a_chain_of_two_thousand_nodes():
    """Blender takes long to link so many one by one, so they come in groups of forty."""

    def chain(given, count, link):
        for _ in range(count):
            given = link(given)
        return given

    tree = group(lambda given: chain(given, 40, lambda value: N("Math", value, 1)), "Float", "Float")
    np.testing.assert_allclose(glow(material(chain(0, 50, lambda value: N("Group", value, node_tree=tree)))), 2000)


def test_groups_that_expand_past_the_limit_give_a_plain_colour(monkeypatch):
    monkeypatch.setattr(flatten, "MOST_TASKS", 2000)
    tree = group(lambda given: N("Math", given, 1), "Float", "Float")
    for _ in range(20):
        tree = group(lambda x, t=tree: N("Group", N("Group", x, node_tree=t), node_tree=t), "Float", "Float")
    result, (warning,) = translated(material(N("Group", node_tree=tree)))
    assert "groups are expanded" in str(warning)
    assert result.has("surface") and not result.has("emission")


def test_too_many_closures_give_a_plain_colour():
    tree = group(lambda _: diffuse(), "Shader", "Shader")
    for _ in range(9):
        tree = group(lambda _, t=tree: N("AddShader", *[N("Group", node_tree=t)] * 2), "Shader", "Shader")
    result, (warning,) = translated(material(N("Group", node_tree=tree)))
    assert "reflection models" in str(warning) and result.has("surface")


def test_a_loop_is_cut():
    block = material(N("Math", N("Math", 1, 2), 4))
    inner, outer = sorted((n for n in block.node_tree.nodes if n.type == "MATH"), key=lambda n: n.inputs[0].is_linked)
    block.node_tree.links.new(outer.outputs[0], inner.inputs[0])
    assert glow(block)[0] in (4.5, 7)  # whichever link Blender marks as invalid


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
def test_numbers_that_are_not_finite_are_harmless(number):
    block = material(N("Math", N("CombineXYZ", number, 0, 0), N("Math", number, 0, operation="MULTIPLY")))
    assert np.isfinite(glow(block)).all()


def test_the_output_for_cycles_wins_and_eevees_is_ignored():
    block = material(N("Math", 1, 0))
    for target, value, expected in (("EEVEE", 2, 1), ("CYCLES", 3, 3)):
        output = block.node_tree.nodes.new("ShaderNodeOutputMaterial")
        output.target = target
        feed(block.node_tree, output.inputs[0], N("Math", value, 0))
        assert glow(block)[0] == expected


def test_an_output_inside_a_group():
    tree = group(lambda given: given)
    tree.links.new(tree.nodes["Group Input"].outputs[0], tree.nodes.new("ShaderNodeOutputMaterial").inputs[0])
    block = material()
    block.node_tree.nodes.clear()
    assert translated(block)[0].surface is None
    N("Group", N("Math", 2, 3), node_tree=tree).build(block.node_tree)
    assert glow(block)[0] == 5


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="everything has nodes in Blender 5")
def test_blocks_without_nodes():
    plain, sky = material(N("Math")), bpy.data.worlds.new("sky")
    plain.use_nodes, plain.diffuse_color, sky.color = False, (0.5, 0.25, 0.125, 1), (0.25, 0.5, 1)
    assert (0.5, 0.25, 0.125) in translated(plain)[0].surface.arguments
    np.testing.assert_allclose(glow(sky), (0.25, 0.5, 1))
    np.testing.assert_allclose(glow(bpy.data.lights.new("lamp", "POINT")), 1)


def test_settings():
    block = material(diffuse())
    block.gonio.shading, block.pass_index = "GOURAUD", 4
    block.cycles.emission_sampling, block.cycles.use_bump_map_correction = "NONE", False
    result, _ = translated(block)
    assert (result.shading, result.pass_index) == (Shading.GOURAUD, 4)
    assert not result.samples_emission and not result.corrects_bumps


def test_an_unsupported_node_warns_once_and_counts_as_unlinked():
    block = material(N("Math", N("UVAlongStroke", name="stroke"), 1))
    block.node_tree.nodes.new("ShaderNodeScript")  # affects nothing
    result, (warning,) = translated(block)
    assert (warning.object, warning.material, warning.node) == ("thing", block.name, "stroke")
    assert compute(result.surface.arguments[0])[0, 0] == 1.5


def test_a_failing_translator_warns_and_its_shader_is_matte(monkeypatch):
    registry.translator_for("")
    monkeypatch.setitem(registry._translators, "ShaderNodeBsdfDiffuse", lambda node: node["No such socket"])
    result, (warning,) = translated(material(diffuse((0.5, 0.25, 0.125))))
    assert "No such socket" in str(warning)
    assert (0.5, 0.25, 0.125) in result.surface.arguments


def repeated(value, count):
    """x becomes x / 2 + the iteration's number."""

    def wire(tree):
        first, last = tree.nodes.new("GeometryNodeRepeatInput"), tree.nodes.new("GeometryNodeRepeatOutput")
        first.pair_with_output(last)
        last.repeat_items.new("FLOAT", "x")
        feed(tree, first.inputs["Iterations"], count)
        feed(tree, first.inputs["x"], value)
        x, iteration = (Built(lambda _, name=name: first.outputs[name]) for name in ("x", "Iteration"))
        feed(tree, last.inputs["x"], N("Math", x, 0.5, iteration, operation="MULTIPLY_ADD"))
        return last.outputs["x"]

    return Built(wire)


def bundled(*values):
    def wire(tree):
        join, separate = tree.nodes.new("NodeJoinBundle"), tree.nodes.new("NodeSeparateBundle")
        for value in values:
            combine = tree.nodes.new("NodeCombineBundle")
            combine.bundle_items.new("RGBA", "item")
            feed(tree, combine.inputs["item"], value)
            tree.links.new(combine.outputs[0], join.inputs[0])
        separate.bundle_items.new("FLOAT", "item")
        tree.links.new(join.outputs[0], separate.inputs[0])
        return separate.outputs["item"]

    return Built(wire)


def called(argument, captured):
    def wire(tree):
        first, last, call = map(tree.nodes.new, ("NodeClosureInput", "NodeClosureOutput", "NodeEvaluateClosure"))
        first.pair_with_output(last)
        for node in (last, call):
            node.input_items.new("VECTOR", "v")
            node.output_items.new("VECTOR", "v")
        feed(tree, call.inputs["v"], argument)
        if captured:
            feed(tree, last.inputs["v"], N("VectorMath", Built(lambda _: first.outputs["v"]), captured))
            tree.links.new(last.outputs[0], call.inputs[0])
        return call.outputs["v"]

    return Built(wire)


def switched(choice, output=0):
    def wire(tree):
        node = tree.nodes.new("GeometryNodeMenuSwitch")
        feed(tree, node.inputs["A"], A)
        feed(tree, node.inputs["B"], P)
        node.inputs[0].default_value = choice
        return node.outputs[output]

    return Built(wire)


@needs_5
def test_zones_bundles_and_menus():
    cases = {
        "repeat": repeated(X, 5),
        "never": repeated(X, 0),
        "computed count": repeated(X, N("Math", 1, 2)),
        "in series": repeated(repeated(X, 2), 3),
        "bundle": bundled(P),
        "joined": bundled(P, A),
        "closure": called(A, P),
        "no closure": called(A, None),
        "menu": switched("B"),
        "chosen": switched("B", "B"),
        "not chosen": switched("B", "A"),
    }
    assert not disagreements(cases)


@needs_5
@pytest.mark.parametrize("count", [X, 10**9], ids=["varying", "endless"])
def test_a_repeat_zone_that_cannot_be_unrolled_warns(count):
    _, (warning,) = translated(material(repeated(1.0, count)))
    assert "iterations" in str(warning)
