"""Translates a material, a world or a light."""

from dataclasses import replace
from typing import Any

import bpy

from ....engine.bsdfs.blender.principled import principled
from ....engine.shading.effects import emission
from ....engine.shading.graph import Value
from ....engine.shading.material import Material
from ....engine.shading.operations import bump, inputs
from ....engine.shading.records import BumpShadows, Shading
from ...variants import uses_nodes
from .flatten import flatten, is_group, matte
from .scopes import Scope, Wiring
from .signals import constant
from .spectra import spectrum_of, with_spectrum
from .view import NodeContext, Target

BUMP_SHADOWS = BumpShadows.NARROW if bpy.app.version >= (4, 5) else BumpShadows.WIDE


def translate(block: Any, export: NodeContext) -> Material:
    """`block` is an evaluated material, world or light, or None for the default surface."""
    material = _translate(block, export)
    if block is not None and block.id_type == "LIGHT" and (spectrum := spectrum_of(block)):
        own = block.gonio
        return replace(material, surface=with_spectrum(material.surface, spectrum, own.temperature, own.wavelength))
    return material


def _translate(block: Any, export: NodeContext) -> Material:
    if block is None:
        return Material(name="Default", surface=principled() if bpy.app.version >= (5, 0) else matte())
    target = Target(export, block.name, block.id_type, getattr(block, "pass_index", 0))
    settings = _settings(block) if target.owner == "MATERIAL" else {}
    if uses_nodes(block):
        try:
            material = Material(name=block.name, **settings, **_Output(block, target).graphs())
            material.programs  # noqa: B018 (compiling finds what is past the limits)
            return material
        except Exception as error:  # one bad tree must not cost the whole render
            target.warn(f"The node tree is replaced by a plain colour, because {error}")
    return Material(name=block.name, **settings, surface=_plain(block))


def _plain(block: Any) -> Any:
    if block.id_type == "MATERIAL":
        return matte(constant(block.diffuse_color, "RGBA"))
    return emission(constant(block.color, "RGBA") if block.id_type == "WORLD" else (1.0, 1.0, 1.0))


def _settings(material: Any) -> dict[str, Any]:
    own, cycles = getattr(material, "gonio", None), getattr(material, "cycles", None)
    return {
        "shading": Shading.__members__.get(own.shading if own else "", Shading.PHONG),
        "pass_index": material.pass_index,
        "corrects_bumps": getattr(cycles, "use_bump_map_correction", True),
        "samples_emission": getattr(cycles, "emission_sampling", "AUTO") != "NONE",
    }


def _find_output(tree: Any) -> tuple[list[Any], Any]:
    """The active output for Cycles or for all engines, and the group nodes that lead to it."""
    places: list[tuple[list[Any], Any]] = [([], tree)]
    seen = {tree}
    for path, place in places:  # grows
        if output := place.get_output_node("CYCLES"):
            return path, output
        for node in place.nodes:
            if is_group(node) and not node.mute and node.node_tree and node.node_tree not in seen:
                seen.add(node.node_tree)
                places.append(([*path, node], node.node_tree))
    return [], None


class _Output:
    def __init__(self, block: Any, target: Target) -> None:
        self.block, self.target = block, target
        self.path, self.node = _find_output(block.node_tree)
        self.wiring = Wiring(block.node_tree)
        self.wirings: dict[Any, Wiring] = {}

    def read(self, part: str, **changes: Any) -> Any:
        if self.node is None or (socket := self.node.inputs.get(part)) is None:
            return None
        scope = Scope(replace(self.target, part=part, **changes), self.wiring, self.wirings)
        for group in self.path:
            scope = scope.inside(group)
        signal = flatten(scope, socket)
        return signal.value if signal.linked or signal.kind == "SHADER" else None

    def graphs(self) -> dict[str, Any]:
        method = getattr(self.block, "displacement_method", "BUMP")
        offset, normal = self.read("Displacement"), None
        if offset is not None and method != "DISPLACEMENT":
            normal = self._bumped_normal(offset, method)
        return {
            "surface": self.read("Surface", normal=normal, is_displaced=offset is not None and method != "BUMP"),
            "volume": self.read("Volume"),
            "displacement": None if method == "BUMP" else offset,
            "bump_shadows": BUMP_SHADOWS if normal is None else BumpShadows.NONE,
        }

    def _bumped_normal(self, offset: Value, method: str) -> Value:
        """Where the vertices have moved too, the bumps are those of the surface as it was before."""
        if method == "BUMP":
            return bump.from_displacement(offset, inputs.shading_normal())
        position, normal = inputs.undisplaced_position(), inputs.undisplaced_normal()
        return bump.from_displacement(self.read("Displacement", position=position, normal=normal), normal, position)
