"""Moves a path into the scene as it was at an earlier time, to the same spot of the same object."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from ..bsdfs.phosphorescent import Phosphorescent
from ..core.aliases import Array
from ..core.lanes import Vec3
from ..core.language import Ptr, Ref, Struct, address, clear, inlined, kernel, local
from ..core.maths import log1p
from ..core.memory import Block
from ..geometry.description import Mesh
from ..geometry.records import NOTHING, Hit, Ray
from ..media import stack as stacks
from ..media.records import Media
from ..scene import Scene
from ..shading.records import ShadingPoint
from ..spectra.survey import uses
from .tracer import Tracer


class Era(Struct):
    """The scene over a stretch of time."""

    scene: Ref[Tracer]  # only to copy from
    identities: Ptr[int]  # for each instance, a number that it has in every era, or NOTHING
    instances: Ptr[int]  # the inverse
    until: float  # how many seconds ago it began


class History(Struct):
    eras: Ptr[Era]  # the present, and then ever older ones
    count: int
    era: int  # that the path is in
    age: float
    find_media: Callable[[Media, ShadingPoint], None]


@kernel
def find_media(media: Media, point: ShadingPoint) -> None:
    stacks.start_inside(media, point.position + point.face_normal * point.error, point.time)


@inlined
def enter_scene(tracer: Tracer, scene: Tracer) -> None:
    tracer.geometry, tracer.materials, tracer.memory = scene.geometry, scene.materials, scene.memory
    tracer.lights, tracer.media, tracer.shade_by_mode = scene.lights, scene.media, scene.shade_by_mode
    tracer.through_veils, tracer.through_media = scene.through_veils, scene.through_media
    tracer.options.white_material = scene.options.white_material


@inlined
def follow_surface(tracer: Tracer, old: Era, new: Era) -> None:
    """Where the new era has no such triangle, the point stays where it is in space."""
    point, ray, hit = tracer.point, local(Ray), local(Hit)
    identity = old.identities[point.instance]
    hit.instance = NOTHING if identity == NOTHING else new.instances[identity]
    if hit.instance == NOTHING:
        point.instance, point.primitive, point.terminator = NOTHING, NOTHING, 0.0
        return
    clear(ray)
    hit.primitive, hit.u, hit.v, hit.distance = point.primitive, point.u, point.v, point.distance
    ray.direction, ray.time, backfacing = Vec3(0, 0, 1), point.time, point.backfacing
    tracer.geometry.locate(tracer.geometry, ray, hit, point)
    ray.direction = -point.face_normal if point.backfacing == backfacing else point.face_normal
    tracer.geometry.locate(tracer.geometry, ray, hit, point)


@inlined
def go_back(tracer: Tracer, history: History, mean_delay: float, u: float) -> None:
    """By a time that decays exponentially. The oldest era stands for all that came before it."""
    history.age -= mean_delay * log1p(-u)
    era = max(history.era, 1)
    while era + 1 < history.count and history.eras[era].until <= history.age:
        era += 1
    old, new = history.eras[history.era], history.eras[era]
    history.era = era
    enter_scene(tracer, new.scene)
    if address(old.scene.geometry) != address(new.scene.geometry):
        follow_surface(tracer, old, new)
    if tracer.media:
        history.find_media(tracer.media, tracer.point)


def _identities(scene: Scene, known: dict[object, int]) -> Array:
    """Objects are told apart by their random number, which does not change, and by their count of triangles."""
    glowing = {index for index, material in enumerate(scene.materials) if uses(material, Phosphorescent)}
    found, first = np.full(sum(len(group.transforms) for group in scene.instances), NOTHING, np.int32), 0
    repeats: Counter[object] = Counter()
    for group in scene.instances:
        if isinstance(group.shape, Mesh) and not glowing.isdisjoint(group.materials):
            for index, random in enumerate(np.resize(group.random, len(group.transforms)).tolist(), first):
                key = len(group.shape.triangles), random
                repeats[key] += 1
                found[index] = known.setdefault((key, repeats[key]), len(known))
        first += len(group.transforms)
    return found


def pack_histories(scene: Scene, staged: list[list[Block]]) -> list[Block]:
    """A `History` for each thread. `staged` has the threads' tracers for the present and for each earlier scene."""
    known: dict[object, int] = {}
    identities = [_identities(each, known) for each in (scene, *(earlier.scene for earlier in scene.earlier))]
    fields = []
    for own, until in zip(identities, (0.0, *(earlier.until for earlier in scene.earlier)), strict=True):
        instances = np.full(len(known), NOTHING, np.int32)
        instances[own[own != NOTHING]] = np.flatnonzero(own != NOTHING)
        fields.append({"identities": own, "instances": instances, "until": until})
    histories = []
    for tracers in zip(*staged, strict=True):
        eras = Block(Era, len(tracers))
        for index, tracer in enumerate(tracers):
            if index:  # the shading modes need a ray's hit, which the path does not have there
                tracer.set(shade_by_mode=None)
            eras.set(index, scene=tracer, **fields[index])
        has_media = any(tracer["media"][0] for tracer in tracers)
        histories.append(Block(History, eras=eras, count=len(eras), find_media=find_media if has_media else None))
    return histories
