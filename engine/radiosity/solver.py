"""Solves B = E + ρ F B for a scene, and turns the patches' light into values at their corners."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from itertools import pairwise
from queue import SimpleQueue

import numpy as np

from ..core import native
from ..core.aliases import Array
from ..core.lanes import Packed3, Vec3
from ..core.language import Ptr, Ref, Struct
from ..core.memory import Block, compiled
from ..geometry.description import Mesh
from ..geometry.store import PackedGeometry
from ..geometry.welding import sums, weld
from ..integrators.spectral import SpectralTracer
from ..scene import Scene, Settings
from ..shading.material import RGB_LANES
from . import form_factors
from .patches import MOST_CUTS, Mosaic, Patches

RAYS = 128  # from each side of a patch
FEWEST_RAYS = 8
SPARE_RAYS = 1 << 23  # patches far below the patch size share these, and make up for it by averaging
BATCH_RAYS = 1 << 13
SETTLED = 1e-4  # the share of the light that a bounce must add, on some patch, to be followed by another
NORMAL_STEPS = 63.7  # corners are one vertex if their normals agree this finely; not whole, so no axis is on a step
INDIRECT_ROUNDS = 2  # of blurring
CAUSTIC_ROUNDS = 24  # rays find a lamp in a mirror only by chance
TRACING_SHARE = 0.9  # of the time
SETTINGS = (
    "patch_size",
    "seed",
    "max_bounces",
    "diffuse_bounces",
    "transparent_max_bounces",
    "sample_clamp_direct",
    "sample_clamp_indirect",
)
KERNELS = (form_factors.inspect, form_factors.trace_rows, form_factors.reflect)

Watch = Callable[[float], None]  # is told the fraction done, and may raise to give up


class Solution(Struct):
    mosaic: Ref[Mosaic]
    light: Ptr[Packed3]  # irradiance over π, at each vertex: direct and indirect on the front, then on the back
    ambient: Vec3  # the mean of it all, for what has no patches


class RadiosityTracer(SpectralTracer):
    solution: Ref[Solution]


@lru_cache(64)
def _first_equal(values: tuple[object, ...]) -> tuple[object, ...]:
    return values


def settings_for_solving(settings: Settings) -> object:
    """What the solution depends on: the very same object for as long as that stays equal."""
    return _first_equal(tuple(getattr(settings, name) for name in SETTINGS))


def _ray_counts(patches: Patches) -> Array:
    fewest = max(SPARE_RAYS / max(len(patches.areas), 1), FEWEST_RAYS)
    by_area = RAYS * patches.areas / (patches.size**2 / 16)
    return np.asarray(2 ** np.log2(np.maximum(by_area, fewest).clip(max=RAYS)).astype(np.int32))


class Solver:
    """A solve that is given up goes on where it stopped the next time."""

    def __init__(self, scene: Scene, geometry: PackedGeometry, watch: Watch) -> None:
        for function in KERNELS:
            native.request(function)
        self._scene, self._patches = scene, Patches(scene, geometry, lambda: watch(0))
        count, rays = len(self._patches.areas), _ray_counts(self._patches)
        self._patches.records["rays"][:] = rays
        starts = np.flatnonzero(np.diff(np.cumsum(rays) // BATCH_RAYS, prepend=-1))
        self._batches = list(pairwise([*starts.tolist(), count]))
        self._links: dict[tuple[int, int], Block] = {}
        self._rows = Block(form_factors.Row, 2 * count)
        self._normals = np.zeros((3 * count, 3), np.float32)
        self._is_glossy = np.zeros(len(scene.materials), np.uint8)
        self._solution: Block | None = None

    def equip(self, tracers: list[Block], lens: Block, watch: Watch) -> None:
        """Gives each `RadiosityTracer` the solution. It depends neither on their number nor on their camera."""
        if self._solution is None:
            plain = {"record_surface": None, "record_light": None, "spectral": False, **RGB_LANES}
            helpers = [tracer.copy(lens=lens.copy(pixel_spread=0.0), **plain) for tracer in tracers]
            self._trace(helpers, lambda fraction: watch(TRACING_SHARE * fraction))
            indirect = self._bounce(lambda fraction: watch(TRACING_SHARE + (1 - TRACING_SHARE) * fraction))
            self._solution = self._reconstruct(indirect, lambda: watch(1))
            self._links.clear()
        for tracer in tracers:
            tracer.set(solution=self._solution)
            tracer.link()

    def warnings(self) -> Iterator[str]:
        scene, size = self._scene, self._patches.size
        if size != scene.settings.patch_size:
            yield f"Radiosity: the patch size is raised to {size:.3g} m, to stay within {MOST_CUTS:,} patches"
        for index in np.flatnonzero(self._is_glossy):
            yield f"Material '{scene.materials[index].name}': its gloss is matte under the Radiosity integrator"
        for group in scene.instances:
            if not isinstance(group.shape, Mesh):
                yield f"Object '{group.name}': hair and points get only the scene's mean light under Radiosity"

    def _trace(self, tracers: list[Block], watch: Watch) -> None:
        inspect, trace_rows, _ = map(compiled, KERNELS)
        idle: SimpleQueue[Block] = SimpleQueue()
        for tracer in tracers:
            tracer.link()
            idle.put(tracer)
        mosaic, rays = self._patches.mosaic, self._patches.records["rays"]

        def trace(batch: tuple[int, int]) -> None:
            tracer, room = idle.get(), Block(form_factors.Link, 2 * int(rays[slice(*batch)].sum()))
            try:
                inspect(tracer, mosaic, *batch, self._normals, self._is_glossy)
                links = Block(form_factors.Link, trace_rows(tracer, mosaic, *batch, self._rows, room))
            finally:
                idle.put(tracer)
            links.data[:] = room.data[: len(links)]
            self._links[batch] = links

        pool = ThreadPoolExecutor(len(tracers), "gonio-radiosity")
        try:
            for _ in pool.map(trace, [batch for batch in self._batches if batch not in self._links]):
                watch(len(self._links) / len(self._batches))
        finally:
            pool.shutdown(cancel_futures=True)

    def _bounce(self, watch: Watch) -> Array:
        """The indirect light, a bounce at a time: the Neumann series."""
        settings, reflect = self._scene.settings, compiled(form_factors.reflect)
        light = first = np.ascontiguousarray(self._rows["direct"] + self._rows["caustic"])
        indirect = np.zeros_like(light)
        bounces = min(settings.max_bounces, settings.diffuse_bounces)
        for bounce in range(bounces):
            watch(bounce / bounces)
            before, light = light, np.empty_like(light)
            for batch in self._batches:
                reflect(*batch, self._rows, self._links[batch], before, light)
            light = np.fmin(light, np.float32(form_factors.BRIGHTEST))  # albedos above 1 make the series diverge
            indirect += light
            if (light <= SETTLED * (first + indirect)).all():
                break
        return indirect

    def _reconstruct(self, indirect: Array, poll: Callable[[], None]) -> Block:
        """Each vertex gets the mean of the patches around it (Cohen and Greenberg 1985)."""
        patches, rows = self._patches, self._rows
        if not len(indirect):
            return Block(Solution, mosaic=patches.mosaic)
        vertices, count = weld(patches.corners.reshape(-1, 3), np.rint(self._normals * np.float32(NORMAL_STEPS)))
        patches.records["vertices"][:] = corners = vertices.reshape(-1, 3)
        weights = (patches.areas[:, None] * rows["openness"].reshape(-1, 2)).repeat(3, 0)
        shares = (weights / np.maximum(sums(vertices, weights, count)[vertices], 1e-37)).astype(np.float32).repeat(3, 1)

        def at_vertices(sides: Array, more_rounds: int) -> Array:
            """Noisy light goes back and forth between the vertices and the patches, which blurs it."""
            light, rounds = sides.reshape(-1, 6).copy(), RAYS // patches.records["rays"] + more_rounds
            for done in range(1, rounds.max() + 1 if light.any() else 2):
                poll()
                means = sums(vertices, light.repeat(3, 0) * shares, count)
                light[rounds > done] = means[corners[rounds > done]].mean(1)
            return means.reshape(-1, 2, 3)

        bounced = at_vertices(indirect, INDIRECT_ROUNDS) + at_vertices(rows["caustic"], CAUSTIC_ROUNDS)
        light = np.stack([at_vertices(rows["direct"], 0), bounced], 2)
        mean = np.average(rows["direct"] + indirect, 0, patches.areas.repeat(2))
        return Block(Solution, mosaic=patches.mosaic, light=light.reshape(-1, 3), ambient=mean)
