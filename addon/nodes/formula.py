"""The Formula node."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import bpy

from ...engine.lab.formula import FormulaError, formula
from ...engine.lab.formula.syntax import LONGEST_TEXT, lines_of
from ...engine.shading.model import Model
from .mistakes import draw_mistake, failed
from .node import ModelNode, model_nodes, on_change

if TYPE_CHECKING:
    from ...engine.shading.graph import Shader
    from ..export.nodes.view import NodeView

EXAMPLE = "color / pi + ks * max(dot(n, h), 0) ** e"
FOLLOW_SECONDS = 0.5
EXCERPT = 14  # characters on either side of a mistake


@lru_cache(256)
def _mistake_in(text: str) -> FormulaError | None:
    try:
        formula(text)
    except FormulaError as error:
        return error.with_traceback(None)
    return None


class FormulaNode(ModelNode):
    MODEL = formula(EXAMPLE)
    bl_idname, bl_label, bl_description = MODEL.name, MODEL.label, MODEL.summary
    bl_width_default = 320

    expression: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="Formula",
        description="f(l, v) in terms of the directions l, v, n, h, r, t and b. Any other name becomes an input",
        default=EXAMPLE,
        update=on_change,
    )
    text: bpy.props.PointerProperty(  # type: ignore[valid-type]
        name="Text",
        description="A formula of several lines, in place of the one",
        type=bpy.types.Text,
        update=on_change,
    )
    last_seen: bpy.props.StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]
    last_valid: bpy.props.StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    def init(self, context: Any) -> None:
        super().init(context)
        self.expression = EXAMPLE  # stored now, so that a later version's default cannot change this file

    def source(self) -> str:
        return str(self.text.as_string() if self.text else self.expression)[: LONGEST_TEXT + 1]

    def mistake(self) -> FormulaError | None:
        return _mistake_in(self.source())

    def model(self) -> Model:
        """While there is a mistake the inputs stay as they were, so that a slip costs no values or links."""
        return formula(next(text for text in (self.source(), self.last_valid, EXAMPLE) if not _mistake_in(text)))

    def refresh(self) -> None:
        if self.last_seen != (source := self.source()):
            self.last_seen = source
            if not self.mistake():
                self.last_valid = source
        super().refresh()
        if self.text and not bpy.app.timers.is_registered(follow_texts):
            bpy.app.timers.register(follow_texts, first_interval=FOLLOW_SECONDS, persistent=True)

    def notes(self) -> list[str]:
        return []

    def draw_buttons(self, context: Any, layout: Any) -> None:
        column = layout.column()
        if not self.text:
            column.prop(self, "expression", text="")
        column.prop(self, "text", text="")
        if mistake := self.mistake():
            line, at = lines_of(self.source())[mistake.line - 1], mistake.column - 1
            place = f"Line {mistake.line}, column" if self.text else "Column"
            excerpt = f"{line[max(at - EXCERPT, 0) : at]} ► {line[at : at + EXCERPT]}" if line else ""
            draw_mistake(column, self.width, f"{place} {mistake.column}: {mistake.reason}", excerpt)

    def translate(self, node: "NodeView") -> "Shader":
        if mistake := self.mistake():
            return failed(node, f"The formula has a mistake at {mistake}")
        return super().translate(node)


def follow_texts() -> float | None:
    """Blender tells no one when a text is edited, so this looks, for as long as any node has one."""
    followers = [node for node in model_nodes() if isinstance(node, FormulaNode) and node.text]
    for node in followers:
        tree: Any = node.id_data
        if node.last_seen != node.source() and not (tree.library or tree.override_library):
            node.changed(None)
    return FOLLOW_SECONDS if followers else None
