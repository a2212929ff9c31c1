"""The Sky texture."""

import math

import bpy

from .....engine.shading.graph import Value, apply
from .....engine.shading.textures import sky
from .....engine.shading.textures.atmosphere import MultipleScattering, SingleScattering
from .....engine.shading.textures.preetham import preetham
from ..registry import translates
from ..texture_space import own_mapping, texture_place
from ..view import NodeView
from ..working_space import working_space

HOSEK_WILKIE_BRIGHTNESS = 0.175  # of Preetham's, on average over the sky


@translates("ShaderNodeTexSky")
def sky_texture(node: NodeView) -> Value:
    data, direction = node.data, texture_place(node)
    if data.sky_type in ("PREETHAM", "HOSEK_WILKIE"):
        brightness = 1.0 if data.sky_type == "PREETHAM" else HOSEK_WILKIE_BRIGHTNESS
        if data.sky_type == "HOSEK_WILKIE":
            node.warn("The Hosek/Wilkie sky is not supported: Preetham's, dimmed to match, stands in for it")
        return preetham(direction, data.sun_direction[:], data.turbidity, working_space(), brightness)
    aerosol = data.aerosol_density if hasattr(data, "aerosol_density") else data.dust_density
    air = data.altitude / 1000, data.air_density, aerosol, data.ozone_density
    sun = data.sun_elevation, data.sun_rotation, data.sun_size, data.sun_intensity * data.sun_disc
    if not all(map(math.isfinite, air + sun)):
        node.warn("A setting of the sky is not a finite number, so the sky is black")
        return 0.0, 0.0, 0.0
    atmosphere = MultipleScattering(*air) if data.sky_type == "MULTIPLE_SCATTERING" else SingleScattering(*air)
    is_upright = not node.linked("Vector") and own_mapping(node) is None
    baked = sky.bake(atmosphere, working_space(), *sun, horizon_dips=bpy.app.version >= (5, 0), is_upright=is_upright)
    return apply(sky.physical_sky, baked, direction)
