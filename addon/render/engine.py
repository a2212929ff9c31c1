"""Blender's entry points. Each hands over at once, importing the renderer only when it is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from ..export.passes import enabled_passes
from .errors import explain


@contextmanager
def reporting_errors(engine: Any) -> Iterator[None]:
    """Blender would write a frame and exit with 0 after an exception; only a reported error stops it."""
    try:
        yield
    except (Exception, KeyboardInterrupt) as error:
        if not engine.test_break():
            message = f"Gonio: {explain(error)}"
            engine.error_set(message)
            engine.report({"ERROR"}, message)


class GonioRenderEngine(bpy.types.RenderEngine):
    bl_idname = "GONIO"
    bl_label = "Gonio"
    bl_use_preview = True
    bl_use_eevee_viewport = True
    bl_use_shading_nodes_custom = False

    viewport: Any = None

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        with reporting_errors(self):
            from .final import render_layer

            render_layer(self, depsgraph)

    def bake(self, depsgraph: Any, thing: Any, kind: str, pass_filter: int, width: int, height: int) -> None:  # type: ignore[override]
        with reporting_errors(self):
            from .bake import bake_object

            bake_object(self, depsgraph, thing, kind, pass_filter, width, height)

    def view_update(self, context: Any, depsgraph: Any) -> None:
        if not self.viewport:
            from .viewport import Viewport

            self.viewport = Viewport(self)
        self.viewport.update(context, depsgraph)

    def view_draw(self, context: Any, depsgraph: Any) -> None:
        if self.viewport:
            self.viewport.draw(context, depsgraph)

    def update_render_passes(self, scene: Any = None, renderlayer: Any = None) -> None:
        self.register_pass(scene, renderlayer, "Combined", 4, "RGBA", "COLOR")
        for name, blender_name in enabled_passes(renderlayer).items():
            from ...engine.film import PASSES

            layout: Any = PASSES[name]
            self.register_pass(scene, renderlayer, blender_name, len(layout.channels), layout.channels, layout.kind)
