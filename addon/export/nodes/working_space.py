"""The linear RGB space that the open file's colours are in."""

import bpy

from ....engine.core.colorimetry import ACESCG, REC709, REC2020, RgbSpace

SPACES = {"lin_rec2020_scene": REC2020, "lin_ap1_scene": ACESCG}


def working_space() -> RgbSpace:
    """Before Blender 5 it is always Rec. 709."""
    return SPACES.get(getattr(getattr(bpy.data, "colorspace", None), "working_space_interop_id", ""), REC709)
