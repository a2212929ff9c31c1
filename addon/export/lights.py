"""Blender's lights and world settings as the engine's."""

from typing import Any

import bpy
import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.records import RayKind
from ...engine.lights.description import LampKind, Lamps, World
from .visibility import ray_visibility
from .warnings import Warnings

WORLD_FLAGS = {
    "camera": RayKind.CAMERA,
    "diffuse": RayKind.DIFFUSE,
    "glossy": RayKind.GLOSSY,
    "transmission": RayKind.TRANSMISSION,
    "scatter": RayKind.VOLUME,
}


def _power(light: Any) -> Array:
    power = np.array(light.color, np.float64) * light.energy * np.exp2(getattr(light, "exposure", 0.0))
    return power * light.temperature_color if getattr(light, "use_temperature", False) else power


def _shape(light: Any) -> dict[str, Any]:
    if light.type == "SUN":
        return {"angle": light.angle}
    if light.type == "AREA":
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        return {"size": (light.size, height), "elliptic": light.shape in ("DISK", "ELLIPSE"), "spread": light.spread}
    cone = {"angle": light.spot_size, "blend": light.spot_blend} if light.type == "SPOT" else {}
    return {"radius": light.shadow_soft_size, "soft_falloff": light.use_soft_falloff, **cone}


def export_lamps(obj: bpy.types.Object, transforms: Array, material: int | None, warnings: Warnings) -> Lamps:
    """An evaluated light object in all its placements. `material` is the index of its node tree's material."""
    light: Any = obj.data
    cycles = getattr(light, "cycles", None)  # absent while the Cycles add-on is off
    power, transforms = _power(light), np.asarray(transforms, np.float32).reshape(-1, 4, 4)
    if not (np.isfinite(power).all() and np.isfinite(transforms).all()):
        warnings.add("The light's power or transform is not finite, so it gives no light", object=obj.name)
    if light.type == "AREA" and getattr(cycles, "is_portal", False):
        power = np.zeros(3)  # a portal only guides Cycles' samples
    return Lamps(
        name=obj.name,
        kind=LampKind[light.type],
        transforms=transforms,
        power=tuple(power),
        material=material,
        normalize=getattr(light, "normalize", True),
        casts_shadow=light.use_shadow,
        uses_mis=getattr(cycles, "use_multiple_importance_sampling", True),
        max_bounces=getattr(cycles, "max_bounces", 1024),
        visibility=ray_visibility(obj),
        attenuation=tuple(light.gonio.attenuation),
        spot_exponent=light.gonio.spot_exponent,
        diffuse_tint=tuple(light.gonio.diffuse_tint),
        specular_tint=tuple(light.gonio.specular_tint),
        ambient_tint=tuple(light.gonio.ambient_tint),
        **_shape(light),
    )


def export_world(world: bpy.types.World | None, material: int | None) -> World:
    flags = getattr(world, "cycles_visibility", None)
    hidden = sum(kind for name, kind in WORLD_FLAGS.items() if not getattr(flags, name, True))
    return World(material=material, visibility=RayKind.ALL - hidden)
