"""The shader nodes that combine other shaders or scatter nothing."""

from .....engine.shading import effects
from .....engine.shading.graph import Add, Mix, Shader
from ..registry import translates
from ..view import NodeView


@translates("ShaderNodeMixShader")
def mix_shader(node: NodeView) -> Shader:
    return Mix(node[0], node[1], node[2])


@translates("ShaderNodeAddShader")
def add_shader(node: NodeView) -> Shader:
    return Add(node[0], node[1])


@translates("ShaderNodeEmission", "ShaderNodeBackground")
def emission(node: NodeView) -> Shader:
    return effects.emission(node["Color"], node["Strength"])


@translates("ShaderNodeBsdfTransparent")
def transparent(node: NodeView) -> Shader:
    return effects.transparent(node["Color"])


@translates("ShaderNodeHoldout")
def holdout(node: NodeView) -> Shader:
    return effects.holdout()
