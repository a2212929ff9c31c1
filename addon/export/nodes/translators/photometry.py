"""The IES texture."""

import bpy

from .....engine.shading.graph import Value, apply
from .....engine.shading.operations.inputs import Owner
from .....engine.shading.textures import ies
from ..registry import translates
from ..view import NodeView

LONGEST_FILE = 1 << 24  # characters


@translates("ShaderNodeTexIES")
def ies_texture(node: NodeView) -> Value:
    data, is_file = node.data, node.data.mode == "EXTERNAL"
    path = bpy.path.abspath(data.filepath, library=data.id_data.original.library)
    try:
        if is_file:
            with open(path, encoding="latin-1") as file:
                text = file.read(LONGEST_FILE)
        else:
            text = data.ies.as_string() if data.ies else ""
        lamp = ies.photometry(text, holds_edges=bpy.app.version >= (5, 0))
    except (OSError, ValueError) as error:
        name, reason = path if is_file else getattr(data.ies, "name", ""), getattr(error, "strerror", None) or error
        node.warn(f'The IES profile "{name}" cannot be read ({reason}), so the light is the same in all directions')
        lamp = ies.UNIFORM
    direction = node["Vector"] if node.linked("Vector") else apply(ies.leaving_direction, Owner[node.owner])
    return apply(ies.intensity, lamp, direction, node["Strength"])
