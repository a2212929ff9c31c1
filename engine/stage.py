"""Packs a scene into the memory that kernels read, keeping what has not changed since the last one."""

import importlib
import os
from math import inf

from .bsdfs import lambert
from .camera import pack_lens
from .core import native
from .core.memory import Block
from .exposure import expose
from .film import Film, Slot
from .geometry.records import attribute_id
from .geometry.store import GeometryStore, PackedGeometry
from .integrators import passes
from .integrators.shadows import through_veils
from .integrators.tracer import Method, Options, Tracer
from .lights.table import pack_lights
from .scene import Scene, Settings
from .shading.closures import closure
from .shading.material import Material, MaterialTable
from .shading.records import Shading

BOUNCE_LIMITS = "max_bounces diffuse_bounces glossy_bounces transmission_bounces volume_bounces transparent_max_bounces"


def method_of(settings: Settings) -> Method:
    method: Method = importlib.import_module(f".integrators.{settings.integrator.name.lower()}", __package__).METHOD
    return method


def thread_count(settings: Settings) -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return settings.threads or available


def _options(settings: Settings, white_material: int) -> Block:
    start, depth, exponent = settings.mist
    return Block(
        Options,
        **{name: getattr(settings, name) for name in BOUNCE_LIMITS.split()},
        ambient=settings.ambient,
        fog_color=settings.fog_color,
        fog_density=settings.fog_density,
        is_noiseless=method_of(settings).is_noiseless,
        seed=settings.seed & 0x7FFFFFFF,
        sample_clamp_direct=3 * settings.sample_clamp_direct or inf,
        sample_clamp_indirect=3 * settings.sample_clamp_indirect or inf,
        mist_start=start,
        mist_depth=max(depth, 1e-20),
        mist_exponent=exponent,
        uv_attribute=attribute_id("uv:"),
        white_material=white_material,
        transparent=settings.transparent,
    )


def _same(first: list[object], second: list[object]) -> bool:
    return len(first) == len(second) and all(a is b for a, b in zip(first, second, strict=True))


class Stage:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._store = GeometryStore()
        self._packed: tuple[list[object], MaterialTable, PackedGeometry] | None = None
        self._lights: tuple[list[object], Block] | None = None

    def tracers(self, scene: Scene, film: Film) -> list[Block]:
        """One for each thread. Waits for the compiler."""
        settings, method = scene.settings, method_of(scene.settings)
        plugins = {"trace": method.trace}
        if len(film.slots) > 2:
            plugins["record_surface"] = passes.record_surface
        if set(film.slots) & set(passes.LIGHT_SLOTS):
            plugins["record_light"] = passes.record_light
        for function in (*plugins.values(), expose):  # these compile while the geometry is built
            native.request(function)
        lens = pack_lens(scene.camera, settings)
        table, geometry = self._surfaces(scene, lens, Slot.IRRADIANCE in film.slots)
        if method.shade_by_mode and (table.records["shading"] != Shading.PHONG).any():
            plugins["shade_by_mode"] = method.shade_by_mode
        if table.veils.any():
            plugins["through_veils"] = through_veils
        parts: list[object] = [table, geometry, scene.world.material, scene.world.visibility, method, *scene.lamps]
        if not self._lights or not _same(parts, self._lights[0]):
            self._lights = parts, pack_lights(scene, table, geometry, lens, method.every_source, method.is_noiseless)
        self.warnings = [*geometry.warnings]
        if method.is_noiseless and not scene.lamps and not any(settings.ambient):
            name = settings.integrator.name.title()
            self.warnings.append(f"Only lamps and ambient light illuminate under the {name} integrator; there are none")

        options = _options(settings, len(scene.materials))
        tracers = [table.context(geometry.block, lens, Tracer) for _ in range(thread_count(settings))]
        for tracer in tracers:
            tracer.set(options=options, lens=lens, lights=self._lights[1], film=film.block, **plugins)
            tracer.link()
        return tracers

    def _surfaces(self, scene: Scene, lens: Block, measures_irradiance: bool) -> tuple[MaterialTable, PackedGeometry]:
        parts: list[object] = [scene.settings.shading, measures_irradiance, *scene.materials, *scene.instances]
        if not self._packed or not _same(parts, self._packed[0]):
            white = [Material(name="White", surface=closure(lambert.MODEL, color=1.0))] if measures_irradiance else []
            table = MaterialTable(scene.materials + white, scene.settings.shading)
            self._packed = parts, table, self._store.build(scene.instances, table, lens, thread_count(scene.settings))
        return self._packed[1:]
