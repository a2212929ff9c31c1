"""The Voronoi texture. Each cell of a grid holds one site, and eight cells are tested at a time.

Worley 1996, "A cellular texture basis function"; the smooth and edge features follow Quilez's articles.
"""

from enum import IntEnum
from functools import cache
from itertools import product

import numpy as np

from ...core.aliases import Array
from ...core.lanes import Float4, Float8, Vec3, bits, lane_min, select
from ...core.language import Ptr, Struct, array, cast, inlined, local
from ...core.maths import (
    FLOAT_MAX,
    ceil,
    clamp,
    floor,
    lerp,
    maximum,
    minimum,
    saturate,
    smoothstep,
    sqrt,
    trailing_zeros,
)
from ...core.memory import Block
from .hashes import FARTHEST, Dimensions, coordinates, pcg_point, random_color, random_point
from .noise import MOST_DETAIL

MOST_BATCHES = 79  # the 625 cells of a smooth 4D pattern
NO_CELL = 100.0  # the offset of the lanes that fill up the last batch


class Feature(IntEnum):
    F1 = 0
    F2 = 1
    SMOOTH_F1 = 2


class Metric(IntEnum):
    EUCLIDEAN = 0
    MANHATTAN = 1
    CHEBYCHEV = 2
    MINKOWSKI = 3


class Hash(IntEnum):
    JENKINS = 0
    PCG = 1  # from Blender 5.0 on, except in 1D


class Outputs(IntEnum):
    DISTANCE = 0
    ALL = 1


class Batch(Struct):
    x: Float8
    y: Float8
    z: Float8
    w: Float8


class Sites(Struct):
    """The sites around a point, measured from the corner of the point's cell."""

    places: Ptr[Batch] = array(MOST_BATCHES)
    ranks: Ptr[Float8] = array(MOST_BATCHES)  # in the same order as their distances


