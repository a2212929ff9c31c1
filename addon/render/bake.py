"""Serves Blender's Bake operator, which hands over a place on one object for each pixel or face corner."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...engine.scene import Bake, Integrator, Settings
from . import lifetime
from .final import LayerRender
from .job import Job

KINDS = ("DIFFUSE", "GLOSSY", "TRANSMISSION")
WAYS = ("DIRECT", "INDIRECT")
SURFACE_PASSES = {"EMIT": "Emission", "NORMAL": "Normal", "POSITION": "Position", "AO": "Combined"}
TYPES = ("COMBINED", *KINDS, *SURFACE_PASSES)
SHARED_JOB = "\0bake"  # no scene has this name

Recipe = list[tuple[str, ...]]  # a sum of products of passes


def recipe_for(bake_type: str, pass_filter: int) -> Recipe:
    if bake_type not in TYPES:
        raise ValueError(f"{bake_type} cannot be baked; the bake types are {', '.join(TYPES)}")
    if bake_type in SURFACE_PASSES:
        return [(SURFACE_PASSES[bake_type],)]
    flags: Any = bpy.types.BakeSettings.bl_rna.properties["pass_filter"]
    wanted = {item.identifier for item in flags.enum_items if item.value & pass_filter}
    ways = [way.title() for way in WAYS if way in wanted]
    if bake_type != "COMBINED":
        kind = bake_type.title()
        color = (f"{kind} Color",) if "COLOR" in wanted or not ways else ()
        return [(f"{kind} {way}", *color) for way in ways] or [color]
    if wanted >= {"EMIT", *KINDS, *WAYS}:
        return [("Combined",)]
    lit: Recipe = [(f"{k.title()} {way}", f"{k.title()} Color") for k in KINDS if k in wanted for way in ways]
    return lit + [("Emission",)] * ("EMIT" in wanted)


def settings_for(settings: Settings, recipe: Recipe, bake_type: str, width: int, height: int) -> Settings:
    passes = {name for product in recipe for name in product}
    settings = replace(
        settings,
        width=width,
        height=height,
        region=None,
        passes=tuple(sorted(passes - {"Combined"})),
        transparent=False,
        fog_density=0.0,
        use_denoising=False,
        use_adaptive_sampling=settings.use_adaptive_sampling and passes == {"Combined"},
    )
    if bake_type in SURFACE_PASSES or all(name.endswith("Color") for name in passes):  # no light is needed
        return replace(settings, integrator=Integrator.PATH, shading=None, max_bounces=0)
    return settings


def read_texels(result: Any) -> dict[str, Any]:
    """Blender's coordinates are the weights of a triangle's first two corners; ours, those of the last two."""
    size = result.resolution_y, result.resolution_x
    layers = {}
    for layer in result.layers[0].passes:
        layers[layer.name] = np.empty((*size, layer.channels), np.float32)
        layer.rect.foreach_get(layers[layer.name].ravel())
    places, seeds = layers["BakePrimitive"], layers.get("BakeSeed")
    if places.shape[2] == 4:  # Blender 4.2
        seeds, triangles, first, second = np.moveaxis(places, 2, 0)
    else:
        first, second, triangles = np.moveaxis(places, 2, 0)
    slopes = layers["BakeDifferential"]
    return {
        "triangles": triangles.view(np.int32),
        "coordinates": np.stack([second, 1 - first - second], 2),
        "slopes": np.concatenate([slopes[..., 2:], -slopes[..., :2] - slopes[..., 2:]], 2),
        "seeds": None if seeds is None else seeds.view(np.uint32),
    }


class ObjectBake(LayerRender):
    def bake(self, thing: Any, bake_type: str, pass_filter: int, width: int, height: int) -> None:
        session, recipe, source = self.job.session, recipe_for(bake_type, pass_filter), self.depsgraph.scene_eval
        self.tell(0, "Exporting")
        scene, group, placement = self.job.exporter.bake(self.depsgraph, self.engine, thing)
        reach = (source.world.light_settings.distance if source.world else 10.0) if bake_type == "AO" else None
        result = self.engine.begin_result(0, 0, width, height, layer=self.layer)  # crashes without a layer's name
        try:
            bake = Bake(group=group, placement=placement, occlusion_distance=reach, **read_texels(result))
            scene = replace(scene, bake=bake, settings=settings_for(scene.settings, recipe, bake_type, width, height))
            self.finish(lambda: session.update(scene, self.job.watch), 0, "Building")
            from_camera = source.render.bake.view_from == "ACTIVE_CAMERA" and bake_type not in SURFACE_PASSES
            self.warn(*["Surfaces are baked as seen from above them, not from the camera"] * from_camera)
            self.sample(result, scene.settings)
            self.write(result, "Combined", self.mixed(recipe))
        finally:
            self.engine.end_result(result)

    def mixed(self, recipe: Recipe) -> NDArray[np.float32]:
        session = self.job.session
        pixels = session.image()
        pixels[..., :3] = sum(np.prod([session.image(name)[..., :3] for name in names], 0) for names in recipe)
        return pixels

    def display(self, result: Any) -> None:
        """Blender shows nothing of a bake until it ends."""


def bake_object(engine: Any, depsgraph: Any, thing: Any, *request: Any) -> None:
    """Blender bakes the selected objects one by one. They share a job, so that radiosity is solved once."""
    job = lifetime.jobs.pop(SHARED_JOB, None) or Job()
    lifetime.running.add(job)
    is_last = True
    try:
        ObjectBake(engine, depsgraph, job).bake(thing, *request)
        job.baked.add(thing.name_full)
        is_last = {
            other.name_full for other in depsgraph.view_layer.objects.selected if other.type == "MESH"
        } <= job.baked
    finally:
        lifetime.running.discard(job)
        if is_last or depsgraph.scene_eval.gonio.integrator != "RADIOSITY":
            job.close()
        else:
            lifetime.jobs[SHARED_JOB] = job
