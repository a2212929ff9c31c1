"""The colour nodes, the Color Ramp and the curves."""

from typing import Any

from .....engine.shading.graph import Value, apply
from .....engine.shading.operations import colors, conversions, tables
from ..registry import translates
from ..signals import to_number
from ..view import NodeView
from ..working_space import working_space
from .converters import combine, separate

TO_RGB = {"HSV": colors.hsv_to_rgb, "HSL": colors.hsl_to_rgb}
FROM_RGB = {"HSV": colors.rgb_to_hsv, "HSL": colors.rgb_to_hsl}


@translates("ShaderNodeCombineColor", "ShaderNodeCombineHSV")
def combine_color(node: NodeView) -> Value:
    mode = getattr(node.data, "mode", "HSV")
    return combine(node) if mode == "RGB" else apply(TO_RGB[mode], combine(node))


@translates("ShaderNodeSeparateColor", "ShaderNodeSeparateHSV")
def separate_color(node: NodeView) -> tuple[Value, ...]:
    mode = getattr(node.data, "mode", "HSV")
    return separate(node) if mode == "RGB" else apply(conversions.split, apply(FROM_RGB[mode], node[0]))


@translates("ShaderNodeHueSaturation")
def hue_saturation(node: NodeView) -> Value:
    return apply(colors.shift_hsv, node["Color"], node["Hue"], node["Saturation"], node["Value"], node["Fac"])


@translates("ShaderNodeGamma")
def gamma(node: NodeView) -> Value:
    return apply(colors.gamma, node[0], node[1])


@translates("ShaderNodeInvert")
def invert(node: NodeView) -> Value:
    return apply(colors.invert, node["Color"], node["Fac"])


@translates("ShaderNodeBrightContrast")
def brightness_contrast(node: NodeView) -> Value:
    return apply(colors.brightness_contrast, node[0], node[1], node[2])


@translates("ShaderNodeRGBToBW")
def luminance(node: NodeView) -> Value:
    return to_number(node[0], "RGBA")


@translates("ShaderNodeBlackbody")
def blackbody(node: NodeView) -> Value:
    return apply(tables.blackbody, tables.blackbody_table(working_space()), node[0])


@translates("ShaderNodeWavelength")
def wavelength(node: NodeView) -> Value:
    return apply(tables.wavelength, tables.wavelength_table(working_space()), node[0])


@translates("ShaderNodeValToRGB")
def color_ramp(node: NodeView) -> tuple[Value, Value]:
    ramp = node.data.color_ramp
    rows = tables.table([*map(ramp.evaluate, tables.PLACES.tolist())])
    return apply(tables.ramp, rows, node[0], ramp.interpolation != "CONSTANT")


def _sampled(mapping: Any, start: float, width: float) -> list[list[float]]:
    """Each channel's curve at even steps. A fourth curve, for all channels, is applied first."""
    evaluate, curves = mapping.evaluate, mapping.curves[:]
    places = (start + tables.PLACES * width).tolist()
    if len(curves) == 4:
        places = [evaluate(curves[3], place) for place in places]
    return [[evaluate(curve, place) for curve in curves[:3]] for place in places]


@translates("ShaderNodeFloatCurve", "ShaderNodeRGBCurve", "ShaderNodeVectorCurve")
def curves(node: NodeView) -> Value:
    mapping = node.data.mapping
    places = [point.location.x for curve in mapping.curves for point in curve.points]
    start, width = min(places), max(max(places) - min(places), 1e-6)
    rows = tables.table(_sampled(mapping, start, width))
    operation = tables.curve if len(mapping.curves) == 1 else tables.curves
    return apply(operation, rows, node[1], node[0], start, 1 / width, mapping.extend == "EXTRAPOLATED")
