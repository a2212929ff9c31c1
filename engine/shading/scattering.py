"""Evaluates and samples all the closures at a point as one BSDF."""

from ..core.lanes import Color, Vec3
from ..core.language import Ref, Struct, inlined
from ..core.maths import ALMOST_ONE, dot
from .records import Closure, Event, Response, ShadingPoint, Surface

SMOOTH = Event.DIFFUSE | Event.GLOSSY  # the lobes that can be evaluated


class Scatter(Struct):
    """A sampled direction. Its weight is `total(response) / response.density`."""

    direction: Vec3
    response: Response
    event: int
    closure: Ref[Closure]


@inlined
def total(response: Response) -> Color:
    return response.diffuse + response.glossy + response.transmission


@inlined
def filtered_weight(closure: Closure, l: Vec3) -> Color:
    """The share of the light from `l` that the layers above a closure let through."""
    share = Color(1.0)
    cover = closure.cover
    while cover:
        share *= cover.transmit(cover, l)
        cover = cover.cover
    return share


@inlined
def evaluate(surface: Surface, l: Vec3, response: Response) -> None:
    """f · |cos| for light from `l`, and the density with which `sample` finds that direction."""
    response.diffuse = response.glossy = response.transmission = Color(0.0)
    response.density = 0.0
    for index in range(surface.count):
        closure = surface.closures[index]
        closure.respond(closure, l, response)
    response.density /= max(surface.total_chance, 1e-30)


@inlined
def choose_lobe(surface: Surface, u: float) -> tuple[Closure, int, float]:
    """A lobe in proportion to its chance, and `u` stretched to be used again. Needs `total_chance` > 0."""
    rest = u * surface.total_chance
    chosen, number, within = surface.closures[0], 0, 0.0
    for index in range(surface.count):
        closure = surface.closures[index]
        for lobe in range(closure.lobe_count):
            chance = closure.chances[lobe]
            if chance > 0 and rest >= 0:
                chosen, number, within = closure, lobe, rest
            rest -= chance
    return chosen, number, min(within / chosen.chances[number], ALMOST_ONE)


@inlined
def follow_lobe(point: ShadingPoint, closure: Closure, lobe: int, u: Vec3, scatter: Scatter) -> bool:
    """Samples one lobe's direction and names the event. A singular lobe's response is filled in too."""
    l = closure.sample(closure, lobe, u)
    event = closure.events[lobe]
    site = closure.plain if event & Event.DIFFUSE else closure.bent
    height = dot(l, site.normal)
    # A direction that the shading normal and the true surface put on different sides would leak light.
    if not (height * dot(l, point.face_normal) > 0 or (point.is_curve and height != 0)):
        return False
    scatter.direction, scatter.closure = l, closure
    scatter.event = event & ~(Event.TRANSMISSION if height > 0 else Event.REFLECTION)
    if event & Event.SINGULAR:
        response, weight = scatter.response, closure.albedos[lobe] * filtered_weight(closure, l)
        response.diffuse = Color(0.0)
        response.glossy = weight if height > 0 else Color(0.0)
        response.transmission = weight - response.glossy
    return True


@inlined
def sample(point: ShadingPoint, surface: Surface, u: Vec3, scatter: Scatter) -> bool:
    """`u.z` picks the lobe. The response is that of all lobes: the one-sample balance heuristic."""
    closure, lobe, rest = choose_lobe(surface, u.z)
    if not follow_lobe(point, closure, lobe, Vec3(u.x, u.y, rest), scatter):
        return False
    if scatter.event & Event.SINGULAR:
        scatter.response.density = closure.chances[lobe] / surface.total_chance
    else:
        evaluate(surface, scatter.direction, scatter.response)
    return scatter.response.density > 0