@cache
def neighbours(dimensions: int, reach: int = 1) -> Block:
    """The offsets of the cells up to `reach` away, with x changing fastest."""
    cells: Array = np.array([*product(range(-reach, reach + 1), repeat=dimensions)])[:, ::-1]
    block = Block(Batch, -(-len(cells) // 8))
    for name, offsets in zip("xyzw", cells.T, strict=False):
        block[name][:] = np.append(offsets, [NO_CELL] * (-len(cells) % 8)).reshape(-1, 8)
    return block


@inlined
def _batch_count(dimensions: int, side: int) -> int:
    count = side * (side if dimensions > 1 else 1) * (side if dimensions > 2 else 1) * (side if dimensions > 3 else 1)
    return (count + 7) >> 3


@inlined
def _item(batches: Ptr[Batch], index: int) -> Float4:
    lanes = cast(Ptr[float], batches + (index >> 3)) + (index & 7)
    return Float4(lanes[0], lanes[8], lanes[16], lanes[24])


@inlined
def _join(metric: int, rank: Float8, step: Float8, exponent: float) -> Float8:
    if metric == Metric.EUCLIDEAN:
        return rank + step * step
    if metric == Metric.CHEBYCHEV:
        return maximum(rank, abs(step))
    return rank + (abs(step) if metric == Metric.MANHATTAN else abs(step) ** exponent)


@inlined
def _distance(metric: int, rank: float, exponent: float) -> float:
    return sqrt(rank) if metric == Metric.EUCLIDEAN else rank ** (1 / exponent) if metric == Metric.MINKOWSKI else rank


@inlined
def _survey(
    sites: Sites,
    dimensions: int,
    hashing: int,
    metric: int,
    offsets: Ptr[Batch],
    count: int,
    cell: Float4,
    p: Float4,
    randomness: float,
    exponent: float,
) -> None:
    for index in range(count):
        offset, place = offsets[index], sites.places[index]
        i, j, k, l = offset.x + cell.x, offset.y + cell.y, offset.z + cell.z, offset.w + cell.w
        x, y, z, w = pcg_point(dimensions, i, j, k, l) if hashing == Hash.PCG else random_point(dimensions, i, j, k, l)
        place.x = offset.x + x * randomness
        place.y = place.z = place.w = Float8(0.0)
        rank = _join(metric, Float8(0.0), place.x - p.x, exponent)
        if dimensions > 1:
            place.y = offset.y + y * randomness
            rank = _join(metric, rank, place.y - p.y, exponent)
        if dimensions > 2:
            place.z = offset.z + z * randomness
            rank = _join(metric, rank, place.z - p.z, exponent)
        if dimensions > 3:
            place.w = offset.w + w * randomness
            rank = _join(metric, rank, place.w - p.w, exponent)
        sites.ranks[index] = rank


@inlined
def _nearest(sites: Sites, count: int) -> tuple[int, float]:
    """The first site of the least rank, and that rank."""
    ranks = sites.ranks[0]
    for index in range(1, count):
        ranks = minimum(sites.ranks[index], ranks)
    least, found = lane_min(ranks), 0
    for index in range(count - 1, -1, -1):
        lanes = bits(sites.ranks[index] == least)
        found = select(lanes != 0, 8 * index + trailing_zeros(lanes), found)
    return found, least


@inlined
def _strike_out(sites: Sites, index: int) -> None:
    cast(Ptr[float], sites.ranks)[index] = FLOAT_MAX


@inlined
def _cell_color(dimensions: int, hashing: int, cell: Float4) -> Vec3:
    x, y, z, w = Float8(cell.x), Float8(cell.y), Float8(cell.z), Float8(cell.w)
    if hashing == Hash.PCG:
        red, green, blue, _ = pcg_point(max(dimensions, 3), x, y, z, w)
    else:
        red, green, blue = random_color(dimensions, x, y, z, w)
    return Vec3(red[0], green[0], blue[0])


@inlined
def _octave_count(detail: float, roughness: float) -> int:
    return int(ceil(clamp(detail, 0.0, MOST_DETAIL))) + 1 if roughness > 0 else 1


@inlined
def _split(p: Float4) -> tuple[Float4, Float4]:
    """A point's cell, and its place within it."""
    p = clamp(p, -FARTHEST, FARTHEST)
    return floor(p), p - floor(p)


@inlined
def voronoi(
    dimensions: Dimensions,
    hashing: Hash,
    feature: Feature,
    metric: Metric,
    outputs: Outputs,
    offsets: Ptr[Batch],
    normalizes: bool,
    vector: Vec3,
    w: float,
    scale: float,
    detail: float,
    roughness: float,
    lacunarity: float,
    randomness: float,
    smoothness: float,
    exponent: float,
) -> tuple[float, Vec3, Vec3, float]:
    """Distance, Color, Position and W. `offsets` reach two cells for the smooth feature, and else one."""
    sites, count = local(Sites), _batch_count(dimensions, 5 if feature == Feature.SMOOTH_F1 else 3)
    start, randomness = coordinates(dimensions, vector, w) * scale, saturate(randomness)
    softness = clamp(smoothness / 2, 1e-20, 0.5)
    distances, colors, positions, bound, amplitude, frequency = 0.0, Vec3(0.0), Float4(0.0), 0.0, 1.0, 1.0
    for octave in range(_octave_count(detail, roughness)):
        cell, p = _split(start * frequency)
        _survey(sites, dimensions, hashing, metric, offsets, count, cell, p, randomness, exponent)
        color = Vec3(0.0)
        if feature == Feature.SMOOTH_F1:
            distance, position = 1e18, Float4(0.0)
            for batch in range(count):  # a running smooth minimum, which only sites within `softness` of it change
                ranks = sites.ranks[batch]
                reach = sqrt(ranks) if metric == Metric.EUCLIDEAN else ranks
                if metric == Metric.MINKOWSKI:
                    reach = ranks ** (1 / exponent)
                near = bits(reach < distance + softness)
                while near:
                    lane = trailing_zeros(near)
                    near &= near - 1
                    share = smoothstep(0.5 + (distance - reach[lane]) * (0.5 / softness))
                    dip = softness * share * (1 - share)
                    distance = distance * (1 - share) + reach[lane] * share - dip
                    if outputs == Outputs.ALL and share > 0:
                        dip /= 1 + 3 * softness
                        own = _cell_color(dimensions, hashing, cell + _item(offsets, 8 * batch + lane))
                        color = lerp(color, own, share) - dip
                        position = lerp(position, _item(sites.places, 8 * batch + lane), share) - dip
        else:
            if feature == Feature.F2:
                _strike_out(sites, _nearest(sites, count)[0])
            index, rank = _nearest(sites, count)
            distance, position = _distance(metric, rank, exponent), _item(sites.places, index)
            if outputs == Outputs.ALL:
                color = _cell_color(dimensions, hashing, cell + _item(offsets, index))
        weight = amplitude * (min(detail + 1 - octave, 1.0) if octave else 1.0)
        distances, colors, bound = distances + distance * weight, colors + color * weight, bound + weight
        positions = lerp(positions, (cell + position) * (1 / frequency if frequency != 0 else 0.0), weight)
        amplitude *= min(roughness, 1.0)
        frequency *= lacunarity
    if normalizes:
        axes = 1.0 if metric == Metric.CHEBYCHEV else float(dimensions)
        farthest = (0.5 + 0.5 * randomness) * _distance(metric, axes, exponent) * (2 if feature == Feature.F2 else 1)
        distances, colors = distances / (bound * farthest), colors / bound
    if outputs == Outputs.DISTANCE:
        return distances, Vec3(0.0), Vec3(0.0), 0.0
    positions *= 1 / scale if scale != 0 else 0.0
    if dimensions == 1:
        return distances, colors, Vec3(0.0), positions.x
    return distances, colors, Vec3(positions.x, positions.y, positions.z if dimensions > 2 else 0.0), positions.w


@inlined
def _to_border(sites: Sites, dimensions: int, count: int, p: Float4) -> float:
    """The distance to the nearest of the planes that lie halfway between the nearest site and another."""
    own = _item(sites.places, _nearest(sites, count)[0])
    to_own, least = own - p, Float8(FLOAT_MAX)
    for index in range(count):
        other = sites.places[index]
        x, y, z, w = other.x - own.x, other.y - own.y, other.z - own.z, other.w - own.w
        squared = x * x + y * y + z * z + w * w
        distance = (x * to_own.x + y * to_own.y + z * to_own.z + w * to_own.w + 0.5 * squared) / sqrt(squared)
        least = select(squared > (1e-4 if dimensions > 1 else 0.0), minimum(distance, least), least)
    return lane_min(least)


@inlined
def distance_to_edge(
    dimensions: Dimensions,
    hashing: Hash,
    offsets: Ptr[Batch],
    normalizes: bool,
    vector: Vec3,
    w: float,
    scale: float,
    detail: float,
    roughness: float,
    lacunarity: float,
    randomness: float,
) -> float:
    sites, count = local(Sites), _batch_count(dimensions, 3)
    start, randomness = coordinates(dimensions, vector, w) * scale, saturate(randomness)
    distance, bound, amplitude, frequency = 8.0, 1.0, 1.0, 1.0
    for octave in range(_octave_count(detail, roughness)):
        cell, p = _split(start * frequency)
        _survey(sites, dimensions, hashing, Metric.EUCLIDEAN, offsets, count, cell, p, randomness, 2.0)
        weight = amplitude * (min(detail + 1 - octave, 1.0) if octave else 1.0)
        nearer = min(_to_border(sites, dimensions, count, p) / frequency, distance)
        distance = distance * (1 - weight) + nearer * weight
        bound = lerp(bound, min(1 / frequency, FARTHEST), weight)
        amplitude *= min(roughness, 1.0)
        frequency *= lacunarity
    return distance / (bound * (0.5 + 0.5 * randomness)) if normalizes else distance


@inlined
def sphere_radius(
    dimensions: Dimensions, hashing: Hash, offsets: Ptr[Batch], vector: Vec3, w: float, scale: float, randomness: float
) -> float:
    """Half the distance from the nearest site to the site nearest to that one."""
    sites, count, rank = local(Sites), _batch_count(dimensions, 3), 0.0
    cell, p = _split(coordinates(dimensions, vector, w) * scale)
    for from_site in range(2):
        _survey(sites, dimensions, hashing, Metric.EUCLIDEAN, offsets, count, cell, p, saturate(randomness), 2.0)
        if from_site:
            _strike_out(sites, int(Float4(1, 4, 13, 40)[dimensions - 1]))  # the middle cell
        index, rank = _nearest(sites, count)
        cell, p = cell + _item(offsets, index), _item(sites.places, index) - _item(offsets, index)
    return sqrt(rank) / 2
