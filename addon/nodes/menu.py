"""The menus of models, in the shader editor's Add menu and in the Material tab."""

from collections.abc import Iterator
from typing import Any

import bpy
from mathutils import Vector

from ..ui.layout import output_node
from . import registry


def _columns(layout: Any) -> Iterator[tuple[Any, Any]]:
    """Each node class, with the column of its kind."""
    columns: dict[str, Any] = {}
    row = layout.row()
    row.operator_context = "INVOKE_REGION_WIN"
    for node in registry.classes.values():
        if (group := node.MODEL.group or "Custom") not in columns:
            columns[group] = row.column()
            columns[group].label(text=group)
            columns[group].separator()
        yield node, columns[group]


class GONIO_MT_add_node(bpy.types.Menu):
    bl_label = "Gonio"
    bl_options = {"SEARCH_ON_KEY_PRESS"}

    def draw(self, context: Any) -> None:
        for node, column in _columns(self.layout):
            button = column.operator("node.add_node", text=node.bl_label)
            button.type, button.use_transform = node.bl_idname, True


class GONIO_MT_use_model(bpy.types.Menu):
    bl_label = "Gonio Model"
    bl_description = "Make one of Gonio's models the material's surface"

    def draw(self, context: Any) -> None:
        for node, column in _columns(self.layout):
            column.operator(GONIO_OT_use_model.bl_idname, text=node.bl_label).type = node.bl_idname


class GONIO_OT_use_model(bpy.types.Operator):
    """Blender's own list of shaders in the Material tab cannot be added to."""

    bl_idname = "gonio.use_model"
    bl_label = "Use Gonio Model"
    bl_options = {"UNDO", "INTERNAL"}

    type: bpy.props.StringProperty()  # type: ignore[valid-type]

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return str(getattr(registry.classes.get(properties.type), "bl_description", ""))

    @classmethod
    def poll(cls, context: Any) -> bool:
        material = getattr(context, "material", None)
        return bool(material and not material.library and output_node(material))

    def execute(self, context: Any) -> set[Any]:
        if self.type not in registry.classes:
            self.report({"ERROR"}, f"Gonio has no model {self.type!r}")
            return {"CANCELLED"}
        tree, surface = context.material.node_tree, output_node(context.material).inputs["Surface"]
        node = tree.nodes.new(self.type)
        node.location = surface.node.location - Vector((node.width + 60, 0))
        old = surface.links[0].from_socket if surface.is_linked else None
        tree.links.new(node.outputs[0], surface)
        if old and "Base" in node.inputs:
            tree.links.new(old, node.inputs["Base"])
            old.node.location.x = node.location.x - old.node.width - 60
        elif old and not any(output.is_linked for output in old.node.outputs):
            _take_textures(node, old.node)
            tree.nodes.remove(old.node)
        node.refresh()
        return {"FINISHED"}


def _take_textures(node: Any, old: Any) -> None:
    def role(socket: Any) -> str:
        return "Color" if socket.name in ("Base Color", "Diffuse") else str(socket.name)

    sources = {role(socket): socket.links[0].from_socket for socket in old.inputs if socket.is_linked}
    for socket in node.inputs:
        if socket.enabled and role(socket) in sources:
            node.id_data.links.new(sources[role(socket)], socket)


CLASSES = (GONIO_MT_add_node, GONIO_MT_use_model, GONIO_OT_use_model)


def _draw_entry(menu: Any, context: Any) -> None:
    if getattr(context.space_data, "shader_type", None) == "OBJECT":
        menu.layout.separator()
        menu.layout.menu(GONIO_MT_add_node.__name__)


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.NODE_MT_shader_node_add_all.append(_draw_entry)


def unregister() -> None:
    bpy.types.NODE_MT_shader_node_add_all.remove(_draw_entry)
    for kind in CLASSES:
        bpy.utils.unregister_class(kind)
