"""The lab's buttons. In a window they return at once and finish later; without one they finish before they return."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty

from ...engine.bsdfs import catalogue
from . import results, tasks
from .place import Place, place_of
from .properties import RESOLUTIONS, plot_options

Steps = tuple[Callable[[Any], Any], Callable[[Any], Any]]  # the work, and what turns its result into the panel's
TABLE_SUFFIX = ".npy"


class Tool(bpy.types.Operator):
    """A subclass gives `steps`. They may outlive the operator, so they must not refer to it."""

    doing = ""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return place_of(context) is not None

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        from .subjects import subjects_at

        name, settings, place = type(self).bl_idname, context.window_manager.gonio_lab, place_of(context)
        assert place
        errors: list[str] = []

        def fail(message: str) -> None:
            errors.append(message)
            results.messages[name] = errors

        results.found.pop(name, None)
        try:
            subjects, results.messages[name] = subjects_at(place, settings.subject)
            work, finish = self.steps(context, settings, place, subjects)
        except (ValueError, LookupError) as error:
            fail(str(error))
        else:
            tasks.start(name, tasks.Task(self.doing, work, lambda got: results.found.update({name: finish(got)}), fail))
        for message in errors:
            self.report({"ERROR"}, message)
        return {"CANCELLED" if errors else "FINISHED"}


class FileTool(Tool):
    suffixes: tuple[str, ...] = (TABLE_SUFFIX,)
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})  # type: ignore[valid-type]
    check_existing: BoolProperty(default=True, options={"HIDDEN"})  # type: ignore[valid-type]

    def invoke(self, context: Any, event: Any) -> Any:
        self.filepath = self.filepath or f"brdf{self.suffixes[0]}"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Any) -> bool:
        """Completes the name in the file browser, so that it warns of the right file."""
        name = Path(self.filepath)
        if incomplete := bool(name.name) and name.suffix.lower() not in self.suffixes:
            self.filepath += self.suffixes[0]
        return incomplete

    def path(self) -> Path:
        self.check(None)
        path = Path(bpy.path.abspath(self.filepath))
        if not self.filepath or path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"Cannot write {path}: name a file in a folder that exists")
        return path


def _remember(label: str) -> None:
    if not bpy.app.background:
        bpy.ops.ed.undo_push(message=label)


def _add_fit(place: Place, fit: Any, beside: str) -> None:
    place.add_node(fit.model.name, f"{fit.label} Fit", beside).apply(fit.values)
    _remember("Add Fitted Node")


def _add_table(place: Place, path: Path, label: str, beside: str) -> None:
    place.add_node("GonioMeasured", label, beside).filepath = str(path)
    _remember("Add Measured Node")


class GONIO_OT_lab_export(FileTool):
    """Save the plot as a picture or as numbers, by the name's ending: .png, .svg or .csv"""

    bl_idname, bl_label, doing = "gonio.lab_export", "Export Plot", "Exporting"
    suffixes = (".png", ".svg", ".csv", ".obj")

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.plots import plot

        path, options = self.path(), plot_options(settings)
        return lambda _: plot([one.bsdf() for one in subjects], **options).save(path), lambda _: f"Saved {path.name}"


class GONIO_OT_lab_lobe(Tool):
    """Add the lobe to the scene as a mesh, at the 3D cursor"""

    bl_idname, bl_label, doing = "gonio.lab_lobe", "Add Lobe Mesh", "Making the mesh"

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.plots import plot

        options = plot_options(settings) | {"kind": "lobe"}

        def finish(meshes: Any) -> None:
            scene: Any = bpy.context.scene
            for name, vertices, quads in meshes:
                mesh = bpy.data.meshes.new(f"{name} Lobe")
                mesh.from_pydata(vertices.tolist(), [], quads.tolist())
                mesh.shade_smooth()
                added = bpy.data.objects.new(mesh.name, mesh)
                added.location = scene.cursor.location
                scene.collection.objects.link(added)
            _remember("Add Lobe Mesh")

        return lambda _: plot([one.bsdf() for one in subjects], **options).meshes, finish


