"""Translates the nodes that the lab examines."""

from dataclasses import dataclass
from typing import Any

import bpy

from ...engine.lab.bsdf import BSDF
from ...engine.lab.plots.sheet import PALETTE
from ...engine.shading.graph import Shader
from ..export.images import ImageCache
from ..export.nodes.flatten import resolve
from ..export.nodes.scopes import Reading, Scope, Task, Wiring
from ..export.nodes.trees import translate
from ..export.nodes.view import NodeContext, Target
from ..export.warnings import Warnings
from .place import Place, shader_output


@dataclass(frozen=True)
class Subject:
    label: str
    shader: Shader
    node: str = ""

    def bsdf(self) -> BSDF:
        """Waits for the compiler."""
        return BSDF(self.shader).named(self.label)


def _output(scope: Scope, node: Any) -> Reading[Shader]:
    signal = yield Task(scope, node, shader_output(node))
    return signal and signal.value


def _label(node: Any) -> str:
    return str(node.label or node.name)


def subjects_at(place: Place, which: str, images: ImageCache | None = None) -> tuple[list[Subject], list[str]]:
    """The subjects, of which there is at least one, and the warnings about them."""
    material, warnings, images = place.material, Warnings(), images or ImageCache()
    export = NodeContext(bpy.context.evaluated_depsgraph_get(), warnings, images)
    images.begin()
    scope = Scope(Target(export, material.name, "MATERIAL", material.pass_index), Wiring(material.node_tree), {})
    for group in place.path()[0]:
        scope = scope.inside(group)
    nodes, room = [] if which == "MATERIAL" else place.selected(), len(PALETTE) - (which == "BOTH")
    if len(nodes) > room:
        warnings.add(f"Only {room} of the selected nodes are shown")
    found = [Subject(_label(node), resolve(_output(scope, node)), node.name) for node in nodes[:room]]
    if which == "BOTH" or not found:
        found.append(Subject(material.name, translate(material, export).surface))
    images.prune()
    return found, [record.message for record in warnings]
