"""Where a texture node is read: its Vector input or its default, through the node's own mapping."""

import math

from mathutils import Matrix, Vector

from ....engine.shading.graph import Value, apply
from ....engine.shading.operations import inputs
from ....engine.shading.textures.projections import remap
from .view import NodeView

SMALLEST_SCALE = 1e-5  # keeps a mapping invertible


def own_mapping(node: NodeView) -> Matrix | None:
    """None where it changes nothing."""
    mapping = node.data.texture_mapping
    kind, scale = mapping.vector_type, mapping.scale
    chosen = (mapping.mapping_x, mapping.mapping_y, mapping.mapping_z)
    if chosen == ("X", "Y", "Z") and not any((*mapping.translation, *mapping.rotation)) and scale[:] == (1, 1, 1):
        return None
    if kind in ("TEXTURE", "NORMAL"):
        scale = Vector([math.copysign(max(abs(factor), SMALLEST_SCALE), factor) for factor in scale])
    matrix = Matrix.LocRotScale(mapping.translation if kind in ("POINT", "TEXTURE") else None, mapping.rotation, scale)
    if kind in ("TEXTURE", "NORMAL"):
        matrix = matrix.inverted_safe().transposed() if kind == "NORMAL" else matrix.inverted_safe()
    return matrix @ Matrix([[float(source == axis) for axis in "XYZ"] for source in chosen]).to_4x4()


def texture_place(node: NodeView, default: Value | None = None) -> Value:
    place = node["Vector"] if node.linked("Vector") else inputs.generated(node.owner) if default is None else default
    if (matrix := own_mapping(node)) is None:
        return place
    columns = [column[:3] for column in matrix.col]
    return apply(remap, place, *columns, node.data.texture_mapping.vector_type == "NORMAL")
