"""The hidden node groups that give Gonio's nodes their sockets, and that EEVEE and Cycles render in their place.

A group is known by a digest of its contents, so all nodes that need the same one share it.
"""

from hashlib import sha1
from types import SimpleNamespace
from typing import Any

import bpy

from ...engine.shading.model import Model, Settings
from ...engine.shading.stand_in import Expression, blender
from .sockets import Socket, as_socket_value, sockets_of

DIGEST = "gonio_stand_in"  # the custom property that marks a group as Gonio's
HAS_BASE = "gonio_has_base"
KINDS = {"VALUE": "Float", "RGBA": "Color", "VECTOR": "Vector"}


def group_for(model: Model, properties: Settings, has_base: bool = False) -> Any:
    """Finds or makes the group of a model whose node has these properties."""
    sockets, has_base = sockets_of(model), has_base and model.clear_base
    inputs = {socket.field: Expression("input", (socket.label,)) for socket in sockets}
    shader = model.stand_in(SimpleNamespace(**{**model.defaults, **properties, **inputs, "has_base": has_base}))
    digest = sha1(repr((model.name, model.summary, sockets, shader, has_base)).encode()).hexdigest()[:16]
    group: Any
    for group in bpy.data.node_groups:
        if group.get(DIGEST) == digest and not group.library:
            return group
    group = bpy.data.node_groups.new(f".{model.name}", "ShaderNodeTree")
    group[DIGEST], group[HAS_BASE] = digest, has_base
    group.description, group.color_tag = model.summary, "SHADER"
    group.interface.new_socket("BSDF", in_out="OUTPUT", socket_type="NodeSocketShader")
    for socket in sockets:
        _declare(group, socket)
    builder = _Builder(group)
    builder.feed(group.nodes.new("NodeGroupOutput").inputs[0], builder.using_every_input(shader))
    return group


def remove_unused() -> None:
    for group in [group for group in bpy.data.node_groups if group.get(DIGEST) and not group.users]:
        bpy.data.node_groups.remove(group)


def _declare(group: Any, socket: Socket) -> None:
    item = group.interface.new_socket(
        socket.label, description=socket.tooltip, in_out="INPUT", socket_type=f"NodeSocket{socket.kind}"
    )
    if socket.default is None:
        item.hide_value = True
        return
    item.default_value = socket.default
    if socket.kind != "Color":
        item.min_value, item.max_value = socket.slider
        item.subtype = socket.subtype


class _Builder:
    def __init__(self, group: Any) -> None:
        self.group = group
        self.inputs = group.nodes.new("NodeGroupInput").outputs
        self.built: dict[Expression, Any] = {}

    def using_every_input(self, shader: Expression) -> Expression:
        """Blender greys out the inputs that a group does not use, so those are given a part that has no effect."""
        self.output(shader)
        idle: Any = 0.0
        for socket in self.inputs:
            if socket.type in KINDS and not socket.is_linked:
                idle = blender("Math", idle, Expression("input", (socket.name,)), operation="MULTIPLY")
        return blender("MixShader", idle, shader) if idle else shader

    def feed(self, socket: Any, value: Any) -> None:
        if isinstance(value, Expression):
            self.group.links.new(self.output(value), socket)
        else:
            socket.default_value = as_socket_value(KINDS[socket.type], value)

    def output(self, expression: Expression) -> Any:
        if expression.kind == "input":
            return self.inputs[expression.operands[0]]
        if expression not in self.built:
            is_arithmetic = expression.kind == "arithmetic"
            self.built[expression] = self.node(self.arithmetic(*expression.operands) if is_arithmetic else expression)
        return self.built[expression]

    def arithmetic(self, operation: str, *operands: Any) -> Expression:
        types = {self.output(operand).type for operand in operands if isinstance(operand, Expression)}
        if "SHADER" in types:
            return Expression("AddShader", operands)
        is_number = types == {"VALUE"} and not any(isinstance(operand, tuple) for operand in operands)
        if operation == "POWER" and not is_number:  # Vector Math has none before Blender 4.5
            return Expression("Gamma", operands)
        return Expression("Math" if is_number else "VectorMath", operands, (("operation", operation),))

    def node(self, expression: Expression) -> Any:
        node, settings = self.group.nodes.new(f"ShaderNode{expression.kind}"), dict(expression.settings)
        output = settings.pop("output", 0)
        for name in ("Normal", "Tangent"):
            if name in node.inputs and name in self.inputs:
                self.group.links.new(self.inputs[name], node.inputs[name])
        for socket, value in zip(node.inputs, expression.operands, strict=False):
            self.feed(socket, value)
        for name, value in settings.items():
            if name.islower():
                setattr(node, name, value)
            elif socket := node.inputs.get(name.replace("_", " ")):  # older Blenders lack some
                self.feed(socket, value)
        return node.outputs[output]
