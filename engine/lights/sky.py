"""The world, as a lamp that surrounds the scene."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from ..core.lanes import Color, Vec3
from ..core.language import cast, inlined, kernel, local
from ..core.layout import dtype
from ..core.maths import FLOAT_MAX, pi
from ..core.memory import Block
from ..scene import Scene
from ..shading.interpreter import run
from ..shading.records import Context, ShadingPoint, Surface
from . import sky_map
from .emitters import Glimpse, Kind, Lamp, any_direction, any_direction_density
from .lamps import PackedLamps, join
from .programs import is_steady, sky_point, steady_emission
from .records import Receiver
from .sky_survey import bake


class Cover(Enum):
    """How much of the sky is sampled as a light."""

    NOTHING = 0
    # What outshines its mean (Karlík et al. 2019). The rays that BSDFs sample find the rest at no cost.
    HIGHLIGHTS = 1
    ALL = 2


@inlined
def look_toward(direction: Vec3, density: float, scale: float, glimpse: Glimpse) -> bool:
    glimpse.direction, glimpse.normal, glimpse.distance = direction, -direction, FLOAT_MAX
    glimpse.density, glimpse.scale = density, scale
    return scale < FLOAT_MAX


@kernel
def sample_evenly(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    direction = any_direction(receiver, u)
    density = any_direction_density(receiver, direction)
    return not as_point and look_toward(direction, density, 1 / density, glimpse)


@kernel
def meet_evenly(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    return look_toward(direction, any_direction_density(receiver, direction) if lamp.weight > 0 else 0.0, 1.0, glimpse)


@kernel
def sample_mapped(lamp: Lamp, receiver: Receiver, u: Vec3, as_point: bool, glimpse: Glimpse) -> bool:
    direction, density = sky_map.sample(cast(sky_map.SkyMap, lamp.extra), u)
    return not as_point and look_toward(direction, density, 1 / density, glimpse)


@kernel
def meet_mapped(lamp: Lamp, receiver: Receiver, direction: Vec3, glimpse: Glimpse) -> bool:
    density = sky_map.density(cast(sky_map.SkyMap, lamp.extra), direction) if receiver.density > 0 else 0.0
    return look_toward(direction, density, 1.0, glimpse)


@kernel
def sky_emission(lamp: Lamp, context: Context, receiver: Receiver, glimpse: Glimpse, ray_kind: int) -> Color:
    point, surface = local(ShadingPoint), local(Surface)
    sky_point(context, glimpse.direction, point)
    point.material, point.ray_kind, point.time = lamp.material, ray_kind, receiver.time
    run(context.materials[lamp.material].emission, point, surface)
    return surface.emission


def add_sky(scene: Scene, context: Callable[[], Block], cover: Cover, packed: PackedLamps) -> None:
    """Appends the sky's record, unless it is black."""
    index, covers_all = scene.world.material, cover == Cover.ALL
    if index is None:
        return
    if not 0 <= index < len(scene.materials):
        raise ValueError(f"the world names material {index}, which the scene lacks")
    material, record = scene.materials[index], np.zeros(1, dtype(Lamp))
    steady, baked = is_steady(material), None
    color = steady_emission(material) if steady else np.ones(3)
    if not color.any():
        return
    if not steady and (covers_all or (cover == Cover.HIGHLIGHTS and material.samples_emission)):
        baked = bake(material, index, context, covers_all, scene.settings.threads)
    emission = None if steady else sky_emission
    if baked:
        kind = Block(Kind, sample=sample_mapped, meet=meet_mapped, emission=emission)
        packed.kept.append(baked.block)
        record["extra"], record["weight"] = baked.block.address, baked.irradiance
        record["normal"][0, :3], record["wrap"] = -baked.heading, 0.3 * (1 - np.linalg.norm(baked.heading))
    else:
        kind = Block(Kind, sample=sample_evenly if covers_all else None, meet=meet_evenly, emission=emission)
        record["weight"], record["wrap"] = pi * color.mean() * covers_all, 1
    record["kind"], record["material"], record["intensity"][0, :3] = kind.address, -1 if steady else index, color
    record["diffuse_tint"] = record["specular_tint"] = 1
    record["visibility"] = record["seen_by"] = scene.world.visibility
    record["max_bounces"], record["casts_shadow"], record["uses_mis"] = 1 << 30, True, True
    packed.kept.append(kind)
    packed.records = join(packed.records, record)
