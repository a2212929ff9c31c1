"""What Gonio's panels have in common."""

from typing import Any

import bpy

from ..variants import uses_nodes

ENGINE = "GONIO"


class GonioPanel(bpy.types.Panel):
    """A subclass sets `bl_context`, and overrides `applies` and `fill`."""

    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    animatable = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.engine == ENGINE and bool(cls.applies(context))

    @classmethod
    def applies(cls, context: Any) -> object:
        return True

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, self.animatable
        self.fill(layout, context)

    def fill(self, layout: Any, context: Any) -> None:
        pass


def column(layout: Any, owner: Any, *names: str, heading: str = "", active: bool = True, **labels: str) -> Any:
    """Properties under their own names, then under the given labels. Those that this Blender lacks are left out."""
    result = layout.column(heading=heading, align=True)
    result.active = active
    for name, label in (dict.fromkeys(names) | labels).items():
        if hasattr(owner, name):
            result.prop(owner, name, **({} if label is None else {"text": label}))
    return result


def switched(layout: Any, owner: Any, heading: str, switch: str, name: str) -> None:
    """A check box and, beside it, the value that it turns on."""
    row = layout.row(heading=heading)
    row.prop(owner, switch, text="")
    value = row.row()
    value.active = getattr(owner, switch)
    value.prop(owner, name, text="")


def output_node(block: Any) -> Any:
    """The output that Gonio renders, which is the one that Cycles would."""
    return block.node_tree.get_output_node("CYCLES") if uses_nodes(block) else None


def node_input(layout: Any, block: Any, name: str) -> bool:
    """Draws the nodes behind one input of a material's, world's or light's output. Returns whether it uses nodes."""
    if bpy.app.version < (5, 0) and not block.use_nodes:
        if name == "Surface":
            row = layout.row()
            row.use_property_split = row.use_property_decorate = False
            row.prop(block, "use_nodes", icon="NODETREE")
        return False
    if (node := output_node(block)) and name in node.inputs:
        layout.template_node_view(block.node_tree, node, node.inputs[name])
    else:
        layout.label(text="No output node")
    return True
