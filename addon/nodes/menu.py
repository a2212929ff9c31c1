"""The Gonio section of the shader editor's Add menu."""

from typing import Any

import bpy

from . import registry


class GONIO_MT_add_node(bpy.types.Menu):
    bl_label = "Gonio"
    bl_options = {"SEARCH_ON_KEY_PRESS"}

    def draw(self, context: Any) -> None:
        groups: dict[str, list[Any]] = {}
        for node in registry.classes.values():
            groups.setdefault(node.MODEL.group or "Custom", []).append(node)
        row: Any = self.layout.row()  # type: ignore[union-attr]
        row.operator_context = "INVOKE_REGION_WIN"
        for group, nodes in groups.items():
            column = row.column()
            column.label(text=group)
            column.separator()
            for node in nodes:
                button = column.operator("node.add_node", text=node.bl_label)
                button.type, button.use_transform = node.bl_idname, True


def _draw_entry(menu: Any, context: Any) -> None:
    if getattr(context.space_data, "shader_type", None) == "OBJECT":
        menu.layout.separator()
        menu.layout.menu(GONIO_MT_add_node.__name__)


def register() -> None:
    bpy.utils.register_class(GONIO_MT_add_node)
    bpy.types.NODE_MT_shader_node_add_all.append(_draw_entry)


def unregister() -> None:
    bpy.types.NODE_MT_shader_node_add_all.remove(_draw_entry)
    bpy.utils.unregister_class(GONIO_MT_add_node)
