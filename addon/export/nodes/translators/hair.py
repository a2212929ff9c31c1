"""Blender's two hair nodes."""

from .....engine.bsdfs.blender import hair, principled_hair
from .....engine.bsdfs.blender.principled_hair import absorption_for_color, absorption_for_pigment, vary
from .....engine.shading.closures import closure
from .....engine.shading.graph import Shader, Value, apply
from .....engine.shading.operations import conversions, inputs
from ..registry import translates
from ..view import NodeView


@translates("ShaderNodeBsdfHair")
def hair_bsdf(node: NodeView) -> Shader:
    settings = {"color": node["Color"], "along": node["RoughnessU"], "around": node["RoughnessV"]}
    tangent = node["Tangent"] if node.linked("Tangent") else None
    return closure(hair.MODELS[node.data.component], tangent=tangent, offset=node["Offset"], **settings)


@translates("ShaderNodeBsdfHairPrincipled")
def principled_hair_bsdf(node: NodeView) -> Shader:
    def varied(name: str, amount: str) -> Value:
        if node[amount] == 0:
            return node[name]
        random = node["Random"] if node.linked("Random") else inputs.number("random")
        return apply(vary, node[name], random, node[amount])

    roughness = varied("Roughness", "Random Roughness")
    if node.data.model == "CHIANG":
        shape = {"radial_roughness": varied("Radial Roughness", "Random Roughness"), "coat": node["Coat"]}
    else:
        node.warn("The Huang hair model is approximated by Chiang's")
        strengths = apply(conversions.join, node["R lobe"], node["TT lobe"], node["TRT lobe"])
        shape = {"radial_roughness": roughness, "strengths": strengths}

    absorption = node["Absorption Coefficient"]
    if node.data.parametrization == "COLOR":
        absorption = apply(absorption_for_color, node["Color"], shape["radial_roughness"])
    elif node.data.parametrization == "MELANIN":
        pigment = varied("Melanin", "Random Color"), node["Melanin Redness"], node["Tint"]
        absorption = apply(absorption_for_pigment, *pigment, shape["radial_roughness"])
    settings = {"absorption": absorption, "roughness": roughness, "ior": node["IOR"], "tilt": node["Offset"]}
    return closure(principled_hair.MODEL, **settings, **shape)
