"""Texture coordinates, UV maps and attributes."""

from typing import Any

import bpy

from .....engine.shading.graph import AttributeName, Value, apply
from .....engine.shading.operations import facts, inputs, spaces, vectors
from .....engine.shading.operations.conversions import split
from .....engine.shading.operations.inputs import Owner
from .....engine.shading.operations.spaces import Quantity, Space
from ...instance_attributes import property_value
from ..registry import translates
from ..signals import constant, to_number
from ..view import NodeView

BUILT_IN = {  # Cycles' own names, which the Attribute node also takes
    "uv": "uv:",
    "generated": "generated",
    "pointiness": "pointiness",
    "random_per_island": "random_per_island",
    "curve_intercept": "intercept",
    "curve_length": "length",
    "curve_random": "random",
    "point_random": "random",
}


def _from_world(node: NodeView, quantity: Quantity, space: Space, value: Value) -> Value:
    return apply(spaces.change_space, Owner[node.owner], quantity, Space.WORLD, space, value)


def _object_coordinates(node: NodeView) -> Value:
    if node.data.object is None:
        return _from_world(node, Quantity.POINT, Space.OBJECT, node.target.position)
    columns = node.data.object.matrix_world.inverted_safe().col
    return apply(vectors.affine, node.target.position, *(constant(column, "VECTOR") for column in columns))


def _uv(node: NodeView, name: str = "") -> Value:
    return inputs.attribute("instancer_uv") if node.data.from_instancer else inputs.uv(name, node.owner)


@translates("ShaderNodeTexCoord")
def texture_coordinate(node: NodeView) -> dict[str, Value]:
    on_sky = node.owner == "WORLD"
    seen = apply(spaces.from_camera, node.target.position) if on_sky else node.target.position
    from_instancer = node.data.from_instancer and not on_sky
    return {
        "Generated": inputs.attribute("instancer_generated") if from_instancer else inputs.generated(node.owner),
        "Normal": _from_world(node, Quantity.NORMAL, Space.OBJECT, node.normal()),
        "UV": _uv(node),
        "Object": _object_coordinates(node),
        "Camera": _from_world(node, Quantity.POINT, Space.CAMERA, seen),
        "Window": apply(spaces.to_window, seen),
        "Reflection": apply(facts.incoming) if on_sky else apply(spaces.reflection, node.normal()),
    }


@translates("ShaderNodeUVMap")
def uv_map(node: NodeView) -> Value:
    return _uv(node, node.data.uv_map)


def _layer_property(depsgraph: Any, name: str) -> tuple[Value, Value]:
    """A custom property or a data path of the view layer, the scene or the world, as a colour and its alpha."""
    scene = depsgraph.scene_eval
    (found,) = property_value(name, depsgraph.view_layer_eval, scene, scene.world)
    return constant(found, "RGBA"), constant(found[3], "VALUE")


def _has_two_parts(object_name: str, name: str) -> bool:
    """As a UV map has. Such an attribute's factor is its first part, not the mean."""
    data = getattr(bpy.data.objects.get(object_name), "data", None)
    return name == "uv" or getattr(getattr(data, "attributes", {}).get(name), "data_type", "") == "FLOAT2"


@translates("ShaderNodeAttribute")
def attribute(node: NodeView) -> tuple[Value, ...]:
    kind, name = node.data.attribute_type, node.data.attribute_name
    if kind == "VIEW_LAYER":
        color, alpha = _layer_property(node.context.depsgraph, name)
    elif kind == "GEOMETRY":
        color, alpha = apply(inputs.read_attribute, AttributeName(BUILT_IN.get(name, f"geometry:{name}")), 1.0)
    else:
        color, alpha = apply(inputs.read_attribute, AttributeName(f"{kind.lower()}:{name}"), 0.0)
    is_pair = kind == "GEOMETRY" and _has_two_parts(node.context.object_name, name)
    return color, color, apply(split, color)[0] if is_pair else to_number(color, "VECTOR"), alpha


@translates("ShaderNodeVertexColor")
def color_attribute(node: NodeView) -> tuple[Value, Value]:
    return apply(inputs.read_attribute, AttributeName(f"color:{node.data.layer_name}"), 0.0)
