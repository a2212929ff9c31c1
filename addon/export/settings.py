"""The render settings: Blender's own, and those in `scene.gonio`."""

from dataclasses import fields, replace
from enum import IntEnum
from typing import Any

from ...engine.core.sampler import MOST_SAMPLES
from ...engine.scene import Region, Settings
from ...engine.shading.records import Shading
from . import randoms
from .camera import border_of, frame_size, to_pixels
from .passes import enabled_passes

MIST_EXPONENTS = {"QUADRATIC": 2.0, "LINEAR": 1.0, "INVERSE_QUADRATIC": 0.5}


def final_settings(depsgraph: Any) -> Settings:
    scene, layer = depsgraph.scene_eval, depsgraph.view_layer_eval
    width, height = frame_size(scene.render)
    return replace(
        _shared(scene),
        width=width,
        height=height,
        region=to_pixels(border_of(scene.render, "border"), width, height) if scene.render.use_border else None,
        passes=tuple(enabled_passes(layer)),
        samples=layer.samples or scene.gonio.samples,
    )


def viewport_settings(depsgraph: Any, context: Any, region: Region | None) -> Settings:
    scene = depsgraph.scene_eval
    return replace(
        _shared(scene),
        width=max(context.region.width, 1),
        height=max(context.region.height, 1),
        region=region,
        samples=scene.gonio.preview_samples or MOST_SAMPLES - scene.gonio.sample_offset,
        use_denoising=scene.gonio.use_preview_denoising,
        time_limit=0.0,
    )


def _shared(scene: Any) -> Settings:
    own, render = scene.gonio, scene.render
    values = {
        field.name: _converted(getattr(own, field.name), field.default)
        for field in fields(Settings)
        if hasattr(own, field.name)
    }
    values["shading"] = Shading.__members__.get(own.shading)
    if own.use_animated_seed:
        values["seed"] = int(randoms.hashed(own.seed, scene.frame_current)[0]) >> 1
    if scene.world:
        mist = scene.world.mist_settings
        values["mist"] = mist.start, mist.depth, MIST_EXPONENTS[mist.falloff]
    threads = render.threads  # Blender has applied the mode and its -t option
    return Settings(**values, transparent=render.film_transparent, threads=threads)


def _converted(value: Any, default: Any) -> Any:
    if isinstance(default, IntEnum):
        return type(default)[value]
    return tuple(value) if isinstance(default, tuple) else value
