"""Finds the scene's glowing triangles and groups them into the patches that the light tree holds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Vec3
from ..core.language import Ptr, kernel, local
from ..core.layout import dtype
from ..core.maths import cross, fract, mean, normalize_or, pi
from ..core.memory import Block, compiled
from ..geometry.description import Instances
from ..geometry.records import SurfacePoint
from ..geometry.store import PackedGeometry
from ..scene import Scene
from ..shading.records import Context
from .emitters import Bound
from .lamps import FARTHEST, join
from .programs import is_steady, steady_emission
from .surfaces import Glow, Surfaces, emission_at, sample_patch, textured_emission

MOST_PATCHES = 1 << 15  # beyond one for each placement
MOST_PROBES = 1 << 14  # triangles of one shape at which a textured emission is tried


@dataclass
class Triangles:
    """Those of one `Instances` that glow."""

    group: Instances
    first_instance: int
    primitives: Array
    materials: Array
    corners: Array  # (n, 3, 3), in object space

    def keep(self, chosen: Array) -> None:
        self.primitives, self.materials = self.primitives[chosen], self.materials[chosen]
        self.corners = self.corners[chosen]


@kernel
def probe(
    context: Context, instance: int, placements: int, primitives: Ptr[int], count: int, tries: int, means: Ptr[float]
) -> None:
    """The mean emission of some triangles, from both sides and over their placements."""
    place = local(SurfacePoint)
    for index in range(count):
        for attempt in range(tries):
            u, v = fract(0.3 + attempt * 0.7548777), fract(0.3 + attempt * 0.5698403)
            place.u, place.v = (u if u + v < 1 else 1 - u), (v if u + v < 1 else 1 - v)
            place.instance = instance + (index * tries + attempt) % placements
            place.primitive, place.time = primitives[index], 0.5
            a, b, c = context.geometry.corners(context.geometry, place)
            direction = normalize_or(cross(b - a, c - a), Vec3(0, 0, 1)) * (1.0 if attempt & 1 else -1.0)
            means[index] += mean(emission_at(context, place, direction, 1.0, 1e-3)) / tries


def _brightness(triangles: Triangles, colors: Array, steady: Array, context: Callable[[], Block]) -> Array:
    brightness = colors.mean(1, dtype=np.float64)[triangles.materials]
    varying = np.flatnonzero(steady[triangles.materials] == 0)
    if len(varying):
        step = -(-len(varying) // MOST_PROBES)
        tried = np.ascontiguousarray(triangles.primitives[varying[::step]], np.int32)
        means, tries = np.zeros(len(tried), np.float32), int(np.clip(MOST_PROBES // len(tried), 2, 64))
        placements = len(triangles.group.transforms)
        compiled(probe)(context(), triangles.first_instance, placements, tried, len(tried), tries, means)
        found = np.nan_to_num(means.astype(np.float64), posinf=0)
        # Few tries can miss a bright spot, so no triangle is ruled out.
        brightness[varying] = 0.8 * np.repeat(found, step)[: len(varying)] + (0.2 * found.mean() or 1e-3)
    return brightness


def _along_curve(points: Array) -> Array:
    """The order of points along Morton's curve."""
    offsets = points - points.min(0)
    cells = (offsets * (1023 / max(float(offsets.max()), 1e-30))).astype(np.uint32)
    for shift, mask in ((16, 0x030000FF), (8, 0x0300F00F), (4, 0x030C30C3), (2, 0x09249249)):
        cells = (cells | cells << shift) & mask
    return np.argsort(cells[:, 0] | cells[:, 1] << 1 | cells[:, 2] << 2, kind="stable")


def _doubled_areas(corners: Array) -> Array:
    """As vectors along the normals."""
    return np.cross(corners[..., 1, :] - corners[..., 0, :], corners[..., 2, :] - corners[..., 0, :])


def _bounds(triangles: Triangles, brightness: Array, powers: Array, size: int) -> Array:
    """For each placement, each patch of `size` triangles."""
    group, corners = triangles.group, triangles.corners
    matrices = np.asarray(group.transforms, np.float64)
    linear, origins = matrices[:, :3, :3].swapaxes(1, 2), matrices[:, None, :3, 3]
    bounds = np.zeros((len(matrices), len(powers)), dtype(Bound))
    if size == 1:
        placed = corners @ linear[:, None]
        low, high, normals = placed.min(2), placed.max(2), _doubled_areas(placed)
        centre, half, areas = (low + high) / 2, (high - low) / 2, np.linalg.norm(normals, axis=-1)
        bounds["intensity"], bounds["axis"][..., :3] = brightness * areas / 2, normals / areas[..., None]
    else:
        starts = np.arange(0, len(corners), size) * 3
        low, high = (ufunc.reduceat(corners.reshape(-1, 3), starts) for ufunc in (np.minimum, np.maximum))
        centre, half = (low + high) / 2 @ linear, (high - low) / 2 @ abs(linear)
        growth = np.sqrt((np.cross(linear, np.roll(linear, 1, 1)) ** 2).sum((1, 2)) / 3)  # of areas, on average
        bounds["intensity"] = growth[:, None] * powers / 2
    if group.motion is not None:
        half = half + np.ptp(group.motion[..., :3, 3], axis=1)[:, None] / 2
    bounds["centre"][..., :3], bounds["half"][..., :3] = centre + origins, half
    is_still = group.motion is None and group.shape.motion is None
    bounds["spread"], bounds["reach"], bounds["two_sided"] = 0 if size == 1 and is_still else pi, pi / 2, True
    bounds = bounds.ravel()
    places = np.concatenate([bounds["centre"], bounds["half"], bounds["axis"]], axis=1)
    bounds[~((abs(places) < FARTHEST).all(1) & (bounds["intensity"] < 1e30))] = 0
    return bounds


