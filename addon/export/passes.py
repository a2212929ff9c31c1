"""The render passes that a view layer asks for."""

from typing import Any

import bpy

# Each with the view layer's switch, and its name before Blender 5.0.
BLENDER_PASSES = {
    "Depth": ("use_pass_z", "Depth"),
    "Mist": ("use_pass_mist", "Mist"),
    "Position": ("use_pass_position", "Position"),
    "Normal": ("use_pass_normal", "Normal"),
    "UV": ("use_pass_uv", "UV"),
    "Object Index": ("use_pass_object_index", "IndexOB"),
    "Material Index": ("use_pass_material_index", "IndexMA"),
    "Diffuse Direct": ("use_pass_diffuse_direct", "DiffDir"),
    "Diffuse Indirect": ("use_pass_diffuse_indirect", "DiffInd"),
    "Diffuse Color": ("use_pass_diffuse_color", "DiffCol"),
    "Glossy Direct": ("use_pass_glossy_direct", "GlossDir"),
    "Glossy Indirect": ("use_pass_glossy_indirect", "GlossInd"),
    "Glossy Color": ("use_pass_glossy_color", "GlossCol"),
    "Transmission Direct": ("use_pass_transmission_direct", "TransDir"),
    "Transmission Indirect": ("use_pass_transmission_indirect", "TransInd"),
    "Transmission Color": ("use_pass_transmission_color", "TransCol"),
    "Emission": ("use_pass_emit", "Emit"),
    "Environment": ("use_pass_environment", "Env"),
}
# Blender keeps these switches under Cycles.
CYCLES_PASSES = {
    "Volume Direct": ("use_pass_volume_direct", "VolumeDir"),
    "Volume Indirect": ("use_pass_volume_indirect", "VolumeInd"),
    "Denoising Albedo": ("denoising_store_passes", "Denoising Albedo"),
    "Denoising Normal": ("denoising_store_passes", "Denoising Normal"),
}
GONIO_PASSES = {"Ambient": "use_pass_ambient", "Irradiance": "use_pass_irradiance", "Luminance": "use_pass_luminance"}


def enabled_passes(view_layer: Any) -> dict[str, str]:
    """The engine's name of each pass besides Combined, with this Blender's name for it."""
    spelled_out = bpy.app.version >= (5, 0)
    return {
        name: name if spelled_out else short_name
        for owner, passes in ((view_layer, BLENDER_PASSES), (getattr(view_layer, "cycles", None), CYCLES_PASSES))
        for name, (switch, short_name) in passes.items()
        if getattr(owner, switch, False)
    } | {name: name for name, switch in GONIO_PASSES.items() if getattr(view_layer.gonio, switch)}
