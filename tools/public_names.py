"""Writes tests/compatibility/public_names.txt: what users' files and scripts rely on. It needs `gonio` and bpy 4.5."""

import argparse
import dataclasses
import importlib
import inspect
import os
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import bpy

import gonio
from gonio import cli
from gonio.addon.nodes import registry
from gonio.addon.ui.properties import OWNERS
from gonio.engine.film import PASSES

LIST = Path(__file__).parents[1] / "tests" / "compatibility" / "public_names.txt"


def parameters(name: str, function: Any) -> Iterator[str]:
    """With a position only where a caller can rely on it."""
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(parameter.kind.name)
        place = "" if stars or parameter.kind == parameter.KEYWORD_ONLY else f" at {position}"
        need = "" if stars or parameter.default is not parameter.empty else ", required"
        if parameter.name != "self":
            yield f"{name}({stars or parameter.name}){place}{need}"


def members(name: str, value: Any) -> Iterator[str]:
    yield name
    if inspect.isfunction(value):
        yield from parameters(name, value)
    elif inspect.ismodule(value):
        for key, member in vars(value).items():
            if getattr(member, "__module__", None) == value.__name__ and not key.startswith("_"):
                yield f"{name}.{key}"
    elif isinstance(value, type) and issubclass(value, Enum):
        yield from (f"{name}.{key} = {member.value}" for key, member in value.__members__.items())
    elif isinstance(value, type):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        for key in {*vars(value), *inspect.get_annotations(value), *fields}:
            if not key.startswith("_"):
                member = vars(value).get(key)
                yield from members(f"{name}.{key}", member if inspect.isfunction(member) else None)


def python_api() -> Iterator[str]:
    yield from (f"gonio.{function.__name__}" for function in (gonio.register, gonio.unregister))
    for path in Path(gonio.__file__).parent.glob("[a-z]*.py"):
        if path.name != "build.py":
            module = importlib.import_module(f"gonio.{path.stem}")
            for name in module.__all__:
                yield from members(f"{module.__name__}.{name}", getattr(module, name))


def command_line(parser: argparse.ArgumentParser) -> Iterator[str]:
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from command_line(command)
        else:
            for flag in action.option_strings or [action.dest.upper()]:
                yield f"{parser.prog} {flag}"
            for choice in action.choices or ():
                yield f"{parser.prog} {(action.option_strings or [action.dest.upper()])[-1]} {choice}"


def properties(name: str, struct: Any, with_defaults: bool = False) -> Iterator[str]:
    for prop in struct.properties:
        if prop.is_runtime and prop.identifier != "name":
            path, length = f"{name}.{prop.identifier}", getattr(prop, "array_length", 0)
            yield f"{path}: {prop.type}{f'[{length}]' if length else ''}"
            for item in getattr(prop, "enum_items", ()):
                yield f"{path} {item.identifier} = {item.value}"
            if with_defaults and hasattr(prop, "default"):  # files store only the settings that were touched
                values = prop.default_array if length else [prop.default]
                yield f"{path} defaults to {' '.join(f'{v:g}' if isinstance(v, float) else str(v) for v in values)}"


def nodes() -> Iterator[str]:
    group = bpy.data.node_groups.new("names", "ShaderNodeTree")
    for name in registry.classes:
        node = group.nodes.new(name)
        yield from properties(name, node.bl_rna)
        for side in ("inputs", "outputs"):
            for position, socket in enumerate(getattr(node, side)):
                yield f"{name}.{side}[{position}] {socket.name}: {socket.type}"
    bpy.data.node_groups.remove(group)


def blender_api() -> Iterator[str]:
    for owner, settings in OWNERS.items():
        yield from properties(f"{owner.__name__}.gonio", settings.bl_rna, with_defaults=True)
    operators: Any = bpy.ops
    for name in dir(operators.gonio):
        yield f"bpy.ops.gonio.{name}"
        yield from properties(f"bpy.ops.gonio.{name}", getattr(operators.gonio, name).get_rna_type())


def names() -> list[str]:
    kinds = {
        "blender": blender_api(),
        "command": command_line(cli.make_parser()),
        "node": nodes(),
        "pass": (f"{name}: {layout.channels}" for name, layout in PASSES.items()),
        "python": python_api(),
    }
    return sorted({f"{kind} {name}" for kind, found in kinds.items() for name in found})


if __name__ == "__main__":
    gonio.register()
    LIST.write_text("".join(f"{name}\n" for name in names()), "utf-8")
    gonio.unregister()
    os._exit(0)  # bpy 4.5 can hang for ever in a normal exit
