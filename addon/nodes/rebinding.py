"""Gives a group node another group, and carries its values, links and animation over by socket name."""

from collections.abc import Iterator
from typing import Any


def rebind(node: Any, group: Any) -> None:
    if not node.node_tree or _signature(node.node_tree) == _signature(group):
        node.node_tree = group  # Blender matches sockets by identifier
        return
    tree = node.id_data
    names = [socket.name for socket in node.inputs]
    values = {socket.name: _value(socket) for socket in node.inputs if hasattr(socket, "default_value")}
    sources = [(link.to_socket.name, link.from_socket, link.is_muted) for link in tree.links if link.to_node == node]
    targets = [(link.to_socket, link.is_muted) for link in tree.links if link.from_node == node]
    for link in [link for link in tree.links if node in (link.from_node, link.to_node)]:
        tree.links.remove(link)
    curves = _curves_by_socket(node, names)

    node.node_tree = group
    inputs = {socket.name: socket for socket in node.inputs}
    for item in group.interface.items_tree:
        if item.in_out == "INPUT" and hasattr(item, "default_value"):
            default = _value(item)
            old = values.get(item.name, default)
            inputs[item.name].default_value = old if _shape(old) == _shape(default) else default
    for name, source, is_muted in sources:
        if name in inputs:
            tree.links.new(source, inputs[name]).is_muted = is_muted
    for target, is_muted in targets:
        tree.links.new(node.outputs[0], target).is_muted = is_muted
    for curve, name in curves:
        if name in inputs:
            curve.data_path = inputs[name].path_from_id("default_value")
        else:
            curve.mute = True  # or it would drive whichever socket now has that index


def _signature(group: Any) -> list[tuple[str, str, str]]:
    return [(item.identifier, item.name, item.socket_type) for item in group.interface.items_tree]


def _value(socket: Any) -> Any:
    value = socket.default_value
    return tuple(value) if hasattr(value, "__len__") else value


def _shape(value: Any) -> int:
    return len(value) if isinstance(value, tuple) else 0


def _curves_by_socket(node: Any, names: list[str]) -> list[tuple[Any, str]]:
    paths = {f"{node.path_from_id()}.inputs[{index}].default_value": name for index, name in enumerate(names)}
    return [(curve, paths[curve.data_path]) for curve in _curves(node.id_data) if curve.data_path in paths]


def _curves(tree: Any) -> Iterator[Any]:
    if not (animation := tree.animation_data):
        return
    yield from animation.drivers
    if (action := animation.action) and not hasattr(animation, "action_slot"):  # before Blender 4.4
        yield from action.fcurves
    elif action and animation.action_slot:
        for layer in action.layers:
            for strip in layer.strips:
                if bag := strip.channelbag(animation.action_slot):
                    yield from bag.fcurves
