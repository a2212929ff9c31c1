"""Nested dielectrics (Schmidt and Budge 2002): where two overlap, the one of higher priority fills the space."""

from ..core.lanes import Color, any_lane
from ..core.language import copy, inlined, kernel, outlined
from ..core.maths import exp
from ..geometry.records import NOTHING
from .tracer import MOST_INTERIORS, Interiors, Tracer


@kernel
def innermost(interiors: Interiors, other_than: int) -> int:
    """The place of the interior that fills the space, leaving one instance aside, or NOTHING."""
    best = NOTHING
    for index in range(interiors.count):
        item = interiors.items[index]
        if item.instance != other_than and (best == NOTHING or item.priority >= interiors.items[best].priority):
            best = index
    return best


@inlined
def outer_ior(interiors: Interiors, instance: int) -> float:
    outer = innermost(interiors, instance) if interiors.count else NOTHING
    return 1.0 if outer == NOTHING else interiors.items[outer].ior


@outlined
def transmittance(interiors: Interiors, distance: float) -> Color:
    """Beer and Lambert's law. Call it only inside something."""
    absorption = interiors.items[innermost(interiors, NOTHING)].absorption
    return exp(-absorption * distance) if any_lane(absorption > 0) else Color(1.0)


@outlined
def is_hidden_boundary(tracer: Tracer) -> bool:
    """Whether the dielectric just hit lies inside one of higher priority, so that nothing happens there."""
    outer = innermost(tracer.interiors, tracer.point.instance)
    return outer != NOTHING and tracer.interiors.items[outer].priority > tracer.surface.interior_priority


@outlined
def cross_boundary(tracer: Tracer) -> None:
    """Enters or leaves the dielectric just hit."""
    interiors, surface, kept = tracer.interiors, tracer.surface, 0
    for index in range(interiors.count):
        if interiors.items[index].instance != tracer.point.instance:
            copy(interiors.items[kept], interiors.items[index])
            kept += 1
    if not tracer.point.backfacing and kept < MOST_INTERIORS:
        item = interiors.items[kept]
        item.instance, item.ior = tracer.point.instance, surface.interior_ior
        item.priority, item.absorption = surface.interior_priority, surface.interior_absorption
        kept += 1
    interiors.count = kept
