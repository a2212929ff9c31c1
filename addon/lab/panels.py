"""The Gonio tab of the shader editor's sidebar."""

import textwrap
from typing import Any

import bpy

from . import live, results, tasks
from .place import place_of

UNIT = 20  # pixels: Blender's unit of layout, before the interface's scale
MARGINS = 2.4  # units beside the plot
OVERSAMPLING = 2  # Blender resamples the plot to a size that it does not tell
MOST_PIXELS = 1024
LETTER = 6.4
USES = {
    "POLAR": ("incidence", "azimuth", "use_log", "use_cosine"),
    "ALBEDO": ("azimuth", "use_log"),
    "FRESNEL": ("use_log",),
    "SLICE": ("azimuth", "use_log", "use_cosine"),
    "SPHERE": ("incidence", "azimuth", "use_log"),
    "LOBE": ("incidence", "azimuth", "use_log", "use_cosine"),
    "FURNACE": (),
}


def _units(context: Any) -> float:
    """The width of the panel's contents."""
    return float(max(context.region.width / (UNIT * context.preferences.system.ui_scale) - MARGINS, 4))


def _say(layout: Any, context: Any, messages: list[str], icon: str = "ERROR") -> None:
    for message in messages:
        column = layout.column(align=True)
        for index, line in enumerate(textwrap.wrap(message, int((_units(context) - 1) * UNIT / LETTER))[:8]):
            column.label(text=line, icon="BLANK1" if index else icon, translate=False)


def _outcome(layout: Any, context: Any, tool: str) -> Any:
    """Draws a tool's progress and messages, and gives what it found."""
    if task := tasks.running.get(tool):
        row = layout.row()
        row.label(text=task.status, icon="TIME")
        row.operator("gonio.lab_cancel", text="", icon="X").tool = tool
    _say(layout, context, results.messages.get(tool, []))
    if isinstance(found := results.found.get(tool), str):
        _say(layout, context, [found], "CHECKMARK")
    return found


class LabPanel(bpy.types.Panel):
    bl_space_type, bl_region_type, bl_category = "NODE_EDITOR", "UI", "Gonio"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return place_of(context) is not None

    def draw(self, context: Any) -> None:
        self.fill(self.layout, context, context.window_manager.gonio_lab)

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        pass


class GONIO_PT_lab_plot(LabPanel):
    bl_label = "Plot"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        layout.row().prop(settings, "subject", expand=True)
        layout.prop(settings, "plot", text="")
        units, place = _units(context), place_of(context)
        assert place
        pixels = OVERSAMPLING * units * UNIT * context.preferences.system.ui_scale
        plot = live.request(context.space_data, place, min(round(pixels), MOST_PIXELS))
        if plot.has_picture:
            layout.template_icon(plot.preview.icon_id, scale=units)
        # The sliders stay in place while one is dragged: what comes and goes is drawn below them.
        column = layout.column(align=True)
        toggles = layout.row(align=True)
        for name in USES["POLAR"]:
            row = (toggles if name.startswith("use_") else column).row(align=True)
            row.active = name in USES[settings.plot]
            row.prop(settings, name, toggle=True)
        row = layout.row(align=True)
        for suffix in ("png", "svg", "csv"):
            row.operator("gonio.lab_export", text=suffix.upper()).filepath = f"{settings.plot.lower()}.{suffix}"
        if settings.plot == "LOBE":
            layout.operator("gonio.lab_lobe", icon="MESH_DATA")
        if (task := tasks.running.get(plot)) and task.status:
            layout.label(text=task.status, icon="TIME")
        _say(layout, context, plot.messages)
        _outcome(layout, context, "gonio.lab_export")
        _outcome(layout, context, "gonio.lab_lobe")


class GONIO_PT_lab_check(LabPanel):
    bl_label = "Check"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        row = layout.row(align=True)
        row.operator("gonio.lab_check")
        row.prop_enum(settings, "plot", "FURNACE")
        for report in _outcome(layout, context, "gonio.lab_check") or ():
            box = layout.box().column(align=True)
            box.label(text=report.label, translate=False)
            for finding in report.findings:
                verdict = box.row()
                verdict.alert = not finding.passed
                text, icon = ("holds", "CHECKMARK") if finding.passed else ("fails", "CANCEL")
                verdict.label(text=f"{finding.law} {text}", icon=icon)
                details = box.column(align=True)
                details.active, details.scale_y = False, 0.8
                for line in (f"{finding.measure} {finding.worst:.4g}", *finding.places):
                    details.label(text=line, icon="BLANK1")
            box.label(text="Gloss units at " + ", ".join(f"{angle}°" for angle in report.gloss), icon="SHADING_SOLID")
            box.label(text=", ".join(f"{units:.1f}" for units in report.gloss.values()), icon="BLANK1")


class GONIO_PT_lab_fit(LabPanel):
    bl_label, bl_options = "Fit", {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        layout.prop(settings, "model", text="", placeholder="All models")
        layout.operator("gonio.lab_fit")
        if found := _outcome(layout, context, "gonio.lab_fit"):
            target, fits = found
            column = layout.box().column(align=True)
            column.label(text=f"Error against {target.label}", translate=False)
            for index, fit in enumerate(fits):
                row = column.row()
                row.label(text=f"{fit.error:.1%}  {fit.label}")
                row.operator("gonio.lab_add_fit", text="", icon="ADD", emboss=False).index = index


class GONIO_PT_lab_harmonics(LabPanel):
    bl_label, bl_options = "Spherical Harmonics", {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        layout.prop(settings, "order")
        row = layout.row(align=True)
        row.operator_context = "EXEC_DEFAULT"
        row.operator("gonio.lab_harmonics")
        row.operator_context = "INVOKE_DEFAULT"
        row.operator("gonio.lab_harmonics", text="Add Node…")
        if series := _outcome(layout, context, "gonio.lab_harmonics"):
            count = len(series.coefficients) ** 2
            _say(layout, context, [f"{series.label}: error {series.error:.1%}, {count} coefficients"], "INFO")


class GONIO_PT_lab_measure(LabPanel):
    bl_label, bl_options = "Gonioreflectometer", {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        layout.row().prop(settings, "resolution", expand=True)
        layout.operator("gonio.lab_measure", text="Measure Shader…", icon="MATERIAL")
        column = layout.column(align=True)
        column.operator("gonio.lab_measure", text="Measure Selected Objects…", icon="MESH_GRID").use_geometry = True
        column.prop(settings, "samples")
        _outcome(layout, context, "gonio.lab_measure")


CLASSES = (GONIO_PT_lab_plot, GONIO_PT_lab_check, GONIO_PT_lab_fit, GONIO_PT_lab_harmonics, GONIO_PT_lab_measure)
