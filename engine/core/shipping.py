"""Sends a kernel to a compiler process, where the package may have another name."""

import importlib
import importlib.util
import io
import marshal
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from types import CellType, FunctionType, ModuleType
from typing import Any

from .language import Kernel, generate, is_kernel
from .layout import hints

PACKAGE = __name__.removesuffix(".engine.core.shipping")
ROOT = Path(__file__).parents[2]


def _module(name: str, path: str | None) -> ModuleType:
    if name.startswith("."):
        return importlib.import_module(name, PACKAGE)
    key = f"gonio_external_{Path(path or name).stat().st_mtime_ns}_{name.replace('.', '_')}"
    if key not in sys.modules:
        spec = importlib.util.spec_from_file_location(key, path)
        if not spec or not spec.loader:
            raise ImportError(name)
        sys.modules[key] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[key])
    return sys.modules[key]


def _home(value: Any) -> tuple[str, str | None]:
    name = value.__module__
    if name.startswith(f"{PACKAGE}."):
        return name.removeprefix(PACKAGE), None
    path = getattr(sys.modules.get(name), "__file__", None)
    if name == "__main__" or not path:
        raise pickle.PicklingError(f"{value.__qualname__} is not in an importable file")
    return name, path


def _named(home: tuple[str, str | None], name: str) -> object:
    return getattr(_module(*home), name)


def _generated(source: str, names: dict[str, object], marks: frozenset[str]) -> Kernel:
    function = generate(source, **names)
    vars(function)["kernel_marks"] = marks
    return function


def _nested(home: tuple[str, str | None], code: bytes, cells: list[object], details: tuple[Any, Any, Any]) -> Kernel:
    function = FunctionType(marshal.loads(code), vars(_module(*home)), closure=tuple(map(CellType, cells)))
    function.__annotations__, function.__defaults__, vars(function)["kernel_marks"] = details
    return function


BUILDERS: dict[str, Callable[..., object]] = {"named": _named, "generated": _generated, "nested": _nested}


class _Packer(pickle.Pickler):
    def persistent_id(self, value: Any) -> object:
        if hasattr(value, "generated_from"):
            return "generated", *value.generated_from, value.kernel_marks
        if is_kernel(value) and "<locals>" in value.__qualname__:
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            details = (hints(value), value.__defaults__, value.kernel_marks)
            return "nested", _home(value), marshal.dumps(value.__code__), cells, details
        if isinstance(value, FunctionType | type):
            top = value.__module__.partition(".")[0]
            if top == "__main__" or top not in (*sys.stdlib_module_names, "numpy"):
                return "named", _home(value), value.__qualname__
        return None


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, recipe: Any) -> object:
        return BUILDERS[recipe[0]](*recipe[1:])


def pack(function: Kernel) -> bytes:
    stream = io.BytesIO()
    _Packer(stream).dump(function)
    return stream.getvalue()


def unpack(packed: bytes) -> Kernel:
    function: Kernel = _Unpacker(io.BytesIO(packed)).load()
    return function
