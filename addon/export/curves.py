"""Hair curves and point clouds."""

from collections.abc import Set
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Curves, Domain, Points
from . import layers, randoms
from .arrays import dot, read

CURVE_RADIUS, POINT_RADIUS = 0.005, 0.01  # without a radius attribute


def curve_style(scene: Any) -> dict[str, Any]:
    """A file's choice for Cycles is followed."""
    chosen = getattr(scene, "cycles_curves", None)
    shape = getattr(chosen, "shape", "RIBBONS")
    subdivisions = {"RIBBONS": getattr(chosen, "subdivisions", 2), "THICK_LINEAR": 0}.get(shape, 3)
    return {"ribbons": shape == "RIBBONS", "subdivisions": min(subdivisions, 4)}


def read_curves(data: Any, names: Set[str], style: dict[str, Any]) -> Curves | None:
    positions = layers.positions_of(data)
    if len(positions) <= len(data.curves):
        return None
    offsets = read(data.curve_offset_data, "value", dtype=np.int32)
    shape = Curves(
        name=data.name,
        positions=positions,
        radii=_radii(data, len(positions), CURVE_RADIUS),
        offsets=offsets,
        slots=layers.slots_of(data, len(offsets) - 1),
        **style,
    )
    uv = next((layer.name for layer in data.attributes if (layer.data_type, layer.domain) == ("FLOAT2", "CURVE")), "")
    shape.attributes = {name: found for name in names if (found := layers.named(data, name, uv))}
    add_strand_attributes(shape, names)
    return shape


def read_points(data: Any, names: Set[str]) -> Points | None:
    positions = layers.positions_of(data)
    if not len(positions):
        return None
    radii = _radii(data, len(positions), POINT_RADIUS)
    shape = Points(name=data.name, positions=positions, radii=radii, slots=layers.slots_of(data, len(positions)))
    shape.attributes = {name: found for name in names if (found := layers.named(data, name))}
    if "random" in names:
        shape.attributes["random"] = layers.scalars(Domain.POINT, randoms.by_index(np.arange(len(positions))))
    if "radius" in names:
        shape.attributes["radius"] = layers.scalars(Domain.POINT, radii)
    if "centre" in names:
        shape.attributes["centre"] = Attribute(Domain.POINT, positions)
    return shape


def measure(positions: Array, offsets: Array) -> tuple[Array, Array]:
    """How far along its curve each point lies, from 0 to 1, and each curve's length."""
    segments = np.diff(positions, axis=0)
    steps = np.sqrt(dot(segments, segments))
    steps[~np.isfinite(steps)] = 0
    travelled = np.concatenate([[0], np.cumsum(steps, dtype=np.float64)])
    starts, counts = travelled[offsets[:-1].clip(max=len(positions) - 1)], np.diff(offsets)
    lengths = travelled[offsets[1:] - 1] - starts
    return (travelled - starts.repeat(counts)) / np.where(lengths > 0, lengths, 1).repeat(counts), lengths


def add_strand_attributes(shape: Curves, names: Set[str]) -> None:
    if "intercept" in names or "length" in names:
        intercepts, lengths = measure(shape.positions, shape.offsets)
        shape.attributes["intercept"] = layers.scalars(Domain.POINT, intercepts)
        shape.attributes["length"] = layers.scalars(Domain.FACE, lengths)
    if "random" in names:
        shape.attributes["random"] = layers.scalars(Domain.FACE, randoms.by_index(np.arange(len(shape.offsets) - 1)))
    if "radius" in names:
        shape.attributes["radius"] = layers.scalars(Domain.POINT, shape.radii)


def _radii(data: Any, count: int, default: float) -> Array:
    radii = layers.values_of(data, "radius")
    if radii is None or radii.shape != (count, 1):
        return np.full(count, default, np.float32)
    return radii[:, 0].astype(np.float32, copy=False)
