"""The layers of the source: who may import whom."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import gonio

ROOT = Path(gonio.__file__).parent
FILES = [*ROOT.glob("*.py"), *(file for part in ("addon", "cli", "engine") for file in (ROOT / part).rglob("*.py"))]
MODULES = {".".join(("gonio", *file.relative_to(ROOT).with_suffix("").parts)): file for file in FILES}


def imported(module):
    """Every module that it names in an import, inside functions too. A package is its `__init__`."""
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = ".".join(filter(None, [*module.split(".")[: -node.level], node.module]))
            for alias in node.names:
                places = f"{base}.{alias.name}", f"{base}.{alias.name}.__init__", f"{base}.__init__"
                yield next((place for place in places if place in MODULES), base)


GRAPH = {module: {*imported(module)} for module in MODULES}


def test_there_are_no_cycles():
    order = [*TopologicalSorter(GRAPH).static_order()]  # raises an error that names the cycle
    assert order.index("gonio.engine.film") < order.index("gonio.engine.session")


@pytest.mark.parametrize(
    ("layer", "forbidden"),
    [
        ("gonio.engine.", ("bpy", "mathutils", "gonio.addon", "gonio.cli")),
        ("gonio.addon.", ("gonio.cli", "dask", "distributed")),
        ("gonio.engine.core.", tuple(name for name in MODULES if not name.startswith("gonio.engine.core."))),
    ],
    ids=["engine", "addon", "core"],
)
def test_a_layer_imports_nothing_above_it(layer, forbidden):
    pairs = [(module, name) for module in GRAPH if module.startswith(layer) for name in GRAPH[module]]
    assert len(pairs) > 50 and not [pair for pair in pairs if pair[1].startswith(forbidden)]
