"""How a node shows that it cannot be rendered."""

import textwrap
from typing import TYPE_CHECKING, Any

from ...engine.bsdfs import lambert

if TYPE_CHECKING:
    from ...engine.shading.graph import Shader
    from ..export.nodes.view import NodeView

MAGENTA = (0.8, 0.0, 0.8)  # as for a missing image
LETTER_WIDTH = 7


def draw_mistake(layout: Any, width: float, *paragraphs: str) -> None:
    box = layout.box().column(align=True)
    box.alert = True
    letters = max(int(width - 45) // LETTER_WIDTH, 12)
    for index, line in enumerate(line for text in paragraphs for line in textwrap.wrap(text, letters)):
        box.label(text=line, icon="BLANK1" if index else "ERROR", translate=False)


def failed(node: "NodeView", message: str) -> "Shader":
    from ...engine.shading.closures import closure  # loads LLVM, which enabling the add-on must not

    node.warn(message)
    return closure(lambert.MODEL, color=MAGENTA)
