"""The Image and Environment textures."""

from typing import Any

from .....engine.shading.graph import Value, apply
from .....engine.shading.operations import inputs
from .....engine.shading.textures import image, projections
from .....engine.shading.textures.raster import Extension, Interpolation
from ..registry import translates
from ..texture_space import texture_place
from ..view import NodeView

PROJECTIONS = {
    "SPHERE": projections.on_sphere,
    "TUBE": projections.on_tube,
    "EQUIRECTANGULAR": projections.equirectangular,
    "MIRROR_BALL": projections.mirror_ball,
}


def _sample(node: NodeView, place: Value, **options: Any) -> tuple[Value, Value]:
    data = node.data
    if data.image is None:
        node.warn("No image is chosen, so the texture is magenta")
        return image.MAGENTA, 1.0
    texture = node.context.images.get(data.image, data.image_user, node.context.depsgraph, node.warn)
    if texture is None:
        return image.MAGENTA, 1.0
    if data.projection in PROJECTIONS:
        place = apply(PROJECTIONS[data.projection], place)
    interpolation = Interpolation.__members__.get(data.interpolation.upper(), Interpolation.CUBIC)  # Smart is cubic
    return image.sample(texture, place, interpolation, **options)


@translates("ShaderNodeTexImage")
def image_texture(node: NodeView) -> Any:
    data = node.data
    return _sample(
        node,
        texture_place(node, inputs.uv("", node.owner)),
        extension=Extension[data.extension],
        uses_alpha=data.outputs["Alpha"].is_linked,
        box=apply(image.box_weights, inputs.Owner[node.owner], data.projection_blend)
        if data.projection == "BOX"
        else None,
    )


@translates("ShaderNodeTexEnvironment")
def environment_texture(node: NodeView) -> Any:
    return _sample(node, texture_place(node, node.target.position))[0]
