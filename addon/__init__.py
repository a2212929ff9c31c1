"""Everything that knows Blender."""

import importlib
import importlib.util

from . import render, ui

PARTS = [ui, render]
if (spec := importlib.util.find_spec(".nodes", __package__)) and spec.origin:
    PARTS.append(importlib.import_module(".nodes", __package__))

_registered: list = []


def register() -> None:
    """Does nothing if Gonio is registered already."""
    for part in PARTS:
        if part not in _registered:
            part.register()
            _registered.append(part)


def unregister() -> None:
    while _registered:
        _registered.pop().unregister()
