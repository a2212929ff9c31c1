"""The Measured node."""

import os
from typing import TYPE_CHECKING, Any

import bpy

from ...engine.bsdfs import lambert
from ...engine.formats import files
from ...engine.shading.model import Model
from ...engine.shading.records import Closure
from ...engine.shading.stand_in import glossy, matte
from .mistakes import draw_mistake, failed
from .node import ModelNode

if TYPE_CHECKING:
    from ...engine.shading.graph import Shader
    from ..export.nodes.view import NodeView

PATH_OPTIONS: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


class MeasuredNode(ModelNode):
    MODEL = Model(  # only for the sockets and the menu: what is rendered depends on the file
        name="GonioMeasured",
        label="Measured",
        group="Custom",
        summary="A material from a file of measurements: RGL .bsdf, MERL .binary, or a table that Gonio measured",
        parameters=Closure,
        lobes=lambert.MODEL.lobes,
        anisotropic=True,
        stand_in=lambda p: matte(0.4) + glossy(0.1, 0.15),
    )
    bl_idname, bl_label, bl_description = MODEL.name, MODEL.label, MODEL.summary
    bl_width_default = 240

    filepath: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="File",
        description="An RGL .bsdf, a MERL .binary or a .npy table",
        subtype="FILE_PATH",
        options=PATH_OPTIONS,
        update=lambda node, context: node.changed(context),
    )

    def path(self) -> str:
        """A relative path counts from the .blend file that holds the node."""
        evaluated: Any = self.id_data
        tree = evaluated.original
        reference = tree.override_library and tree.override_library.reference
        return os.path.normpath(bpy.path.abspath(self.filepath, library=(reference or tree).library))

    def status(self) -> tuple[bool, str]:
        try:
            return files.describe(files.version_of(self.path()))
        except files.MeasurementError as error:
            return False, error.cause

    def draw_buttons(self, context: Any, layout: Any) -> None:
        layout.prop(self, "filepath", text="")
        if self.filepath:
            is_usable, text = self.status()
            if is_usable:
                layout.label(text=text, icon="INFO")
            else:
                draw_mistake(layout, self.width, f"{os.path.basename(self.path())}: {text}")

    def translate(self, node: "NodeView") -> "Shader":
        from ...engine.bsdfs.measured import measured  # loads LLVM, which enabling the add-on must not
        from ..export.nodes.working_space import working_space

        if not self.filepath:
            return failed(node, "No file is chosen")
        tangent = node["Tangent"] if node.linked("Tangent") else None
        try:
            return measured(self.path(), normal=node["Normal"], tangent=tangent, space=working_space())
        except files.MeasurementError as error:
            return failed(node, f"Cannot read {error.path}: {error.cause}")
