"""The compile cache follows edits, survives damage and is shared between package names."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import gonio
from gonio.engine.core import cache
from gonio.engine.core.fingerprint import fingerprint
from gonio.engine.core.language import Struct, generate

PROGRAM = """
import importlib, importlib.util, sys
name, root = sys.argv[1:]
spec = importlib.util.spec_from_file_location(name, root + "/__init__.py", submodule_search_locations=[root])
sys.modules[name] = importlib.util.module_from_spec(spec)
memory = importlib.import_module(f"{name}.engine.core.memory")
language, workers = (sys.modules[f"{name}.engine.core.{module}"] for module in ("language", "workers"))
submit, compiles = workers.submit, []
workers.submit = lambda *job: compiles.append(job) or submit(*job)
callee = language.generate(sys.stdin.read())
caller = language.generate("def caller(x: float) -> float:\\n    return callee(x) + 1", callee=callee)
print(memory.compiled(caller)(10), len(compiles), "numba" in sys.modules)
"""


def start(folder, factor=2, package="gonio", **environment):
    process = subprocess.Popen(
        [sys.executable, "-c", PROGRAM, package, str(Path(gonio.__file__).parent)],
        env={**os.environ, "GONIO_CACHE_DIR": str(folder), **environment},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    process.stdin.write(f"def callee(x: float) -> float:\n    return x * {factor}")
    process.stdin.close()
    return process


def outcome(process):
    """The result, the number of kernels compiled, and whether the rendering process imported numba."""
    with process:
        return process.stdout.read().split()


def test_a_shared_cache_is_reused_renewed_and_repaired(tmp_path):
    together = [start(tmp_path), start(tmp_path)]
    assert [outcome(process)[0] for process in together] == ["21.0", "21.0"]
    assert outcome(start(tmp_path, package="another_name")) == ["21.0", "0", "False"]
    (unit,) = tmp_path.iterdir()
    unit.write_bytes(unit.read_bytes()[:-40] + bytes(40))
    assert outcome(start(tmp_path)) == ["21.0", "1", "False"]
    assert outcome(start(tmp_path, factor=3)) == ["31.0", "1", "False"]
    assert outcome(start(tmp_path, NUMBA_CPU_NAME="generic")) == ["21.0", "1", "False"]


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert outcome(start(tmp_path / "file" / "cache"))[:2] == ["21.0", "1"]


def reader(fields="a: float\n    b: float", constant=1.0, body="return item.b * SCALE"):
    names = {"Struct": Struct}
    exec(f"class Item(Struct):\n    {fields}", names)
    return generate(f"def read(item: Item) -> float:\n    {body}", Item=names["Item"], SCALE=constant)


@pytest.mark.parametrize(
    "change",
    [
        {"fields": "b: float\n    a: float"},
        {"fields": "a: float\n    b: int"},
        {"constant": 2.0},
        {"body": "return item.a * SCALE"},
    ],
)
def test_whatever_changes_the_code_changes_the_key(change):
    assert fingerprint(reader(**change)) != fingerprint(reader())


def test_comments_and_unread_fields_do_not_change_the_key():
    assert cache.unit_name(
        reader(fields="c: int\n    b: float", body="# why\n    return item.b * SCALE")
    ) == cache.unit_name(reader())
