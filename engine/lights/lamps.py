"""Packs lamps of all kinds for kernels."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.aliases import Array
from ..core.frames import columns
from ..core.layout import dtype
from ..core.memory import Block, zeros
from ..geometry.records import InstanceInfo, RayKind
from ..shading.material import Material
from . import area, point, spot, sun
from .description import LampKind, Lamps
from .emitters import Batch, Bound, Kind, Lamp
from .programs import is_steady, steady_emission
from .shining import node_runner

# Suns come last: the others are in the light tree.
TYPES = {LampKind.POINT: point.TYPE, LampKind.SPOT: spot.TYPE, LampKind.AREA: area.TYPE, LampKind.SUN: sun.TYPE}
FARTHEST = 1e12  # cubed distances must fit a float
BRIGHTEST = 1e24


@dataclass
class PackedLamps:
    records: Array = field(default_factory=lambda: np.zeros(0, dtype(Lamp)))  # those with bounds, then the suns
    bounds: Array = field(default_factory=lambda: np.zeros(0, dtype(Bound)))
    kept: list[Block] = field(default_factory=list)  # what the records point to


def _unit(vectors: Array, fallback: Array | tuple[int, ...]) -> Array:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.where(lengths > 1e-9, vectors / lengths, fallback)


def _set_frames(records: Array, matrices: Array, scales: Array) -> None:
    x, y, z = (matrices[:, :3, axis] / np.maximum(scales[:, axis, None], 1e-300) for axis in range(3))
    z = _unit(z, (0, 0, 1))
    spare = _unit(np.cross(z, (0, 1, 0)), (1, 0, 0))
    x = _unit(x - z * (x * z).sum(1, keepdims=True), spare)
    across = np.cross(z, x)
    y = across * np.where((across * y).sum(1, keepdims=True) < 0, -1, 1)
    for name, vectors in {"tangent": x, "bitangent": y, "normal": -z, "position": matrices[:, :3, 3]}.items():
        records[name][:, :3] = vectors


def _set_settings(records: Array, batch: Batch) -> None:
    for name in ("diffuse_tint", "specular_tint", "ambient_tint", "attenuation"):
        records[name][:, :3] = np.maximum(batch[name], 0)
    attenuation = records["attenuation"][:, :3]
    records["attenuates"] = attenuation.any(1) & (attenuation != (0, 0, 1)).any(1)
    for name in ("visibility", "max_bounces", "casts_shadow"):
        records[name] = batch[name]
    records["seen_by"] = batch["visibility"] & np.where(batch["uses_mis"], RayKind.ALL, RayKind.CAMERA)
    # A ray carries the light of all lobes at once, so only sampling the lamp can tint them apart.
    records["uses_mis"] = batch["uses_mis"] & (records["diffuse_tint"] == records["specular_tint"]).all(1)


def _placements(matrices: Array) -> Block:
    block = Block(InstanceInfo, len(matrices))
    for name, values in {"to_world": matrices, "to_object": np.linalg.pinv(matrices)}.items():
        laid_out = columns(values)
        for index, column in enumerate(("x", "y", "z", "origin")):
            block[name][column] = laid_out[:, index]
    block["color"][:] = 1
    return block


def _pack_kind(kind: LampKind, lamps: list[Lamps], materials: Sequence[Material], packed: PackedLamps) -> None:
    stacks = [np.reshape(each.transforms, (-1, 4, 4)) for each in lamps]
    matrices = np.concatenate(stacks).astype(np.float64)
    sound = (abs(matrices) < FARTHEST).all((1, 2))
    matrices, owners = matrices[sound], np.repeat(np.arange(len(lamps)), [*map(len, stacks)])[sound]
    batch = Batch(lamps, owners, np.linalg.norm(matrices[:, :3, :3], axis=1))
    records, bounds = np.zeros(len(owners), dtype(Lamp)), np.zeros(len(owners), dtype(Bound))
    _set_frames(records, matrices, batch.scales)
    _set_settings(records, batch)

    colors, programs = np.ones((len(lamps), 3)), np.full(len(lamps), -1)
    for index, each in enumerate(lamps):
        if each.material is not None and is_steady(materials[each.material]):
            colors[index] = steady_emission(materials[each.material])
        elif each.material is not None:
            programs[index] = each.material
    records["intensity"][:, :3], records["material"] = batch["power"] * colors[owners], programs[owners]
    bounds["intensity"] = 1
    TYPES[kind].fill(batch, records, bounds)
    brightness = abs(records["intensity"][:, :3]).mean(1)
    bounds["intensity"] *= brightness
    bounds["centre"], bounds["axis"], bounds["seen_by"] = records["position"], records["normal"], records["seen_by"]

    lit = (brightness > 0) & (brightness < BRIGHTEST) & (bounds["half"] < FARTHEST).all(1)
    if not lit.any():
        return
    records, textured = records[lit], records["material"][lit] >= 0
    plugins = Block(
        Kind,
        sample=TYPES[kind].sample,
        meet=TYPES[kind].meet if records["seen_by"].any() else None,
        emission=node_runner(TYPES[kind].coordinates) if textured.any() else None,
    )
    placements = _placements(matrices[lit][textured])
    records["kind"] = plugins.address
    records["placement"][textured] = placements.address + np.arange(len(placements)) * placements.data.itemsize
    packed.kept += [plugins, placements]
    packed.records = join(packed.records, records)
    if kind != LampKind.SUN:
        packed.bounds = join(packed.bounds, bounds[lit])


def join(*parts: Array) -> Array:
    """Concatenates structs, keeping their padding."""
    return np.concatenate(parts, out=zeros(sum(map(len, parts)), parts[0].dtype))


def pack_lamps(lamps: Sequence[Lamps], materials: Sequence[Material]) -> PackedLamps:
    """Lamps that give no light, or whose numbers are not finite, are left out."""
    for each in lamps:
        if each.material is not None and not 0 <= each.material < len(materials):
            raise ValueError(f'the lamp "{each.name}" names material {each.material}, which the scene lacks')
    packed = PackedLamps()
    for kind in TYPES:
        if chosen := [each for each in lamps if each.kind == kind]:
            with np.errstate(all="ignore"):
                _pack_kind(kind, chosen, materials, packed)
    return packed
