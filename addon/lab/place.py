"""Where in the file the lab is looking. It is kept by number and name, since undo replaces Blender's data."""

from dataclasses import dataclass
from typing import Any

import bpy


@dataclass(frozen=True)
class Place:
    material_id: int
    groups: tuple[str, ...] = ()  # the group nodes that lead to the tree that is being edited

    @property
    def material(self) -> Any:
        for material in bpy.data.materials:
            if material.session_uid == self.material_id and material.node_tree:
                return material
        raise ValueError("The material is gone")

    def path(self) -> tuple[list[Any], Any]:
        """The group nodes, and the tree that they lead to."""
        nodes, tree = [], self.material.node_tree
        for name in self.groups:
            nodes.append(tree.nodes.get(name))
            if (tree := getattr(nodes[-1], "node_tree", None)) is None:
                raise ValueError("The node group is gone")
        return nodes, tree

    def selected(self) -> list[Any]:
        """The selected shader nodes, with the active one first."""
        nodes = self.path()[1].nodes
        found = [node for node in nodes if node.select and shader_output(node)]
        return sorted(found, key=lambda node: node != nodes.active)

    def add_node(self, kind: str, label: str, beside: str) -> Any:
        """Selects it along with the node named `beside`, so that the plot compares them. It changes no link."""
        tree = self.path()[1]
        if tree.library or tree.override_library:
            raise ValueError("A node cannot be added to a linked material")
        original = tree.nodes.get(beside)
        x = (original or min(tree.nodes, key=lambda node: node.location.x)).location.x if tree.nodes else 0
        y = original.location.y if original else 300
        while any(abs(node.location.x - x) < 220 and abs(node.location.y - y) < 400 for node in tree.nodes):
            x -= 260
        added = tree.nodes.new(kind)
        added.label, added.location = label, (x, y)
        for node in tree.nodes:
            node.select = node in (added, original)
        tree.nodes.active = original or added
        return added


def shader_output(node: Any) -> Any:
    return next((socket for socket in node.outputs if socket.type == "SHADER" and socket.enabled), None)


def place_of(context: Any) -> Place | None:
    """In the shader editor, what it shows. Elsewhere, as in a script, the active object's material."""
    space = context.space_data
    if space and space.type == "NODE_EDITOR":
        if space.tree_type != "ShaderNodeTree" or not isinstance(space.id, bpy.types.Material) or not space.edit_tree:
            return None
        groups = [step.node_tree.nodes.active for step in space.path[:-1]]
        return Place(space.id.session_uid, tuple(node.name for node in groups)) if all(groups) else None
    material = context.object and context.object.active_material
    return Place(material.session_uid) if material and material.node_tree else None
