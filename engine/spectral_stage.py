"""Fits out tracers for spectral mode, fluorescence and phosphorescence."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from .bsdfs.fluorescent import Fluorescent
from .bsdfs.phosphorescent import Phosphorescent
from .core import native
from .core.memory import Block
from .integrators import spectral, subsurface
from .integrators.history import pack_histories
from .integrators.tracer import Method, Tracer
from .scene import Scene
from .spectra.survey import lines, uses
from .spectra.wavelengths import pack_bins

Staging = Callable[[Scene, type[Tracer], bool], list[Block]]  # the flag asks for the white material


def omissions(scene: Scene, method: Method) -> Iterator[str]:
    for material in scene.materials:
        if uses(material, Fluorescent) and not (scene.settings.use_spectral and method.goes_inside):
            yield f"Material '{material.name}': fluorescence needs spectral mode and the Path integrator"
        if uses(material, Phosphorescent) and not method.goes_inside:
            yield f"Material '{material.name}': phosphorescence has no afterglow except under the Path integrator"


def tracers(scene: Scene, method: Method, stage: Staging) -> list[Block]:
    """A scene that uses none of this gets plain tracers."""
    settings = scene.settings
    stores = method.goes_inside and any(uses(material, Phosphorescent) for material in scene.materials)
    if not (stores or settings.use_spectral):
        return stage(scene, Tracer, False)
    reemits = stores or (method.goes_inside and any(uses(material, Fluorescent) for material in scene.materials))
    for function in (spectral.trace, spectral.walk) if reemits else (spectral.trace,):
        native.request(function)

    past = [replace(each.scene, camera=scene.camera, settings=settings) for each in scene.earlier] if stores else []
    staged = [stage(each, Tracer, True) for each in (*reversed(past), scene)][::-1] if past else []
    present = stage(scene, spectral.SpectralTracer, reemits)
    histories = pack_histories(scene, staged) if past else [None] * len(present)
    materials = (material for each in (scene, *past) for material in each.materials)
    bins = pack_bins({*lines(materials)}) if settings.use_spectral else None
    for tracer, history in zip(present, histories, strict=True):
        tracer.set(trace=spectral.trace, inner_trace=method.trace, bins=bins, history=history)
        if reemits:
            tracer.set(inner_walk=subsurface.walk if tracer["walk"][0] else None, walk=spectral.walk, walks=True)
        tracer.link()
    return present
