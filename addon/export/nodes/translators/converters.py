"""Math, Vector Math, Mix, Map Range, Clamp, and the nodes that hold, join or split values."""

from typing import Any

from .....engine.core.lanes import Vec3
from .....engine.core.language import Kernel
from .....engine.core.maths import saturate
from .....engine.shading.graph import Value, apply, inputs, is_constant
from .....engine.shading.operations import arithmetic, conversions
from .....engine.shading.operations.arithmetic import Easing, specialised
from .....engine.shading.operations.blending import BLENDS
from .....engine.shading.operations.vectors import ON_VECTORS
from ..registry import translates
from ..signals import constant, own_signal
from ..view import NodeView


def _operate(node: NodeView, function: Kernel, kind: type) -> Value:
    """The enabled inputs are the function's arguments."""
    operation = specialised(function, kind)
    return apply(operation, *(node[index] for index in range(len(inputs(operation)))))


def _saturated(value: Value, kind: type, wanted: bool) -> Value:
    if not wanted:
        return value
    return min(max(value, 0.0), 1.0) if isinstance(value, float) else apply(specialised(saturate, kind), value)


@translates("ShaderNodeValue", "ShaderNodeRGB")
def value(node: NodeView) -> Value:
    return own_signal(node.data.outputs[0]).value


@translates("FunctionNodeInputBool", "FunctionNodeInputInt", "FunctionNodeInputVector", "FunctionNodeInputMenu")
def literal(node: NodeView) -> Any:
    kind = node.data.outputs[0].type
    held = getattr(node.data, {"BOOLEAN": "boolean", "INT": "integer", "VECTOR": "vector", "MENU": "value"}[kind])
    return constant(held, kind)


@translates("ShaderNodeMath")
def math(node: NodeView) -> Value:
    return _saturated(_operate(node, arithmetic.ON_NUMBERS[node.data.operation], float), float, node.data.use_clamp)


@translates("ShaderNodeVectorMath")
def vector_math(node: NodeView) -> Value:
    return _operate(node, ON_VECTORS[node.data.operation], Vec3)


def _mixed(operation: Kernel, a: Value, b: Value, factor: Value) -> Value:
    """A mix that shows only one side does not compute the other."""
    return a if factor == 0.0 else b if factor == 1.0 else apply(operation, a, b, factor)


def _blended(mode: str, a: Value, b: Value, factor: Value, clamps: bool) -> Value:
    result = _mixed(BLENDS[mode], a, b, factor) if mode == "MIX" else apply(BLENDS[mode], a, b, factor)
    return _saturated(result, Vec3, clamps)


@translates("ShaderNodeMixRGB")
def legacy_mix(node: NodeView) -> Value:
    return _blended(node.data.blend_type, node[1], node[2], _saturated(node[0], float, True), node.data.use_clamp)


@translates("ShaderNodeMix")
def mix(node: NodeView) -> Value:
    data = node.data
    per_axis = data.data_type == "VECTOR" and data.factor_mode == "NON_UNIFORM"
    factor = _saturated(node[0], Vec3 if per_axis else float, data.clamp_factor)
    if data.data_type == "RGBA":
        return _blended(data.blend_type, node[1], node[2], factor, data.clamp_result)
    return _mixed(specialised(arithmetic.mix, float if data.data_type == "FLOAT" else Vec3), node[1], node[2], factor)


@translates("ShaderNodeMapRange")
def map_range(node: NodeView) -> Value:
    easing, kind = Easing[node.data.interpolation_type], float if node.data.data_type == "FLOAT" else Vec3
    operation = arithmetic.map_number if kind is float else specialised(arithmetic.map_range, Vec3)
    result = apply(
        operation, easing, *(node[index] for index in range(5)), node[5] if easing is Easing.STEPPED else 0.0
    )
    return apply(specialised(arithmetic.clamp_between, kind), result, node[3], node[4]) if node.data.clamp else result


@translates("ShaderNodeClamp")
def clamp(node: NodeView) -> Value:
    return _operate(node, arithmetic.clamp_between if node.data.clamp_type == "RANGE" else arithmetic.clamp_to, float)


@translates("ShaderNodeSqueeze")
def squeeze(node: NodeView) -> Value:
    return _operate(node, arithmetic.squeeze, float)


@translates("ShaderNodeCombineXYZ", "ShaderNodeCombineRGB")
def combine(node: NodeView) -> Value:
    parts = (node[0], node[1], node[2])
    return parts if all(map(is_constant, parts)) else apply(conversions.join, *parts)


@translates("ShaderNodeSeparateXYZ", "ShaderNodeSeparateRGB")
def separate(node: NodeView) -> tuple[Value, ...]:
    return node[0] if is_constant(node[0]) else apply(conversions.split, node[0])