def _glow(triangles: Triangles, size: int, brightness: Array) -> tuple[dict[str, object], Array]:
    count = len(brightness)
    patch_count = -(-count // size)
    powers = np.zeros(patch_count * size)
    powers[:count] = brightness * np.linalg.norm(_doubled_areas(triangles.corners), axis=1) / 2
    sums = powers.reshape(patch_count, size).cumsum(1)
    ranks = np.full(triangles.primitives.max() + 1, -1, np.int32)
    ranks[triangles.primitives] = np.arange(count)
    fields = {
        "primitives": np.ascontiguousarray(triangles.primitives, np.int32),
        "materials": np.ascontiguousarray(triangles.materials, np.int32),
        "shares": np.nan_to_num(sums / sums[:, -1:]).astype(np.float32).ravel(),
        "ranks": ranks,
        "rank_count": len(ranks),
        "count": count,
        "patch_size": size,
        "patch_count": patch_count,
        "first_instance": triangles.first_instance,
        "visibility": triangles.group.visibility,
    }
    return fields, _bounds(triangles, brightness, sums[:, -1], size)


def _find(scene: Scene, geometry: PackedGeometry, glowing: set[int]) -> list[Triangles]:
    found = []
    for index, group in enumerate(scene.instances):
        if len(group.transforms) and (own := glowing.intersection(group.materials)):
            triangles = Triangles(group, int(geometry.first_instance[index]), *geometry.triangles(index, own))
            areas = np.linalg.norm(_doubled_areas(triangles.corners), axis=1)
            triangles.keep((areas > 0) & np.isfinite(areas))
            found += [triangles] if len(triangles.primitives) else []
    return found


def pack_surfaces(
    scene: Scene, geometry: PackedGeometry, context: Callable[[], Block], whole: bool
) -> tuple[Block, Array]:
    """A `Surfaces` and its patches' bounds. With `whole`, each placement is one patch."""
    colors, steady = np.zeros((len(scene.materials), 3), np.float32), np.zeros(len(scene.materials), np.uint8)
    glowing = set()
    for index in set().union(*(group.materials for group in scene.instances)) & set(range(len(scene.materials))):
        material = scene.materials[index]
        if material.samples_emission and material.has("emission"):
            if is_steady(material):
                colors[index], steady[index] = steady_emission(material), True
            if colors[index].any() or not steady[index]:
                glowing.add(index)
    with np.errstate(all="ignore"):
        found = _find(scene, geometry, glowing)
        if not found:
            return Block(Surfaces), np.zeros(0, dtype(Bound))
        totals = [len(each.primitives) * len(each.group.transforms) for each in found]
        allowance = max(MOST_PATCHES // len(found), 2)  # for shapes that are small enough to be spared
        glows, bounds, patch_count = Block(Glow, len(found)), [], 0
        by_instance = np.full(max(each.first_instance + len(each.group.transforms) for each in found), -1, np.int32)
        for index, (triangles, total) in enumerate(zip(found, totals, strict=True)):
            size = -(-total // max(allowance, MOST_PATCHES * total // sum(totals)))
            size = len(triangles.primitives) if whole else min(size, len(triangles.primitives))
            if size > 1:
                triangles.keep(_along_curve(triangles.corners[:, 0]))
            fields, own = _glow(triangles, size, _brightness(triangles, colors, steady, context))
            glows.set(index, first_patch=patch_count, **fields)
            by_instance[triangles.first_instance :][: len(triangles.group.transforms)] = index
            bounds.append(own)
            patch_count += len(own)
    surfaces = Block(
        Surfaces,
        glows=glows,
        by_patch=np.repeat(np.arange(len(found), dtype=np.int32), [*map(len, bounds)]),
        by_instance=by_instance,
        instance_count=len(by_instance),
        colors=colors,
        is_steady=steady,
        sample=sample_patch,
        emission=None if steady[[*glowing]].all() else textured_emission,
    )
    return surfaces, join(*bounds)
