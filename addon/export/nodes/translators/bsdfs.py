"""Blender's BSDF nodes."""

from dataclasses import fields
from typing import Any

import bpy

from .....engine.bsdfs.blender import anisotropy, glass, glossy, metallic, sheen, toon
from .....engine.bsdfs.blender.diffuse import diffuse
from .....engine.bsdfs.blender.principled import Principled, is_off, is_sharp
from .....engine.bsdfs.blender.reflectances import faded_film_ior
from .....engine.core.language import Kernel
from .....engine.shading.closures import closure
from .....engine.shading.graph import Shader, Value, apply
from .....engine.shading.normals import bent_normal
from .....engine.shading.operations import inputs, tangents
from .....engine.shading.records import Event
from ..registry import translates
from ..view import NodeView
from .volumes import principled_subsurface

FILM_FADE = 1.0 if bpy.app.version >= (5, 0) else 30.0  # the nanometres over which Cycles lets a film appear


def _facets(node: NodeView) -> dict[str, Any]:
    compensated = node.data.distribution == "MULTI_GGX"
    return {"normal": node["Normal"], "roughness": node["Roughness"], "multiple_scattering": compensated}


def _grain(node: NodeView, to_aspect: Kernel, strength: str = "Anisotropy", turns: str = "Rotation") -> dict[str, Any]:
    if node[strength] == 0:
        return anisotropy.ISOTROPIC
    tangent = node["Tangent"]
    if not node.linked("Tangent"):
        tangent = apply(tangents.default_tangent, inputs.generated(node.owner), inputs.shading_normal())
    return anisotropy.grain(apply(to_aspect, node[strength]), tangent, node["Normal"], node[turns])


def _film(node: NodeView) -> dict[str, Value]:
    if is_off(thickness := node.get("Thin Film Thickness", 0.0)):
        return {}
    return {"film_thickness": thickness, "film_ior": apply(faded_film_ior, node["Thin Film IOR"], thickness, FILM_FADE)}


@translates("ShaderNodeBsdfDiffuse")
def diffuse_bsdf(node: NodeView) -> Shader:
    return diffuse(node["Color"], node["Roughness"], node["Normal"], multiple_scattering=bpy.app.version >= (4, 3))


@translates("ShaderNodeBsdfTranslucent")
def translucent_bsdf(node: NodeView) -> Shader:
    normal = apply(bent_normal, node["Normal"]) if node.linked("Normal") else node["Normal"]
    return diffuse(node["Color"], 0.0, normal, Event.TRANSMISSION)


@translates("ShaderNodeBsdfAnisotropic", "ShaderNodeBsdfGlossy")
def glossy_bsdf(node: NodeView) -> Shader:
    model = glossy.MODELS[node.data.distribution.removeprefix("MULTI_")]
    return closure(model, color=node["Color"], **_facets(node), **_grain(node, anisotropy.glossy_aspect))


@translates("ShaderNodeBsdfMetallic")
def metallic_bsdf(node: NodeView) -> Shader:
    is_physical, film = node.data.fresnel_type == "PHYSICAL_CONDUCTOR", _film(node)
    if is_physical:
        colors = {"eta": node["IOR"], "k": node["Extinction"]}
    else:
        colors = {"base_color": node["Base Color"], "edge_tint": node["Edge Tint"]}
    model = metallic.model(is_physical, bool(film), node.data.distribution == "BECKMANN")
    return closure(model, **colors, **film, **_facets(node), **_grain(node, anisotropy.disney_aspect))


@translates("ShaderNodeBsdfGlass")
def glass_bsdf(node: NodeView) -> Shader:
    film, color = _film(node), node["Color"]
    reflectance = glass.filmed if film else glass.bare
    model = glass.model(reflectance, node.data.distribution == "BECKMANN", is_sharp(node["Roughness"]))
    return closure(model, ior=node["IOR"], reflection_color=color, transmission_color=color, **film, **_facets(node))


@translates("ShaderNodeBsdfRefraction")
def refraction_bsdf(node: NodeView) -> Shader:
    model = glass.model(glass.only_total, node.data.distribution == "BECKMANN", is_sharp(node["Roughness"]))
    return closure(model, ior=node["IOR"], reflection_color=0.0, transmission_color=node["Color"], **_facets(node))


@translates("ShaderNodeBsdfSheen")
def sheen_bsdf(node: NodeView) -> Shader:
    model = sheen.MICROFIBER if node.data.distribution == "MICROFIBER" else sheen.VELVET
    return closure(model, node["Normal"], color=node["Color"], roughness=node["Roughness"])


@translates("ShaderNodeBsdfToon")
def toon_bsdf(node: NodeView) -> Shader:
    model = toon.MODELS[node.data.component]
    return closure(model, node["Normal"], color=node["Color"], size=node["Size"], smooth=node["Smooth"])


@translates("ShaderNodeBsdfPrincipled")
def principled_bsdf(node: NodeView) -> Shader:
    sockets = {socket.name.lower().replace(" ", "_"): socket.identifier for socket in node.data.inputs}
    return Principled(
        **{field.name: node[sockets[field.name]] for field in fields(Principled) if field.name in sockets},
        multiple_scattering=node.data.distribution == "MULTI_GGX",
        grain=_grain(node, anisotropy.disney_aspect, "Anisotropic", "Anisotropic Rotation"),
        film=_film(node),
        subsurface=principled_subsurface(node),
        film_covers_metal=bpy.app.version >= (5, 0),
    ).shader()
