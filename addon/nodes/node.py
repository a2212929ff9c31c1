"""What all of Gonio's nodes do."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import bpy

from ...engine.shading.model import Model
from . import groups
from .rebinding import rebind
from .sockets import as_socket_value, sockets_of

if TYPE_CHECKING:
    from ...engine.shading.graph import Shader
    from ..export.nodes.view import NodeView

FORMAT_VERSION = 1  # stored in each node; raise it when a stored value changes its meaning


class ModelNode(bpy.types.ShaderNodeCustomGroup):
    """A node that renders a `Model`. It is a group node because EEVEE can crash on any other custom shader."""

    MODEL: ClassVar[Model]
    bl_width_default = 200

    format_version: bpy.props.IntProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    @classmethod
    def poll(cls, tree: Any) -> bool:
        return bool(tree.bl_idname == "ShaderNodeTree")

    def model(self) -> Model:
        return self.MODEL

    def init(self, context: Any) -> None:
        self.format_version = FORMAT_VERSION
        self.apply(self.properties())  # stored now, so that a later version's defaults cannot change this file
        self.width = self.bl_width_default
        self.refresh()

    def copy(self, original: Any) -> None:
        if not self.node_tree:  # pasted from another file
            self.refresh()

    def update(self) -> None:
        """Blender enables all of a group node's sockets whenever it rebuilds them, and then calls this."""
        if self.node_tree and self.model().clear_base and self.node_tree.get(groups.HAS_BASE) != self.has_base():
            refresh_soon()  # a node cannot change its group while its tree is being updated
        self.hide_what_does_not_apply()

    def hide_what_does_not_apply(self) -> None:
        model, properties = self.model(), self.properties()
        for name, socket in self.sockets().items():
            applies = name not in model.declared or model.applies(name, properties)
            if socket.enabled != applies:
                socket.enabled = applies

    def refresh(self) -> None:
        """Brings the group and the sockets in line with the model and the node's properties."""
        group = groups.group_for(self.model(), self.properties(), self.has_base())
        if self.node_tree != group:
            rebind(self, group)
        self.hide_what_does_not_apply()

    def changed(self, context: Any) -> None:
        self.refresh()
        self.id_data.update_tag()  # type: ignore[union-attr]

    def properties(self) -> dict[str, Any]:
        """The parameters that are not sockets, by field name."""
        model = self.model()
        values = {name: getattr(self, name) for name in model.shown if not model.is_socket(name)}
        for name in filter(model.is_choice, values):  # a choice that only a later version has reads as ""
            values[name] = model.type_of(name).__members__.get(values[name], model.defaults[name])
        return values

    def sockets(self) -> dict[str, Any]:
        """The inputs by field name. A node that is linked from an older file may lack some."""
        present = {socket.name: socket for socket in self.inputs}
        return {socket.field: present[socket.label] for socket in sockets_of(self.model()) if socket.label in present}

    def has_base(self) -> bool:
        return "base" in (sockets := self.sockets()) and sockets["base"].is_linked

    def settings(self) -> dict[str, Any]:
        """The properties, and the values of the parameters that no link drives."""
        values = self.properties()
        for name, socket in self.sockets().items():
            if name in self.model().declared and not socket.is_linked:
                values[name] = socket.default_value if socket.type == "VALUE" else tuple(socket.default_value)[:3]
        return values

    def apply(self, settings: Any) -> None:
        """Sets parameters by field name."""
        model = self.model()
        for name in settings.keys() & model.shown.keys():
            value = settings[name]
            if not model.is_socket(name):
                setattr(self, name, value.name if model.is_choice(name) else value)
            elif socket := self.sockets().get(name):
                socket.default_value = as_socket_value(groups.KINDS[socket.type], value)

    def notes(self) -> list[str]:
        """The laws of physics that the node breaks as it is set. What a texture will give is not known here."""
        model = self.model()
        colors = {name: 0.0 for name, socket in self.sockets().items() if socket.type == "RGBA"}
        settings = colors | self.settings()
        laws = {"Not reciprocal": model.is_reciprocal, "Can gain energy": model.is_conserving}
        return [note for note, holds in laws.items() if not holds(settings)]

    def draw_buttons(self, context: Any, layout: Any) -> None:
        model, properties = self.model(), self.properties()
        column = layout.column()
        if model.presets:
            column.prop(self, "preset", text="")
        for name in properties:
            if model.applies(name, properties):
                column.prop(self, name, text="" if model.is_choice(name) else model.declared[name].label)
        notes = column.column(align=True)
        for note in self.notes():
            notes.label(text=note, icon="INFO")

    def draw_buttons_ext(self, context: Any, layout: Any) -> None:
        self.draw_buttons(context, layout)
        about = layout.column(align=True)
        about.active = False
        for line in (*self.model().formula.splitlines(), *self.model().source.split("; ")):
            about.label(text=line, translate=False)

    def translate(self, node: "NodeView") -> "Shader":
        from ...engine.shading import closures, effects  # these load LLVM, which enabling the add-on must not

        if self.format_version > FORMAT_VERSION:
            node.warn("it was saved by a newer Gonio, and may look different in this one")
        model, values = self.model(), self.properties()
        for name, socket in self.sockets().items():
            if (
                model.applies(name, values)
                if name in model.declared
                else name == "normal" or node.linked(socket.identifier)
            ):
                values[name] = node[socket.identifier]
        constants = {name: value for name, value in values.items() if isinstance(value, int | float | tuple)}
        if preset := model.preset_of(constants):
            values = {**model.presets[preset], **values}
        if model.to_viewer:
            base = values.pop("base", effects.transparent() if model.clear_base else None)
            return closures.layer(model, base, **values)
        return closures.closure(model, **values)


def model_nodes() -> Iterator[ModelNode]:
    owners = (*bpy.data.materials, *bpy.data.worlds, *bpy.data.lights)
    for tree in (*(owner.node_tree for owner in owners), *bpy.data.node_groups):
        if tree and tree.bl_idname == "ShaderNodeTree":
            yield from (node for node in tree.nodes if isinstance(node, ModelNode))


@bpy.app.handlers.persistent
def refresh_all(*_: Any) -> None:
    """Brings the nodes of opened and appended files up to date, so that they share one set of hidden groups."""
    for node in [*model_nodes()]:
        tree: Any = node.id_data
        # A newer version's node keeps the sockets that this one does not know.
        if tree.library or tree.override_library or node.format_version > FORMAT_VERSION:
            node.hide_what_does_not_apply()
        else:
            node.refresh()
    groups.remove_unused()


def refresh_soon() -> None:
    if not bpy.app.timers.is_registered(refresh_all):
        bpy.app.timers.register(refresh_all)


def on_change(node: ModelNode, context: Any) -> None:
    """The `update` of a node's properties."""
    node.changed(context)