class GONIO_OT_lab_check(Tool):
    """Test positivity, reciprocity and conservation of energy, and measure gloss"""

    bl_idname, bl_label, doing = "gonio.lab_check", "Check", "Checking"

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.checks import check

        return lambda _: [check(one.bsdf()) for one in subjects], list


class GONIO_OT_lab_fit(Tool):
    """Fit analytic models to the active node or the material, rank them, and add the best as a node"""

    bl_idname, bl_label, doing = "gonio.lab_fit", "Fit", "Fitting"

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.fitting import rank

        target, models = subjects[0], [catalogue.find(settings.model)] if settings.model else None

        def finish(fits: list[Any]) -> Any:
            _add_fit(place, fits[0], target.node)
            return target, fits

        return lambda progress: rank(target.bsdf(), models, progress), finish


class GONIO_OT_lab_add_fit(bpy.types.Operator):
    """Add this fit as a node"""

    bl_idname, bl_label, bl_options = "gonio.lab_add_fit", "Add Fitted Node", {"INTERNAL"}
    index: IntProperty(min=0)  # type: ignore[valid-type]

    def execute(self, context: Any) -> Any:
        target, fits = results.found.get(GONIO_OT_lab_fit.bl_idname, (None, []))
        if self.index >= len(fits) or not (place := place_of(context)):
            return {"CANCELLED"}
        try:
            _add_fit(place, fits[self.index], target.node)
        except ValueError as error:
            self.report({"ERROR"}, str(error))
        return {"FINISHED"}


class GONIO_OT_lab_harmonics(FileTool):
    """Expand the active node or the material in spherical harmonics. Given a file, add the result as a node"""

    bl_idname, bl_label, doing = "gonio.lab_harmonics", "Project", "Projecting"

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.harmonics import harmonics
        from ...engine.lab.reflectometer import measure

        target, order, path = subjects[0], settings.order, self.path() if self.filepath else None

        def work(progress: Any) -> Any:
            series = harmonics(target.bsdf(), order)
            if path:
                measure(series, progress=progress).save(path)
            return series

        def finish(series: Any) -> Any:
            if path:
                _add_table(place, path, series.label, target.node)
            return series

        return work, finish


class GONIO_OT_lab_measure(FileTool):
    """Measure into a table, and add a Measured node that loads it"""

    bl_idname, bl_label, doing = "gonio.lab_measure", "Measure", "Measuring"
    use_geometry: BoolProperty(  # type: ignore[valid-type]
        name="Geometry",
        description="Measure the selected objects, as one tile of a surface that faces +Z and repeats in X and Y",
        options={"SKIP_SAVE", "HIDDEN"},
    )

    def steps(self, context: Any, settings: Any, place: Place, subjects: list[Any]) -> Steps:
        from ...engine.lab.reflectometer import left_out, measure
        from ..export.scene import Exporter

        path, target, scene = self.path(), subjects[0], None
        detail, samples = RESOLUTIONS[settings.resolution], settings.samples
        if self.use_geometry:
            if not (selected := [*context.view_layer.objects.selected]):
                raise ValueError("Select the objects that make up the patch")
            exporter = Exporter()
            scene = exporter.part(context.evaluated_depsgraph_get(), selected)
            results.messages[type(self).bl_idname] = [*map(str, exporter.warnings), *left_out(scene)]

        def work(progress: Any) -> None:
            measure(scene or target.bsdf(), detail, samples, progress).save(path)

        def finish(_: None) -> str:
            _add_table(place, path, path.stem, target.node)
            return f"Saved {path.name}"

        return work, finish


class GONIO_OT_lab_cancel(bpy.types.Operator):
    """Stop this work"""

    bl_idname, bl_label, bl_options = "gonio.lab_cancel", "Cancel", {"INTERNAL"}
    tool: StringProperty()  # type: ignore[valid-type]

    def execute(self, context: Any) -> Any:
        tasks.cancel(self.tool)
        tasks.redraw()
        return {"FINISHED"}


CLASSES = (
    GONIO_OT_lab_export,
    GONIO_OT_lab_lobe,
    GONIO_OT_lab_check,
    GONIO_OT_lab_fit,
    GONIO_OT_lab_add_fit,
    GONIO_OT_lab_harmonics,
    GONIO_OT_lab_measure,
    GONIO_OT_lab_cancel,
)
