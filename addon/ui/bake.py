"""The Bake panel, and the operator that writes the radiosity solution to a colour attribute."""

from typing import Any

import bpy
from bpy.props import StringProperty

from .layout import ENGINE, GonioPanel, column

ALL_LIGHT = {"EMIT", "DIRECT", "INDIRECT", "COLOR", "DIFFUSE", "GLOSSY", "TRANSMISSION"}


class GONIO_OT_bake_radiosity(bpy.types.Operator):
    """Write the radiosity solution to a colour attribute on the corners of the selected meshes"""

    bl_idname = "gonio.bake_radiosity"
    bl_label = "Write to Color Attribute"
    bl_options = {"UNDO"}

    attribute: StringProperty(name="Attribute", default="Radiosity")  # type: ignore[valid-type]

    @classmethod
    def poll(cls, context: Any) -> bool:
        if context.engine != ENGINE or context.scene.gonio.integrator != "RADIOSITY":
            cls.poll_message_set("Choose Gonio's Radiosity integrator")
            return False
        selected = context.selected_objects
        cls.poll_message_set("Select only editable meshes, in Object Mode")
        are_meshes = all(thing.type == "MESH" and not thing.data.library for thing in selected)
        return context.mode == "OBJECT" and bool(selected) and are_meshes

    def invoke(self, context: Any, event: Any) -> Any:
        return self.bake(context, "INVOKE_DEFAULT")

    def execute(self, context: Any) -> Any:
        return self.bake(context, "EXEC_DEFAULT")

    def bake(self, context: Any, how: str) -> set[str]:
        for thing in context.selected_objects:
            colors = thing.data.color_attributes
            colors.active_color = colors.get(self.attribute) or colors.new(self.attribute, "FLOAT_COLOR", "CORNER")
        bake: Any = bpy.ops.object.bake
        try:
            bake(how, type="COMBINED", pass_filter=ALL_LIGHT, target="VERTEX_COLORS", use_selected_to_active=False)
        except RuntimeError as error:
            self.report({"ERROR"}, str(error).removeprefix("Error: ").strip())
        return {"FINISHED"}


class GONIO_RENDER_PT_bake(GonioPanel):
    bl_context = "render"
    bl_label = "Bake"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        kind, bake = context.scene.gonio.bake_type, context.scene.render.bake
        layout.operator("object.bake", icon="RENDER_STILL").type = kind
        layout.prop(context.scene.gonio, "bake_type")
        if kind == "NORMAL":
            layout.prop(bake, "normal_space", text="Space")
            column(layout, bake, normal_r="Swizzle R", normal_g="G", normal_b="B")
        elif kind == "COMBINED":
            column(layout, bake, "use_pass_direct", "use_pass_indirect", heading="Lighting")
            parts = "use_pass_diffuse", "use_pass_glossy", "use_pass_transmission", "use_pass_emit"
            column(layout, bake, *parts, heading="Contributions")
        elif kind in ALL_LIGHT - {"EMIT"}:
            column(layout, bake, "use_pass_direct", "use_pass_indirect", "use_pass_color", heading="Contributions")
        elif kind == "AO" and context.scene.world:
            layout.prop(context.scene.world.light_settings, "distance")
        layout.prop(bake, "use_selected_to_active")
        if bake.use_selected_to_active:
            column(layout, bake, "use_cage", *["cage_object"] * bake.use_cage, "cage_extrusion", "max_ray_distance")
        layout.prop(bake, "target")
        if bake.target == "IMAGE_TEXTURES":
            column(layout, bake, use_clear="Clear Image")
            column(layout, bake, margin_type="Margin", margin="Size")


CLASSES = (GONIO_OT_bake_radiosity, GONIO_RENDER_PT_bake)
