"""Wraps an integrator so that its lanes hold wavelengths, and lets a path change its wavelengths or its time.

Only scenes that need it compile this.
"""

from collections.abc import Callable

import numpy as np

from ..bsdfs.terms.reemission import Reemitter, band_area, band_height
from ..core.lanes import Color, Vec3, lane_min, select, with_lane
from ..core.language import Ref, cast, inlined, kernel
from ..core.maths import lane_sum, mean
from ..core.sampler import stratified
from ..shading.records import Closure, Event, to_rgb
from ..spectra.wavelengths import Bins, draw_between, draw_seen
from ..spectra.white import LONGEST, SHORTEST, WHITE, white_at
from . import steps
from .history import History, enter_scene, go_back
from .tracer import Dimension, Tracer

WHITE_POWER = round(float(np.sum(WHITE, dtype=float)), 2)


class SpectralTracer(Tracer):
    settled: Vec3  # the light that was found before the lanes last changed their meaning
    bins: Ref[Bins]  # null in RGB mode
    history: Ref[History]  # null if the scene has no past
    # What `trace` and `walk` would be without this module.
    inner_trace: Callable[[Tracer], None]
    inner_walk: Callable[[Tracer, Closure, Vec3], bool]


@kernel
def trace(tracer: SpectralTracer) -> None:
    """Leaves the radiance in RGB, and the tracer in the present."""
    tracer.settled, tracer.is_monochrome = Vec3(0.0), False
    if tracer.bins:
        tracer.spectral = True
        draw_seen(tracer.bins, stratified(tracer.sampler, Dimension.WAVELENGTH).x, tracer)
    tracer.inner_trace(tracer)
    color = tracer.settled + to_rgb(tracer, tracer.radiance)
    tracer.radiance = Color(color.x, color.y, color.z, 0)
    tracer.to_red, tracer.to_green, tracer.to_blue = Color(1, 0, 0, 0), Color(0, 1, 0, 0), Color(0, 0, 1, 0)
    history = tracer.history
    if history and history.era:
        enter_scene(tracer, history.eras[0].scene)
        tracer.inner_walk = history.eras[0].scene.walk
        history.era, history.age = 0, 0.0


@inlined
def carry_absorption(tracer: Tracer, before: Color) -> None:
    """The dielectrics around the path keep, for each new wavelength, the absorption of the nearest old one."""
    for index in range(tracer.interiors.count):
        interior = tracer.interiors.items[index]
        old = interior.absorption
        for lane in range(4):
            gaps = abs(before - tracer.wavelengths[lane])
            nearest = lane_min(select(gaps == lane_min(gaps), old, Color(1e30)))
            interior.absorption = with_lane(interior.absorption, lane, nearest)


@inlined
def take_in(tracer: SpectralTracer, p: Reemitter, u: float) -> Color:
    """Turns the lanes into the light that is absorbed. Returns the weights that sum them to one number."""
    if not tracer.bins:
        return Color(1, 1, 1, 0) / 3
    before, is_dye = tracer.wavelengths, p.delay == 0
    spans = draw_between(tracer.bins, p.band.x if is_dye else SHORTEST, p.band.z if is_dye else LONGEST, u, tracer)
    carry_absorption(tracer, before)
    energy = spans * white_at(tracer.wavelengths)
    if is_dye:  # which counts photons
        return energy * band_height(p.band, tracer.wavelengths) * tracer.wavelengths / (p.band.y * band_area(p.band))
    return energy / WHITE_POWER


@kernel
def walk(tracer: SpectralTracer, closure: Closure, direction: Vec3) -> bool:
    """A glow's spectrum does not depend on what excited it. So the path so far comes down to one RGB colour, which
    goes into the film's weights, and the path goes on from a white surface with lanes of its own."""
    if not closure.events[closure.lobe_count - 1] & Event.VOLUME:
        return tracer.inner_walk(tracer, closure, direction)
    p, scale = cast(Reemitter, closure), mean(abs(tracer.throughput))
    if not scale > 0:
        return False
    u = stratified(tracer.sampler, tracer.depth * Dimension.EACH_BOUNCE + Dimension.REEMISSION)
    color = to_rgb(tracer, tracer.throughput / scale)
    tracer.settled += to_rgb(tracer, tracer.radiance)
    if tracer.depth > 0:
        sorted_by = abs(tracer.throughput) / (4 * scale)
        tracer.diffuse_share = Color(lane_sum(tracer.diffuse_share * sorted_by))
        tracer.glossy_share = Color(lane_sum(tracer.glossy_share * sorted_by))
    weights = take_in(tracer, p, u.y)
    tracer.to_red, tracer.to_green, tracer.to_blue = weights * color.x, weights * color.y, weights * color.z
    tracer.radiance, tracer.guide_weight, tracer.throughput = Color(0.0), Color(0.0), Color(scale)
    tracer.is_monochrome, tracer.point.normal = False, p.plain.normal
    history = tracer.history
    if history and p.delay > 0:
        go_back(tracer, history, p.delay, u.x)
        tracer.inner_walk = history.eras[history.era].scene.walk
    tracer.point.material = tracer.options.white_material
    steps.shade(tracer)
    return True
