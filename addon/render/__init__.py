"""The render engine. The modules that import the renderer wait for the first render."""

import bpy

from . import lifetime
from .engine import GonioRenderEngine


def register() -> None:
    bpy.utils.register_class(GonioRenderEngine)
    lifetime.register()


def unregister() -> None:
    lifetime.unregister()
    bpy.utils.unregister_class(GonioRenderEngine)
