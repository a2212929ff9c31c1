"""The hair of particle systems."""

from collections.abc import Callable, Set
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Curves, Domain
from ...engine.shading.textures.image import srgb_to_linear
from .curves import add_strand_attributes, measure
from .meshes import default_uv, in_texture_space
from .path_cache import cached_strands

BATCH = 50_000  # points between two looks at the Esc key


@dataclass
class Coat:
    """One particle system's strands."""

    modifier: Any
    strands: range  # Blender numbers the children after their parents
    points: int  # on each strand


def coats_of(emitter: Any, final: bool) -> list[Coat]:
    coats = []
    for modifier in emitter.modifiers:
        if modifier.type != "PARTICLE_SYSTEM" or not (modifier.show_render if final else modifier.show_viewport):
            continue
        system = modifier.particle_system
        settings = system.settings
        if settings.type != "HAIR" or settings.render_type != "PATH":
            continue
        parents, children = len(system.particles), len(system.child_particles)
        strands = range(parents, parents + children) if children and settings.child_type != "NONE" else range(parents)
        points = 2 ** (settings.render_step if final else settings.display_step) + 1
        if strands:
            coats.append(Coat(modifier, strands, points + (settings.kink == "SPIRAL") * settings.kink_extra_steps))
    return coats


def hair_positions(emitter: Any, coats: list[Coat], poll: Callable[[], None]) -> Array:
    """In the emitter's space."""
    to_object = np.array(emitter.matrix_world.inverted_safe(), np.float32)
    parts = []
    for coat in coats:
        strands = cached_strands(emitter, coat.modifier.particle_system, coat.strands, coat.points)
        if strands is None:
            strands = asked_strands(emitter, coat, poll)
        for step in range(1, coat.points):  # the steps past the end of a shortened strand are zero
            x, y, z = strands[:, step].T
            missing = np.flatnonzero((x == 0) & (y == 0) & (z == 0))
            strands[missing, step] = strands[missing, step - 1]
        parts.append(strands.reshape(-1, 3))
    return np.concatenate(parts) @ to_object[:3, :3].T + to_object[:3, 3]


def asked_strands(emitter: Any, coat: Coat, poll: Callable[[], None]) -> Array:
    """Blender's own way, one point at a time."""
    locate, steps = coat.modifier.particle_system.co_hair, range(coat.points)
    size, batches = max(BATCH // coat.points, 1), []
    for start in range(0, len(coat.strands), size):
        poll()
        strands = coat.strands[start : start + size]
        points = [locate(emitter, particle_no=strand, step=step)[:] for strand in strands for step in steps]
        batches.append(np.fromiter(chain.from_iterable(points), np.float32, 3 * len(points)))
    return np.concatenate(batches).reshape(-1, coat.points, 3)


def read_hair(
    emitter: Any, coats: list[Coat], names: Set[str], style: dict[str, Any], poll: Callable[[], None]
) -> Curves:
    positions = hair_positions(emitter, coats, poll)
    strands = [len(coat.strands) for coat in coats]
    offsets = np.concatenate([[0], np.repeat([coat.points for coat in coats], strands).cumsum()]).astype(np.int32)
    intercepts = np.split(measure(positions, offsets)[0], offsets[np.cumsum(strands)[:-1]])
    slots = [max(coat.modifier.particle_system.settings.material - 1, 0) for coat in coats]
    shape = Curves(
        name=emitter.name,
        positions=positions,
        radii=np.concatenate(list(map(_radii, coats, intercepts))).astype(np.float32),
        offsets=offsets,
        slots=np.repeat(slots, strands).astype(np.int32),
        **style,
    )
    add_strand_attributes(shape, names)
    for name in names:
        poll()
        if name == "generated":
            shape.attributes[name] = Attribute(Domain.FACE, in_texture_space(emitter.data, positions[offsets[:-1]]))
        elif (values := _on_emitter(emitter.data, coats, name)) is not None:
            shape.attributes[name] = Attribute(Domain.FACE, values)
    return shape


def _radii(coat: Coat, intercepts: Array) -> Array:
    settings = coat.modifier.particle_system.settings
    exponent = 1 + settings.shape if settings.shape < 0 else 1 / max(1 - settings.shape, 1e-6)
    taper = (1 - intercepts).clip(0, 1) ** exponent
    # Despite their names, these settings are diameters.
    radii = (settings.tip_radius + (settings.root_radius - settings.tip_radius) * taper) * settings.radius_scale / 2
    if settings.use_close_tip:
        radii[coat.points - 1 :: coat.points] = 0
    return radii


def _on_emitter(mesh: Any, coats: list[Coat], request: str) -> Array | None:
    """The UV or the colour at each strand's root."""
    kind, _, name = request.partition(":")
    if kind in ("uv", "geometry") and (index := mesh.uv_layers.find(name or default_uv(mesh))) >= 0:
        return _at_roots(coats, "uv_on_emitter", uv_no=index)
    index = mesh.vertex_colors.find(name or mesh.color_attributes.default_color_name)
    if kind in ("color", "geometry") and index >= 0:
        encoded = _at_roots(coats, "mcol_on_emitter", vcol_no=index)
        return srgb_to_linear(encoded).astype(np.float32)
    return None


def _at_roots(coats: list[Coat], function: str, **layer: int) -> Array:
    values = []
    for coat in coats:
        system = coat.modifier.particle_system
        sample, parents = getattr(system, function), system.particles[:]
        for strand in coat.strands:
            parent = parents[strand if strand < len(parents) else 0]
            values.append(sample(coat.modifier, particle=parent, particle_no=strand, **layer)[:])
    return np.array(values, np.float32)
