"""Blender's volume and subsurface nodes."""

from typing import Any

import bpy

from .....engine.bsdfs.blender import subsurface
from .....engine.bsdfs.blender.subsurface import Method
from .....engine.media import shaders
from .....engine.shading.closures import closure
from .....engine.shading.effects import emission
from .....engine.shading.graph import Add, AttributeName, Shader, Value, apply
from .....engine.shading.operations import inputs, tables
from ..registry import translates
from ..view import NodeView
from ..working_space import working_space

STAND_IN_ANISOTROPY = 0.9  # water droplets and the particles in sea water scatter far forward


def _phase(node: NodeView) -> tuple[Value, Value]:
    """Draine's g and α."""
    match getattr(node.data, "phase", "HENYEY_GREENSTEIN"):
        case "HENYEY_GREENSTEIN":
            return node["Anisotropy"], 0.0
        case "DRAINE":
            return node["Anisotropy"], node["Alpha"]
        case "RAYLEIGH":
            return 0.0, 1.0
    node.warn("This phase function is not supported; Henyey-Greenstein stands in for it")
    return STAND_IN_ANISOTROPY, 0.0


def _in_volume(node: NodeView, shader: Shader) -> Shader:
    return shader if node.part == "Volume" else None


@translates("ShaderNodeVolumeAbsorption")
def absorption(node: NodeView) -> Shader:
    return _in_volume(node, shaders.medium(apply(shaders.absorbed, node["Color"], node["Density"])))


@translates("ShaderNodeVolumeScatter")
def scatter(node: NodeView) -> Shader:
    return _in_volume(
        node, shaders.medium(0.0, apply(shaders.scattered, node["Color"], node["Density"]), *_phase(node))
    )


@translates("ShaderNodeVolumeCoefficients")
def coefficients(node: NodeView) -> Shader:
    medium = shaders.medium(node["Absorption Coefficients"], node["Scatter Coefficients"], *_phase(node))
    return _in_volume(node, Add(medium, emission(node["Emission Coefficients"])))


def _voxel(node: NodeView, socket: str) -> Value:
    name = node.data.inputs[socket].default_value
    return apply(shaders.voxel_or_one, AttributeName(f"geometry:{name}")) if name else 1.0


@translates("ShaderNodeVolumePrincipled")
def principled_volume(node: NodeView) -> Shader:
    density, tint = _voxel(node, "Density Attribute"), _voxel(node, "Color Attribute")
    absorbed, scattered = apply(shaders.smoke, node["Color"], node["Absorption Color"], node["Density"], density, tint)
    glow = emission(node["Emission Color"], node["Emission Strength"])
    if node["Blackbody Intensity"] != 0:
        temperature = node["Temperature"], _voxel(node, "Temperature Attribute")
        kelvins, tint = apply(shaders.heat, *temperature, node["Blackbody Intensity"], node["Blackbody Tint"])
        color = apply(tables.blackbody, tables.blackbody_table(working_space()), kelvins)
        glow = Add(glow, emission(apply(shaders.tinted, color, tint)))
    return _in_volume(node, Add(shaders.medium(absorbed, scattered, node["Anisotropy"]), glow))


@translates("ShaderNodeVolumeInfo")
def volume_info(node: NodeView) -> dict[str, Value]:
    names = ("Density", "Flame", "Temperature")
    numbers = {name: inputs.number(f"geometry:{name.lower()}") for name in names}
    return {"Color": inputs.attribute("geometry:color"), **numbers}


def random_walk(node: NodeView, method: str, **values: Any) -> Shader:
    if method == "BURLEY":
        node.warn("Christensen-Burley subsurface scattering is rendered as a random walk")
    is_new = method == "RANDOM_WALK" and bpy.app.version >= (5, 2)
    kind = Method.SKIN if method == "RANDOM_WALK_SKIN" else Method.MEAN_FREE_PATH if is_new else Method.FITTED
    return closure(subsurface.MODEL, normal=node["Normal"], method=kind, **values)


@translates("ShaderNodeSubsurfaceScattering")
def subsurface_scattering(node: NodeView) -> Shader:
    values = {name.lower(): node[name] for name in ("Color", "Radius", "Scale", "IOR", "Anisotropy")}
    return random_walk(node, node.data.falloff, alpha=node.get("Roughness", 1.0), **values)


def principled_subsurface(node: NodeView) -> Shader:
    if node["Subsurface Weight"] == 0:
        return None
    method = node.data.subsurface_method
    return random_walk(
        node,
        method,
        color=node["Base Color"],
        ior=node["Subsurface IOR" if method == "RANDOM_WALK_SKIN" else "IOR"],
        alpha=apply(subsurface.alpha_of, node["Roughness"]),
        **{name.lower(): node[f"Subsurface {name}"] for name in ("Radius", "Scale", "Anisotropy")},
    )
