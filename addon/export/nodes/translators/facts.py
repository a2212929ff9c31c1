"""The input nodes that tell about the surface, the object, the camera and the ray."""

from typing import Any

from .....engine.geometry.records import RayKind
from .....engine.shading.graph import NO_DIRECTION, AttributeName, Value, apply
from .....engine.shading.operations import arithmetic, facts, inputs, raycasts, spaces, tangents, vectors
from .....engine.shading.operations.inputs import Owner
from .....engine.shading.records import Event
from ..registry import translates
from ..view import NodeView

MOST_RAYS = 128


@translates("ShaderNodeNewGeometry")
def geometry(node: NodeView) -> dict[str, Value]:
    return {
        "Position": node.target.position,
        "Normal": node.normal(),
        "Tangent": apply(tangents.default_tangent, inputs.generated(node.owner), node.normal()),
        "True Normal": apply(facts.true_normal),
        "Incoming": apply(facts.incoming),
        "Parametric": apply(inputs.parametric),
        "Backfacing": apply(facts.backfacing),
        "Pointiness": inputs.number("pointiness"),
        "Random Per Island": inputs.number("random_per_island"),
    }


@translates("ShaderNodeObjectInfo")
def object_info(node: NodeView) -> tuple[Value, ...]:
    if node.owner == "WORLD":
        return NO_DIRECTION, NO_DIRECTION, 0.0, 0.0, 0.0, 0.0
    location, color, alpha, index, random = apply(facts.object_info, Owner[node.owner])
    return location, color, alpha, index, float(node.target.pass_index), random


@translates("ShaderNodeParticleInfo")
def particle_info(node: NodeView) -> dict[str, Value]:
    numbers = {
        name: inputs.number(f"particle:{name.lower()}") for name in ("Index", "Random", "Age", "Lifetime", "Size")
    }
    names = {"Location": "location", "Velocity": "velocity", "Angular Velocity": "spin"}
    return numbers | {output: inputs.attribute(f"particle:{name}") for output, name in names.items()}


@translates("ShaderNodeHairInfo")
def curves_info(node: NodeView) -> dict[str, Value]:
    multiply = arithmetic.specialised(arithmetic.multiply, float)
    return {
        "Is Strand": apply(facts.is_strand),
        "Intercept": inputs.number("intercept"),
        "Length": inputs.number("length"),
        "Thickness": apply(multiply, apply(facts.world_radius, AttributeName("radius")), 2.0),
        "Tangent Normal": apply(facts.strand_normal),
        "Random": inputs.number("random"),
    }


@translates("ShaderNodePointInfo")
def point_info(node: NodeView) -> tuple[Value, ...]:
    centre = apply(facts.world_centre, AttributeName("centre"))
    return centre, apply(facts.world_radius, AttributeName("radius")), inputs.number("random")


@translates("ShaderNodeCameraData")
def camera_data(node: NodeView) -> tuple[Value, ...]:
    return apply(spaces.camera_data, node.target.position)


@translates("GeometryNodeInputSceneTime")
def scene_time(node: NodeView) -> tuple[Value, Value]:
    scene = node.context.depsgraph.scene_eval
    return scene.frame_current_final * scene.render.fps_base / scene.render.fps, scene.frame_current_final


@translates("ShaderNodeFresnel")
def fresnel(node: NodeView) -> Value:
    return apply(facts.fresnel, node["IOR"], node.normal())


@translates("ShaderNodeLayerWeight")
def layer_weight(node: NodeView) -> tuple[Value, Value]:
    return apply(facts.blended_fresnel, node["Blend"], node.normal()), apply(facts.facing, node["Blend"], node.normal())


@translates("ShaderNodeLightPath")
def light_path(node: NodeView) -> dict[str, Value]:
    events = {
        "Is Diffuse Ray": Event.DIFFUSE,
        "Is Glossy Ray": Event.GLOSSY | Event.SINGULAR,
        "Is Singular Ray": Event.SINGULAR,
        "Is Reflection Ray": Event.REFLECTION,
        "Is Transmission Ray": Event.TRANSMISSION,
        "Is Volume Scatter Ray": Event.VOLUME,
    }
    counts = ("Ray Depth", "Diffuse Depth", "Glossy Depth", "Transparent Depth", "Transmission Depth")
    on_lamp = node.owner == "LIGHT"  # which looks the same to a ray that hits it as to one that is aimed at it
    return {
        "Is Camera Ray": 0.0 if on_lamp else apply(facts.ray_is, RayKind.CAMERA),
        "Is Shadow Ray": apply(facts.ray_is, RayKind.SHADOW),
        **{name: 0.0 if on_lamp else apply(facts.scattered_by, bits) for name, bits in events.items()},
        "Ray Length": apply(facts.ray_length),
        **dict(zip(counts, apply(facts.depths, node.owner != "MATERIAL"), strict=True)),
        "Portal Depth": 0.0,
    }


@translates("ShaderNodeLightFalloff")
def light_falloff(node: NodeView) -> tuple[Value, ...]:
    return apply(facts.light_falloff, node["Strength"], node["Smooth"])


@translates("ShaderNodeWireframe")
def wireframe(node: NodeView) -> Value:
    return apply(facts.wireframe, node["Size"], node.data.use_pixel_size)


def _ray_count(node: NodeView) -> int:
    return min(max(node.data.samples, 1), MOST_RAYS)


@translates("ShaderNodeAmbientOcclusion")
def ambient_occlusion(node: NodeView) -> tuple[Value, Value]:
    if node.part != "Surface":
        return node["Color"], 1.0
    reach, data = node["Distance"], node.data
    if reach == 0.0 and not node.linked("Distance") and (world := node.context.depsgraph.scene_eval.world):
        reach = world.light_settings.distance
    share = apply(raycasts.ambient_occlusion, node.normal(), reach, _ray_count(node), data.inside, data.only_local)
    return apply(vectors.scale, node["Color"], share), share


@translates("ShaderNodeBevel")
def bevel(node: NodeView) -> Value:
    if node.part != "Surface":
        return node.normal()
    return apply(raycasts.bevel, node["Radius"], _ray_count(node), node.normal())


@translates("ShaderNodeRaycast")
def raycast(node: NodeView) -> Any:
    if any(socket.is_linked for socket in node.data.outputs[5:]):
        node.warn("Attributes at the point that is hit are not supported")
    if node.part != "Surface":
        return 0.0, 0.0, node["Length"], NO_DIRECTION, NO_DIRECTION
    start = node["Position"] if node.linked("Position") else node.target.position
    return apply(raycasts.raycast, start, node.normal("Direction"), node["Length"], node.data.only_local)
