"""Packs a scene into the memory that kernels read, keeping what has not changed since the last one."""

import importlib
import operator
from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Any, TypeVar, cast

from . import spectral_stage
from .baking import aim_at_texels
from .bsdfs import lambert
from .bsdfs.terms.subsurface import Walk
from .camera import pack_lens
from .core import native
from .core.cores import usable_cores
from .core.language import Kernel
from .core.memory import Block
from .exposure import expose
from .film import Film, Slot
from .geometry.records import attribute_id
from .geometry.store import GeometryStore
from .integrators import passes, subsurface, volumes
from .integrators.shadows import through_veils
from .integrators.tracer import Method, Options, Tracer
from .lights.table import pack_lights
from .media.table import MediaTable
from .radiosity.solver import RadiosityTracer, Solver, Watch, settings_for_solving
from .scene import Scene, Settings
from .shading.closures import closure
from .shading.material import Material, MaterialTable
from .shading.records import Shading
from .spectra.survey import uses

T = TypeVar("T")

WHITE = Material(name="White", surface=closure(lambert.MODEL, color=1.0))
BOUNCE_LIMITS = "max_bounces diffuse_bounces glossy_bounces transmission_bounces volume_bounces transparent_max_bounces"


def method_of(settings: Settings) -> Method:
    method: Method = importlib.import_module(f".integrators.{settings.integrator.name.lower()}", __package__).METHOD
    return method


def thread_count(settings: Settings) -> int:
    return settings.threads or usable_cores()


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


class Kept:
    """The last result of each piece of work, for as long as its inputs are the very same objects."""

    def __init__(self) -> None:
        self._results: dict[str, tuple[list[object], Any]] = {}

    def get(self, name: str, inputs: list[object], work: Callable[[], T]) -> T:
        before, result = self._results.pop(name, (None, None))
        if before is None or len(before) != len(inputs) or not all(map(operator.is_, before, inputs)):
            del before, result
            result = work()
        self._results[name] = inputs, result
        return cast(T, result)

    def last(self, name: str) -> Any:
        return self._results[name][1]


def _walks(material: Material) -> bool:
    return uses(material, Walk)


def _plugins(scene: Scene, method: Method, film: Film) -> dict[str, Kernel]:
    """The tracer's functions that the scene needs; no other is compiled."""
    materials, override = scene.materials, scene.settings.shading
    modes = {material.shading for material in materials} if override is None else {override}
    has_media = method.goes_inside and any(material.has("volume") for material in materials)
    veils = any(material.veils for material in materials)
    plugins = {
        "trace": method.trace,
        "record_surface": passes.record_surface if len(film.slots) > 2 else None,
        "record_light": passes.record_light if set(film.slots) & set(passes.LIGHT_SLOTS) else None,
        "shade_by_mode": method.shade_by_mode if modes - {Shading.PHONG} else None,
        "through_veils": volumes.through_media if has_media else through_veils if veils else None,
        "through_media": volumes.advance if has_media else None,
        "walk": subsurface.walk if method.goes_inside and any(map(_walks, materials)) else None,
    }
    return {name: function for name, function in plugins.items() if function}


def _omissions(scene: Scene, method: Method) -> Iterator[str]:
    name = scene.settings.integrator.name.title()
    if method.as_points and not scene.lamps and not any(scene.settings.ambient):
        yield f"Only lamps and ambient light illuminate under the {name} integrator; there are none"
    for material in () if method.goes_inside else scene.materials:
        if material.has("volume"):
            yield f"Material '{material.name}': its volume is left out under the {name} integrator"
        if _walks(material):
            yield f"Material '{material.name}': subsurface scattering is matte under the {name} integrator"


class Stage:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._store = GeometryStore()
        self._kept = Kept()

    def tracers(self, scene: Scene, film: Film, watch: Watch) -> list[Block]:
        """One for each thread. Waits for the compiler, and for radiosity to be solved."""
        if scene.bake and scene.earlier:
            raise ValueError("A scene with a past cannot be baked")
        tracers = spectral_stage.tracers(scene, method_of(scene.settings), partial(self._tracers, film, watch))
        if scene.bake:
            aim_at_texels(tracers, scene, self._kept.last("geometry"))
        return tracers

    def _tracers(self, film: Film, watch: Watch, scene: Scene, struct: type[Tracer], needs_white: bool) -> list[Block]:
        settings, method, keep = scene.settings, method_of(scene.settings), self._kept.get
        plugins, threads = _plugins(scene, method, film), thread_count(settings)
        for function in (*plugins.values(), expose):  # these compile while the geometry is built
            native.request(function)
        lens = pack_lens(scene.camera, settings)
        if method.needs_solution:
            struct, needs_white = RadiosityTracer, True
        materials = scene.materials + [WHITE] * (needs_white or Slot.IRRADIANCE in film.slots or "walk" in plugins)
        table = keep("materials", [settings.shading, *materials], lambda: MaterialTable(materials, settings.shading))
        geometry = keep(
            "geometry", [table, *scene.instances], lambda: self._store.build(scene.instances, table, lens, threads)
        )
        lights = keep(
            "lights",
            [geometry, scene.world.material, scene.world.visibility, method, *scene.lamps],
            lambda: pack_lights(scene, table, geometry, lens, method.every_source, method.as_points),
        )
        media = keep(
            "media",
            [geometry, scene.world.material, method],
            lambda: MediaTable(scene, table, geometry, lens, threads) if "through_media" in plugins else None,
        )
        self.warnings = [*geometry.warnings, *_omissions(scene, method), *spectral_stage.omissions(scene, method)]

        shared = {
            "options": _options(settings, len(scene.materials)),
            "lens": lens,
            "lights": lights,
            "film": film.block,
        }
        tracers = [table.context(geometry.block, lens, struct) for _ in range(threads)]
        for tracer in tracers:
            tracer.set(**shared, **plugins, media=media and media.for_thread(), walks="walk" in plugins)
            tracer.link()
        solver = keep(
            "radiosity",
            [lights, settings_for_solving(settings)],
            lambda: Solver(scene, geometry, watch) if method.needs_solution else None,
        )
        if solver:
            solver.equip(tracers, lens, watch)
            self.warnings += solver.warnings()
        return tracers
