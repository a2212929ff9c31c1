"""Runs a user's Python file that declares a model."""

import builtins
import os
import re
import sys
import traceback
from hashlib import sha1
from pathlib import Path
from types import ModuleType
from typing import Any

from ..core.layout import layout
from ..shading.model import Model

PACKAGE = __name__.removesuffix(".engine.lab.own_model")
TAKEN = re.compile(r"Gonio(Formula|Measured)$|(Shader|Geometry|Compositor|Function|Texture)?Node")


def _import(name: str, scope: Any = None, local: Any = None, members: Any = (), level: int = 0) -> ModuleType:
    """In Blender the package has a longer name, and an extension may not claim a short one for everybody."""
    if level or name.partition(".")[0] != "gonio":
        return builtins.__import__(name, scope, local, members, level)
    module = builtins.__import__(PACKAGE + name.removeprefix("gonio"), scope, local, members)
    return module if members else sys.modules[PACKAGE]


def read_model(path: str | os.PathLike[str]) -> Model:
    """The file's `MODEL`. Whatever is wrong in the file raises ValueError, with the line if there is one."""
    file = Path(path).resolve()
    source = file.read_bytes()
    module = ModuleType(f"gonio_model_{sha1(bytes(file) + source).hexdigest()[:12]}")
    vars(module).update(__file__=str(file), __builtins__={**vars(builtins), "__import__": _import})
    sys.modules[module.__name__] = module  # by which its kernels are found, to be sent to the compiler
    try:
        exec(compile(source, file, "exec"), vars(module))
        return _checked(getattr(module, "MODEL", None))
    except Exception as error:
        del sys.modules[module.__name__]
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        line = f", line {frames[-1].lineno}" if frames else ""
        raise ValueError(f"cannot load {file}{line}: {type(error).__name__}: {error}") from error


def _checked(model: object) -> Model:
    if not isinstance(model, Model):
        raise TypeError("the file must set MODEL = Model(...)")
    if TAKEN.match(model.name):
        raise ValueError(f"the name {model.name} belongs to Gonio or to Blender")
    layout(model.parameters)  # raises for a field that kernels cannot hold
    return model
