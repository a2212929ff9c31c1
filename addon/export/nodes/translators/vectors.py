"""The vector nodes, with bump and normal mapping and displacement."""

import bpy

from .....engine.shading.graph import AttributeName, Value, apply, is_constant
from .....engine.shading.operations import bump, inputs, spaces, tangents, vectors
from .....engine.shading.operations.inputs import Owner
from .....engine.shading.operations.radial_tiling import radial_tiling
from .....engine.shading.operations.spaces import Quantity, Space
from .....engine.shading.operations.tangents import MapSpace
from .....engine.shading.operations.vectors import MappingKind
from ..registry import translates
from ..signals import own_signal
from ..view import NodeView

AXES = {"X": (1.0, 0.0, 0.0), "Y": (0.0, 1.0, 0.0), "Z": (0.0, 0.0, 1.0)}
UNMOVED = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (1.0, 1.0, 1.0))


@translates("ShaderNodeMapping")
def mapping(node: NodeView) -> Value:
    kind, settings = MappingKind[node.data.vector_type], (node["Location"], node["Rotation"], node["Scale"])
    moved = node["Vector"]
    if settings != UNMOVED:
        moved = apply(vectors.affine, moved, *apply(vectors.mapping_matrix, kind, *settings))
    return apply(vectors.unit, moved) if kind is MappingKind.NORMAL else moved


@translates("ShaderNodeVectorRotate")
def rotate(node: NodeView) -> Value:
    kind, inverse = node.data.rotation_type, node.data.invert
    if kind == "EULER_XYZ":
        matrix = apply(vectors.euler_matrix, node["Rotation"], node["Center"], inverse)
    else:
        axis = node["Axis"] if kind == "AXIS_ANGLE" else AXES[kind[0]]
        matrix = apply(vectors.axis_matrix, axis, node["Angle"], node["Center"], inverse)
    return apply(vectors.affine, node["Vector"], *matrix)


@translates("ShaderNodeVectorTransform")
def transform(node: NodeView) -> Value:
    old, new = Space[node.data.convert_from], Space[node.data.convert_to]
    if old is new:
        return node[0]
    return apply(spaces.change_space, Owner[node.owner], Quantity[node.data.vector_type], old, new, node[0])


@translates("ShaderNodeNormal")
def normal(node: NodeView) -> tuple[Value, Value]:
    direction = own_signal(node.data.outputs[0]).value
    return apply(vectors.unit, direction), apply(vectors.cosine_between, direction, node[0])


@translates("ShaderNodeRadialTiling")
def tiling(node: NodeView) -> tuple[Value, ...]:
    return apply(radial_tiling, node["Vector"], node["Sides"], node["Roundness"], node.data.normalize)


@translates("ShaderNodeBump")
def bump_map(node: NodeView) -> Value:
    if is_constant(node["Height"]) or node["Strength"] == 0.0:
        return node.normal()
    width = node.get("Filter Width", 1.0)  # a whole pixel before Blender had the setting
    width = max(width, 1e-3) if is_constant(width) else bump.FILTER_WIDTH
    return bump.from_height(node["Height"], node.normal(), node["Distance"], node["Strength"], width, node.data.invert)


@translates("ShaderNodeNormalMap")
def normal_map(node: NodeView) -> Value:
    space = node.data.space
    old_style = -1.0 if space.startswith("BLENDER_") else 1.0
    signs = (1.0, -old_style if getattr(node.data, "convention", "") == "DIRECTX" else old_style, old_style)
    settings = node["Color"], signs, node["Strength"], node.normal()
    if space == "TANGENT":
        base = getattr(node.data, "base", "ORIGINAL" if bpy.app.version >= (5, 0) else "DISPLACED")
        if node.target.is_displaced and base == "ORIGINAL":
            node.warn("The original surface is not supported as a base; the map lies on the displaced one")
        return apply(tangents.tangent_normal_map, AttributeName(f"tangent:{node.data.uv_map}"), *settings)
    return apply(tangents.normal_map, MapSpace[space.removeprefix("BLENDER_")], *settings)


@translates("ShaderNodeTangent")
def tangent(node: NodeView) -> Value:
    if node.data.direction_type == "UV_MAP":
        return apply(tangents.lay_on_surface, inputs.attribute(f"tangent:{node.data.uv_map}"), node.normal())
    axis = (0.0, -1.0, 0.0) if node.data.axis == "Y" else AXES[node.data.axis]  # Blender turns the other way about Y
    return apply(tangents.radial_tangent, inputs.generated(node.owner), axis, node.normal())


@translates("ShaderNodeDisplacement")
def displacement(node: NodeView) -> Value:
    space = MapSpace[node.data.space]
    return apply(tangents.displacement, space, node["Height"], node["Midlevel"], node["Scale"], node.normal())


@translates("ShaderNodeVectorDisplacement")
def vector_displacement(node: NodeView) -> Value:
    space = MapSpace[node.data.space]
    frames = AttributeName("tangent:") if space is MapSpace.TANGENT else 0
    settings = node["Vector"], node["Midlevel"], node["Scale"], node.normal()
    return apply(tangents.vector_displacement, space, frames, *settings)
