"""Writes tests/compatibility/format_N.blend: every node and setting, away from its default. It needs bpy 4.5.

The file lists its own values in a text. Once a version is released, its file must never be written again.
"""

import json
import os
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

import gonio
from gonio.addon.nodes import registry
from gonio.addon.versions import current_version

FOLDER = Path(__file__).parents[1] / "tests" / "compatibility"
FORMULA = "color / pi + gloss * max(dot(n, h), 0) ** e"
TEXTS = {"expression": FORMULA, "filepath": "//measured.bsdf"}


def stored(owner: Any) -> Iterator[Any]:
    """The properties that a user sets and a file keeps."""
    for prop in owner.bl_rna.properties:
        if prop.is_runtime and not prop.is_hidden and prop.identifier not in ("name", "preset"):
            yield prop


def nudged(value: Any, chance: random.Random) -> Any:
    if isinstance(value, float):
        return value * chance.uniform(0.8, 0.95) or chance.uniform(0.05, 0.2)
    return [nudged(part, chance) for part in value]


def another(prop: Any, value: Any, chance: random.Random) -> Any:
    match prop.type:
        case "BOOLEAN":
            return not value
        case "INT":
            return value + 1 if value < prop.hard_max else value - chance.randint(1, 9)
        case "ENUM":
            return chance.choice([item.identifier for item in prop.enum_items if item.identifier != value])
        case "STRING":
            return TEXTS[prop.identifier]
        case "POINTER":
            text = bpy.data.texts.new("Formula")
            text.from_string(FORMULA)
            return text
    return nudged(value, chance)


def plain(value: Any) -> Any:
    if isinstance(value, bpy.types.ID):
        return value.name
    return value if value is None or isinstance(value, str | int | float) else list(value)


def owners() -> dict[str, Any]:
    scene = bpy.data.scenes[0]
    holders: dict[str, Any] = {"Scene": scene, "ViewLayer": scene.view_layers[0], "Light": bpy.data.lights[0]}
    holders["Material"] = bpy.data.materials["Nodes"]
    settings = {name: holder.gonio for name, holder in holders.items()}
    return settings | {node.name: node for node in holders["Material"].node_tree.nodes if "Gonio" in node.name}


def values() -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, owner in owners().items():
        found |= {f"{name}.{prop.identifier}": plain(getattr(owner, prop.identifier)) for prop in stored(owner)}
        for socket in getattr(owner, "inputs", ()):
            found[f"{name}[{socket.name}]"] = plain(getattr(socket, "default_value", None))
            found[f"{name}[{socket.name}] from"] = [link.from_node.name for link in socket.links]
    return found


def build() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.render.engine = "GONIO"
    material, light = bpy.data.materials.new("Nodes"), bpy.data.lights.new("Light", "SPOT")
    material.use_nodes = material.use_fake_user = light.use_fake_user = True
    tree: Any = material.node_tree
    chance = random.Random(1)
    for number, name in enumerate(sorted(registry.classes)):
        node = tree.nodes.new(name)
        node.name, node.location = name, (360 * (number % 8), -600 * (1 + number // 8))
    for owner in owners().values():
        for prop in stored(owner):
            setattr(owner, prop.identifier, another(prop, getattr(owner, prop.identifier), chance))
        for socket in getattr(owner, "inputs", ()):
            if socket.type != "SHADER":
                socket.default_value = nudged(socket.default_value, chance)
    tree.links.new(tree.nodes["GonioLambert"].outputs[0], tree.nodes["GonioCoat"].inputs["Base"])
    tree.links.new(tree.nodes["GonioCoat"].outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    bpy.data.texts.new("values.json").from_string(json.dumps(values(), indent=0))


if __name__ == "__main__":
    gonio.register()
    build()
    with tempfile.TemporaryDirectory() as folder:  # a .blend records where it was saved
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/sample.blend", compress=True, relative_remap=False)
        (FOLDER / f"format_{current_version()}.blend").write_bytes(Path(folder, "sample.blend").read_bytes())
    gonio.unregister()
    os._exit(0)  # bpy 4.5 can hang for ever in a normal exit
