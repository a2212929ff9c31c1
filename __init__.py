"""Gonio, a Blender render engine with every textbook reflection model.

Importing this package loads neither bpy nor numba.
"""

import sys
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .engine.shading.model import Model


def register() -> None:
    """Adds the engine `GONIO`, its nodes and its panels to Blender."""
    from . import addon

    addon.register()


def unregister() -> None:
    from . import addon

    addon.unregister()


def load_model(path: str | PathLike[str]) -> "Model":
    """Runs a Python file that sets `MODEL`, and adds that model. Its node exists whenever Gonio is registered."""
    from .engine.bsdfs import catalogue
    from .engine.lab.own_model import read_model

    model = read_model(path)
    nodes = sys.modules.get(f"{__name__}.addon.nodes")
    if nodes and nodes.registry.classes:
        nodes.registry.add_model(model)
        nodes.refresh_all()
    else:
        catalogue.add(model)
    return model
