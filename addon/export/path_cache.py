"""Reads a particle system's strands straight from Blender's memory, 50 times sooner than through `co_hair`.

This relies on the layout of two of Blender's structs, so it is tried only on versions where that is known,
and only after the neighbouring fields are found where they should be. The result is checked against `co_hair`.
"""

import ctypes
from typing import Any

import bpy
import numpy as np

from ...engine.core.aliases import Array

FIRST_UNKNOWN_VERSION = (5, 3)
# The pointers at the start of a ParticleSystem (DNA_particle_types.h), by their place.
SETTINGS, PARTICLES, CHILDREN, PARENT_PATHS, CHILD_PATHS = 2, 3, 4, 7, 8
# ParticleCacheKey (BKE_particle.h). A strand's first key says how many segments it has.
KEY = np.dtype([("position", np.float32, 3), ("other", np.float32, 11), ("segments", np.int32)])
CHECKS = 16


def cached_strands(emitter: Any, system: Any, strands: range, points: int) -> Array | None:
    """World-space positions, (strands, points, 3), or None if anything is not as expected."""
    if bpy.app.version >= FIRST_UNKNOWN_VERSION or len(strands) < CHECKS or not system.particles:
        return None
    fields = _view(system.as_pointer(), CHILD_PATHS + 1, np.uintp).tolist()
    expected = {SETTINGS: system.settings, PARTICLES: system.particles[0]}
    if strands.start:
        expected[CHILDREN] = system.child_particles[0]
    table = fields[CHILD_PATHS if strands.start else PARENT_PATHS]
    if not table or any(fields[place] != owner.as_pointer() for place, owner in expected.items()):
        return None
    # Blender answers for a strand only if the table reaches that far. Culled strands are skipped likewise.
    is_there = (
        any(any(system.co_hair(emitter, particle_no=strand, step=step)) for step in (0, 1))
        for strand in reversed(strands)
    )
    count = len(strands) - next((skipped for skipped, found in enumerate(is_there) if found), len(strands))
    starts = _view(table, count, np.uintp).astype(np.int64)
    gaps = np.flatnonzero(np.diff(starts) != points * KEY.itemsize) + 1  # the keys come in blocks of 1024 strands
    if count < CHECKS or not starts.all() or (gaps % 1024).any():
        return None
    result = np.zeros((len(strands), points, 3), np.float32)
    for first, end in zip([0, *gaps], [*gaps, count], strict=True):
        keys = _view(int(starts[first]), (end - first) * points, KEY).reshape(-1, points)
        result[first:end] = keys["position"]
        result[first:end][np.arange(points) > keys["segments"][:, :1].clip(0)] = 0
    for index in range(0, count, count // CHECKS):
        for step in (0, points // 2, points - 1):
            known = system.co_hair(emitter, particle_no=strands[index], step=step)
            if np.abs(result[index, step] - known).max() > 1e-5 * (1 + known.length):
                return None
    return result


def _view(address: int, count: int, dtype: Any) -> Array:
    return np.frombuffer((ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address), dtype)
