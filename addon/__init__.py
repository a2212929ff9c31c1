"""Everything that knows Blender."""

from types import ModuleType

from . import lab, nodes, own_models, render, ui, versions

PARTS = (ui, versions, render, nodes, own_models, lab)

_registered: list[ModuleType] = []


def register() -> None:
    """Does nothing if Gonio is registered already."""
    for part in PARTS:
        if part not in _registered:
            part.register()
            _registered.append(part)


def unregister() -> None:
    while _registered:
        _registered.pop().unregister()
