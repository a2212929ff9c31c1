"""Shows those of Blender's own panels that are right for Gonio."""

from typing import Any

import bpy

from .layout import ENGINE

# Those that Blender offers to no outside engine by default.
ALSO = {
    "DATA_PT_camera_dof",
    "DATA_PT_camera_dof_aperture",
    "EEVEE_MATERIAL_PT_context_material",
    "MATERIAL_PT_preview",
}
# Those that Gonio replaces, or whose settings it does not read.
NOT = {"DATA_PT_light", "DATA_PT_spot", "NODE_DATA_PT_light", "OBJECT_PT_shading"}


def panels() -> list[Any]:
    return [
        panel
        for panel in bpy.types.Panel.__subclasses__()
        if panel.__name__ in ALSO or "BLENDER_RENDER" in getattr(panel, "COMPAT_ENGINES", ())
        if panel.__name__ not in NOT
    ]


def register() -> None:
    for panel in panels():
        panel.COMPAT_ENGINES.add(ENGINE)


def unregister() -> None:
    for panel in panels():
        panel.COMPAT_ENGINES.discard(ENGINE)
