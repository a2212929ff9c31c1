"""Packs a scene's lamps, glowing surfaces and sky for the integrators."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..core.aliases import Array
from ..core.memory import Block
from ..geometry.records import RayKind
from ..geometry.store import PackedGeometry
from ..scene import Scene
from ..shading.material import MaterialTable
from . import queries
from .lamps import join, pack_lamps
from .patches import pack_surfaces
from .sky import Cover, add_sky
from .tree_build import build_tree

FEW_LAMPS = 4
HUE_SPREAD = 0.5  # between the shares of one channel in two lamps' colours


def _are_few_and_colorful(lamps: Array) -> bool:
    """One chance for each lamp cannot suit all three channels then. Elsewhere, visiting all seldom pays."""
    if not 1 < len(lamps) <= FEW_LAMPS:
        return False
    colors = abs(lamps["intensity"][:, :3]) + 1e-20
    return bool(np.ptp(colors / colors.sum(1, keepdims=True), axis=0).max() > HUE_SPREAD)


def pack_lights(
    scene: Scene,
    table: MaterialTable,
    geometry: PackedGeometry,
    viewpoint: Block,
    every_source: bool,
    as_points: bool = False,
) -> Block:
    """A `Lights`. With `every_source`, it serves an integrator that calls `sample_source` for each source in turn.

    With `as_points` as well, only lamps give light, and only camera rays hit them.
    """
    context = partial(table.context, geometry.block, viewpoint)
    lamps = pack_lamps(scene.lamps, scene.materials)
    if as_points:
        lamps.records["seen_by"] &= RayKind.CAMERA
        lamps.bounds["seen_by"] &= RayKind.CAMERA
    glowing = replace(scene, instances=[]) if as_points else scene
    surfaces, patches = pack_surfaces(glowing, geometry, context, whole=every_source)
    add_sky(scene, context, Cover.NOTHING if as_points else Cover.ALL if every_source else Cover.HIGHLIGHTS, lamps)
    records, near_count = join(lamps.records), len(lamps.bounds)
    distant = records[near_count:]
    sampled_count = len(records) - int(len(distant) > 0 and distant["weight"][-1] == 0)
    seen_by = int(np.bitwise_or.reduce(lamps.bounds["seen_by"]))
    source_count = sampled_count + len(patches)
    lights = Block(
        queries.LightTable,
        sample=queries.sample if source_count and not as_points else None,
        along_ray=queries.along_ray if seen_by else None,
        from_afar=queries.from_afar if distant["seen_by"].any() else None,
        emission_weight=queries.emission_weight if len(patches) else None,
        sample_source=queries.sample_source if every_source else None,
        ambient=queries.ambient if every_source and records["ambient_tint"].any() else None,
        source_count=source_count,
        rewards_visits=not len(patches) and _are_few_and_colorful(records[:sampled_count]),
        lamps=records,
        near_count=near_count,
        lamp_count=len(records),
        sampled_count=sampled_count,
        seen_by=seen_by,
        visits_all=every_source,
        surfaces=surfaces,
    )
    if seen_by or not as_points:
        lights.set(tree=build_tree(join(lamps.bounds, patches)))
    lights.keep(*lamps.kept)
    return lights
