"""Makes and registers a node class for each model."""

import re
from typing import Any

import bpy

from ...engine.bsdfs import catalogue
from ...engine.shading.model import Model
from .node import ModelNode, on_change

classes: dict[str, type[ModelNode]] = {}  # those that are registered, by node name


def _property(model: Model, name: str) -> Any:
    parameter, hint = model.declared[name], model.type_of(name)
    common: dict[str, Any] = {"name": parameter.label, "description": parameter.tooltip, "update": on_change}
    if model.is_choice(name):
        texts = {member: parameter.items.get(member, (member.name.replace("_", " ").title(), "")) for member in hint}
        items = [(member.name, *text, member.value) for member, text in texts.items()]
        return bpy.props.EnumProperty(items=items, default=hint(parameter.default).name, **common)
    if hint is bool:
        return bpy.props.BoolProperty(default=parameter.default, **common)
    return bpy.props.IntProperty(default=parameter.default, min=int(parameter.low), max=int(parameter.high), **common)


def _preset_property(model: Model) -> Any:
    """It stores nothing: it names the preset that the node's values match."""
    labels = [None, *model.presets]
    items = [("CUSTOM", "Custom", "The values are those of no preset", 0)]
    items += [
        (re.sub(r"\W+", "_", label).strip("_").upper(), label, "", number)
        for number, label in enumerate(model.presets, 1)
    ]

    def read(node: ModelNode) -> int:
        return labels.index(model.preset_of(node.settings()))

    def write(node: ModelNode, number: int) -> None:
        if label := labels[number]:
            node.apply(model.presets[label])

    return bpy.props.EnumProperty(
        name="Preset", description="Fills in published values", items=items, get=read, set=write, options=set()
    )


def node_class(model: Model) -> type[ModelNode]:
    properties = {name: _property(model, name) for name in model.shown if not model.is_socket(name)}
    if taken := [name for name in properties if hasattr(ModelNode, name) or name in ModelNode.bl_rna.properties]:
        raise ValueError(f"{model.name} cannot have a property named {taken[0]!r}: every node has one")
    if model.presets:
        properties["preset"] = _preset_property(model)
    members = {"bl_idname": model.name, "bl_label": model.label or model.name, "bl_description": model.summary}
    return type(model.name, (ModelNode,), {**members, "MODEL": model, "__annotations__": properties})


def add_class(node: type[ModelNode]) -> None:
    """Registers a node, in place of any of the same name, and so puts it in the Add menu."""
    remove_class(node.bl_idname)
    # Blender makes this class anew whenever any add-on names it after a registration, and accepts only the newest.
    ModelNode.__bases__ = (bpy.types.ShaderNodeCustomGroup,)
    bpy.utils.register_class(node)
    classes[node.bl_idname] = node


def remove_class(name: str) -> None:
    if name in classes:
        bpy.utils.unregister_class(classes.pop(name))


def add_model(model: Model) -> None:
    """Adds a user's model to the catalogue and gives it a node."""
    node = node_class(model)
    catalogue.add(model)
    add_class(node)


def register() -> None:
    for model in catalogue.models().values():
        add_class(node_class(model))


def unregister() -> None:
    for name in [*classes]:
        remove_class(name)
