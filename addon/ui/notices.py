"""The panel of warnings, and the 3D view's button that cancels compiling."""

import textwrap
from typing import Any

import bpy
from bpy.props import StringProperty

from ..render import lifetime, reports
from .layout import GonioPanel

MOST_SHOWN = 30
CHARACTER_WIDTH = 6.5  # in pixels, at an interface scale of 1
MARGINS = 75


def find_culprit(view_layer: Any, object_name: str, material_name: str) -> Any:
    """The named object, or else the first with the material."""
    users = (thing for thing in view_layer.objects if material_name and material_name in thing.material_slots)
    return view_layer.objects.get(object_name) or next(users, None)


class GONIO_OT_select_culprit(bpy.types.Operator):
    """Select the object that this warning is about"""

    bl_idname = "gonio.select_culprit"
    bl_label = "Select Object"
    bl_options = {"INTERNAL", "UNDO"}

    object: StringProperty()  # type: ignore[valid-type]
    material: StringProperty()  # type: ignore[valid-type]

    def execute(self, context: Any) -> Any:
        culprit = find_culprit(context.view_layer, self.object, self.material)
        if not culprit:
            self.report({"WARNING"}, f'"{self.object or self.material}" is on no object of this view layer')
            return {"CANCELLED"}
        if context.mode != "OBJECT" and context.object:
            bpy.ops.object.mode_set(mode="OBJECT")
        for thing in [*context.view_layer.objects.selected]:
            thing.select_set(False)
        culprit.select_set(True)
        context.view_layer.objects.active = culprit
        if self.material and self.material in culprit.material_slots:
            culprit.active_material_index = culprit.material_slots.find(self.material)
        return {"FINISHED"}


class GONIO_RENDER_PT_warnings(GonioPanel):
    bl_context = "render"
    bl_label = "Warnings"

    @classmethod
    def applies(cls, context: Any) -> object:
        return reports.latest

    def fill(self, layout: Any, context: Any) -> None:
        found = [*reports.latest]
        width = max(int((context.region.width / context.preferences.system.ui_scale - MARGINS) / CHARACTER_WIDTH), 10)
        for report in found[:MOST_SHOWN]:
            lines = layout.box().column(align=True)
            lines.scale_y = 0.8
            for number, line in enumerate(textwrap.wrap(report.text, width)):
                row = lines.row()
                row.alignment = "LEFT"
                if report.object or report.material:
                    icon = "BLANK1" if number else "RESTRICT_SELECT_OFF"
                    button = row.operator(GONIO_OT_select_culprit.bl_idname, text=line, icon=icon, emboss=False)
                    button.object, button.material = report.object, report.material
                else:
                    row.label(text=line, icon="BLANK1" if number else "ERROR")
        if len(found) > MOST_SHOWN:
            layout.label(text=f"The console has {len(found) - MOST_SHOWN} more")


class GONIO_OT_cancel_compiling(bpy.types.Operator):
    """Stop compiling and return to Solid shading. What has been compiled is kept"""

    bl_idname = "gonio.cancel_compiling"
    bl_label = "Cancel Compiling"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> Any:
        for window in context.window_manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D" and area.spaces.active.shading.type == "RENDERED":
                    area.spaces.active.shading.type = "SOLID"
        return {"FINISHED"}


def draw_cancel_button(header: Any, context: Any) -> None:
    if any(viewport.compiling for viewport in lifetime.viewports):
        header.layout.operator(GONIO_OT_cancel_compiling.bl_idname, icon="CANCEL")


CLASSES = (GONIO_OT_select_culprit, GONIO_OT_cancel_compiling, GONIO_RENDER_PT_warnings)
