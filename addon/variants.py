"""What differs between versions and builds of Blender, for all parts of the add-on."""

import importlib
from typing import Any

import bpy


def uses_nodes(block: Any) -> bool:
    """Of a material, a world or a light. Blender 5.0 dropped the switch."""
    return block.node_tree is not None and (bpy.app.version >= (5, 0) or block.use_nodes)


def bundled_module(*names: str) -> Any:
    """The first of these modules that this build ships, or None."""
    for prepare in (None, getattr(bpy.utils, "expose_bundled_modules", None)):
        if prepare:
            prepare()
        for name in names:
            try:
                return importlib.import_module(name)
            except ImportError:
                continue
    return None
