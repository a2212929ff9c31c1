"""Constant, flat and Gouraud shading: direct light computed elsewhere than at the hit, or not at all.

Shadows, reflections and indirect light are still traced from the hit.
"""

from ..core.lanes import Color, Vec3, any_lane
from ..core.language import Kernel, copy, inlined, kernel, local
from ..core.maths import FLOAT_MAX, length, normalize_or
from ..film import Slot
from ..geometry.records import Hit
from ..lights.records import LightSample
from ..scene import Projection
from ..shading.interpreter import run
from ..shading.records import Event, Response, Shading, ShadingPoint, Surface
from ..shading.scattering import total
from . import steps
from .passes import survey
from .recording import add_found_light
from .tracer import Tracer

# The density that a ray claims when it leaves such a surface: whatever can be sampled has been counted in full.
ALREADY_LIT = 1e-12


@inlined
def aim_from(hit: ShadingPoint, station: ShadingPoint, sample: LightSample) -> None:
    """Turns a sample taken at a station into the way from the hit to the same place on the light."""
    if sample.distance < FLOAT_MAX:
        span = station.position - hit.position + sample.direction * sample.distance
        sample.direction, sample.distance = normalize_or(span, sample.direction), length(span)


@inlined
def show_color(tracer: Tracer) -> None:
    """The diffuse colour; for a surface that has none, the colour of its other lobes."""
    surface, albedos = tracer.surface, local(Response)
    survey(tracer, albedos)
    add_found_light(tracer, albedos.diffuse if surface.events & Event.DIFFUSE else total(albedos), Slot.EMISSION)
    surface.count, surface.events, surface.total_chance, surface.ambient = 0, 0, 0.0, Color(0.0)


@inlined
def move_to_corner(tracer: Tracer, corner: int, station: ShadingPoint) -> None:
    hit = local(Hit)
    copy(hit, tracer.hit)
    hit.u, hit.v = float(corner == 1), float(corner == 2)
    tracer.geometry.locate(tracer.geometry, tracer.ray, hit, station)
    station.material = tracer.point.material


@inlined
def move_to_centre(tracer: Tracer, station: ShadingPoint) -> None:
    geometry = tracer.geometry
    geometry.to_face_centre(geometry, station)
    centre, normal = station.position, station.normal
    copy(station, tracer.point)
    geometry.slide(geometry, station, centre - station.position)  # so that textures are read there too
    station.normal = station.face_normal = tracer.point.normal = normal


def mode_shader(gather: Kernel) -> Kernel:
    """The `Tracer.shade_by_mode` of an integrator whose `gather(tracer, point, surface, share, step)` adds light."""

    @kernel
    def shade_by_mode(tracer: Tracer, step: int, may_scatter: bool) -> bool:
        point, geometry = tracer.point, tracer.geometry
        mode = tracer.materials[point.material].shading
        if mode == Shading.PHONG or tracer.surface.count == 0:
            return False
        if mode == Shading.CONSTANT:
            show_color(tracer)
            return True
        a, b, _ = geometry.corners(geometry, point)
        if not (may_scatter and any_lane(a != b)):  # hair and points have no polygons
            return False
        station, surface = local(ShadingPoint), local(Surface)
        shares = Vec3(1, 0, 0) if mode == Shading.FLAT else Vec3(1 - point.u - point.v, point.u, point.v)
        for corner in range(3):
            if shares[corner] > 0:
                copy(station, point)
                if mode == Shading.FLAT:
                    move_to_centre(tracer, station)
                else:
                    move_to_corner(tracer, corner, station)
                if tracer.depth == 0 and tracer.lens.projection != Projection.ORTHOGRAPHIC:
                    station.view = normalize_or(tracer.ray.origin - station.position, point.view)
                run(tracer.materials[point.material].surface, station, surface)
                gather(tracer, station, surface, shares[corner], step)
        steps.shade(tracer)  # the stations' closures have overwritten the hit's
        return True

    return shade_by_mode
