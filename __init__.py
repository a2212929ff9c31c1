"""Gonio, a Blender render engine with every textbook reflection model.

Importing this package loads neither bpy nor numba.
"""


def register() -> None:
    """Adds the engine `GONIO`, its nodes and its panels to Blender."""
    from . import addon

    addon.register()


def unregister() -> None:
    from . import addon

    addon.unregister()
