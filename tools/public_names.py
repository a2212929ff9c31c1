"""Writes tests/compatibility/public_names.txt: what users' files and scripts rely on. It needs `gonio` and bpy 4.5."""

import argparse
import dataclasses
import inspect
import os
import re
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import bpy

import gonio
from gonio import cli, lab, model
from gonio.addon.lab.properties import LabSettings
from gonio.addon.nodes import registry
from gonio.addon.ui.properties import OWNERS
from gonio.engine.film import PASSES

DOCS = Path(__file__).parents[1] / "docs"
LIST = Path(__file__).parents[1] / "tests" / "compatibility" / "public_names.txt"


def parameters(name: str, function: Any) -> Iterator[str]:
    """With a position only where a caller can rely on it."""
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(parameter.kind.name)
        place = "" if stars or parameter.kind == parameter.KEYWORD_ONLY else f" at {position}"
        need = "" if stars or parameter.default is not parameter.empty else ", required"
        if parameter.name != "self":
            yield f"{name}({stars or parameter.name}){place}{need}"


def documented(page: str) -> dict[str, set[str]]:
    """For each name that leads a row of one of the page's tables, the names that the row sets in code."""
    rows: dict[str, set[str]] = {}
    for line in (DOCS / page).read_text("utf-8").splitlines():
        if line.startswith("| `"):
            lead, _, rest = line[1:].partition("|")
            for name in re.findall(r"`(\w+)", lead):
                rows.setdefault(name, set()).update(re.findall(r"`\.?(\w+)", rest))
    return rows


def members(name: str, value: Any, wanted: set[str], seen: tuple[Any, ...] = ()) -> Iterator[str]:
    """A thing, and those of its members and of its results' members that are `wanted`."""
    yield name
    if inspect.isfunction(value):
        yield from parameters(name, value)
        yield from _of_type(f"{name}()", inspect.get_annotations(value).get("return"), wanted, seen)
    elif inspect.ismodule(value):
        for key in wanted & vars(value).keys():
            if getattr(vars(value)[key], "__module__", value.__name__) == value.__name__:
                yield from members(f"{name}.{key}", vars(value)[key], set())
    elif isinstance(value, type):
        yield from _of_type(name, value, wanted, seen)
        if dataclasses.is_dataclass(value):
            yield from (line for line in parameters(name, value) if re.findall(r"\((\w+)", line)[0] in wanted)


def _of_type(name: str, kind: Any, wanted: set[str], seen: tuple[Any, ...]) -> Iterator[str]:
    if not (isinstance(kind, type) and kind.__module__.startswith("gonio.")) or kind in seen:
        return
    if issubclass(kind, Enum):
        yield from (f"{name}.{key} = {kind[key].value}" for key in wanted & kind.__members__.keys())
        return
    fields = inspect.get_annotations(kind)
    for key in wanted & {*vars(kind), *fields}:
        method = vars(kind).get(key)
        yield from members(f"{name}.{key}", method if inspect.isfunction(method) else None, wanted, (*seen, kind))
        yield from _of_type(f"{name}.{key}", fields.get(key), wanted, (*seen, kind))


def python_api() -> Iterator[str]:
    """Only what the manual names is public."""
    for function in (gonio.register, gonio.unregister, gonio.load_model):
        yield from members(f"gonio.{function.__name__}", function, set())
    for module, page in ((lab, "lab.md"), (model, "own-models.md")):
        rows = documented(page)
        for name in module.__all__:
            if name not in rows:
                raise LookupError(f"no table in docs/{page} has a row for {module.__name__}.{name}")
            yield from members(f"{module.__name__}.{name}", getattr(module, name), rows[name])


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
    yield from properties("WindowManager.gonio_lab", LabSettings.bl_rna)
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
