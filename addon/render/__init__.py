"""The render engine. Only `engine.py` is imported at registration; the rest waits for the first render."""

import bpy

from . import lifetime
from .engine import GonioRenderEngine


def register() -> None:
    bpy.utils.register_class(GonioRenderEngine)
    lifetime.register()


def unregister() -> None:
    lifetime.unregister()
    bpy.utils.unregister_class(GonioRenderEngine)
