"""The procedural textures."""

from typing import Any

import bpy

from .....engine.shading.graph import Value, apply, widen
from .....engine.shading.operations.conversions import join
from .....engine.shading.textures import noise, patterns, voronoi
from .....engine.shading.textures.gabor import gabor
from .....engine.shading.textures.hashes import Dimensions
from ..registry import translates
from ..texture_space import texture_place
from ..view import NodeView

NOWHERE = (0.0, 0.0, 0.0)
BAND_AXES = {"X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1), "DIAGONAL": (0.5, 0.5, 0.5)}
RING_AXES = {"X": (0, 1, 1), "Y": (1, 0, 1), "Z": (1, 1, 0), "SPHERICAL": (1, 1, 1)}


def _read(node: NodeView, *names: str) -> list[Any]:
    return [node[name] for name in names]


def _point(node: NodeView, choice: str) -> tuple[Dimensions, Value, Value]:
    dimensions = Dimensions(int(choice[0]))
    return dimensions, texture_place(node) if dimensions > 1 else NOWHERE, node["W"]


@translates("ShaderNodeTexChecker")
def checker_texture(node: NodeView) -> Any:
    return apply(patterns.checker, texture_place(node), *_read(node, "Color1", "Color2", "Scale"))


@translates("ShaderNodeTexGradient")
def gradient_texture(node: NodeView) -> Any:
    factor = apply(patterns.gradient, patterns.Gradient[node.data.gradient_type], texture_place(node))
    return apply(widen, factor), factor


@translates("ShaderNodeTexWave")
def wave_texture(node: NodeView) -> Any:
    in_rings = node.data.wave_type == "RINGS"
    factor = apply(
        patterns.wave,
        patterns.Wobble(node["Distortion"] != 0),
        patterns.Profile[node.data.wave_profile],
        in_rings,
        RING_AXES[node.data.rings_direction] if in_rings else BAND_AXES[node.data.bands_direction],
        texture_place(node),
        *_read(node, "Scale", "Phase Offset", "Distortion", "Detail", "Detail Scale", "Detail Roughness"),
    )
    return apply(widen, factor), factor


@translates("ShaderNodeTexMagic")
def magic_texture(node: NodeView) -> Any:
    return apply(patterns.magic, node.data.turbulence_depth, texture_place(node), node["Scale"], node["Distortion"])


@translates("ShaderNodeTexBrick")
def brick_texture(node: NodeView) -> Any:
    rows = node.data.offset, node.data.offset_frequency, node.data.squash, node.data.squash_frequency
    sizes = _read(node, "Scale", "Mortar Size", "Mortar Smooth", "Bias", "Brick Width", "Row Height")
    return apply(patterns.brick, *rows, texture_place(node), *_read(node, "Color1", "Color2", "Mortar"), *sizes)


@translates("ShaderNodeTexNoise")
def noise_texture(node: NodeView) -> Any:
    (dimensions, vector, w), scale = _point(node, node.data.noise_dimensions), node["Scale"]
    if node["Distortion"] != 0:
        (vector, w), scale = apply(noise.distort, dimensions, vector, w, scale, node["Distortion"]), 1.0
    kind, octaves = (
        noise.Fractal[node.data.noise_type],
        _read(node, "Detail", "Roughness", "Lacunarity", "Offset", "Gain"),
    )
    channels = [
        apply(noise.noise, dimensions, kind, channel, node.data.normalize, vector, w, scale, *octaves)
        for channel in range(3)
    ]
    return channels[0], apply(join, *channels)


@translates("ShaderNodeTexWhiteNoise")
def white_noise_texture(node: NodeView) -> Any:
    key = Dimensions(int(node.data.noise_dimensions[0])), node["Vector"], node["W"]
    return apply(noise.white_noise, *key), apply(noise.white_noise_color, *key)


@translates("ShaderNodeTexVoronoi")
def voronoi_texture(node: NodeView) -> Any:
    dimensions, vector, w = _point(node, node.data.voronoi_dimensions)
    kind = dimensions, voronoi.Hash(dimensions > 1 and bpy.app.version >= (5, 0))
    place, cells = (vector, w, node["Scale"]), voronoi.neighbours(dimensions)
    if node.data.feature == "N_SPHERE_RADIUS":
        return {"Radius": apply(voronoi.sphere_radius, *kind, cells, *place, node["Randomness"])}
    shared = node.data.normalize, *place, *_read(node, "Detail", "Roughness", "Lacunarity", "Randomness")
    if node.data.feature == "DISTANCE_TO_EDGE":
        return {"Distance": apply(voronoi.distance_to_edge, *kind, cells, *shared)}
    feature = voronoi.Feature[node.data.feature]
    if feature == voronoi.Feature.SMOOTH_F1:
        feature, cells = (
            (feature, voronoi.neighbours(dimensions, 2)) if node["Smoothness"] != 0 else (voronoi.Feature.F1, cells)
        )
    metric = voronoi.Metric[node.data.distance if dimensions > 1 else "MANHATTAN"]

    def outputs(wanted: voronoi.Outputs) -> dict[str, Value]:
        arguments = feature, metric, wanted, cells, *shared, node["Smoothness"], node["Exponent"]
        return dict(zip(("Distance", "Color", "Position", "W"), apply(voronoi.voronoi, *kind, *arguments), strict=True))

    results = outputs(voronoi.Outputs.ALL)
    if not any(socket.is_linked for socket in node.data.outputs if socket.identifier != "Distance"):
        results["Distance"] = outputs(voronoi.Outputs.DISTANCE)["Distance"]
    return results


@translates("ShaderNodeTexGabor")
def gabor_texture(node: NodeView) -> Any:
    waves = _read(node, "Scale", "Frequency", "Anisotropy", "Orientation 2D", "Orientation 3D")
    return apply(gabor, Dimensions(int(node.data.gabor_type[0])), texture_place(node), *waves)
