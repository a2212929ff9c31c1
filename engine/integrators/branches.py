"""The rays of a ray tree that wait their turn. Kernels cannot recurse, so they lie on a stack."""

from typing import TypeVar

from ..core.lanes import Color
from ..core.language import Ptr, Struct, array, copy, inlined, outlined
from ..geometry.records import Ray
from ..lights.records import Receiver
from .tracer import Interiors, Tracer

MOST_BRANCHES = 64


class Branch(Struct):
    """All of a `Tracer` that differs between the rays of one sample."""

    ray: Ray
    origin: Receiver
    interiors: Interiors
    throughput: Color
    guide_weight: Color
    diffuse_share: Color
    glossy_share: Color
    pixel_width: float
    event: int
    first_event: int
    depth: int
    diffuse_depth: int
    glossy_depth: int
    transmission_depth: int
    transparent_depth: int
    may_scatter: bool
    is_monochrome: bool


State = TypeVar("State", Tracer, Branch)
Other = TypeVar("Other", Tracer, Branch)


class Branches(Struct):
    fork: Branch  # the ray whose hit is being shaded
    albedo: float  # of the surface there, in all directions
    waiting: Ptr[Branch] = array(MOST_BRANCHES)
    count: int


@inlined
def carry(target: State, source: Other) -> None:
    copy(target.ray, source.ray)
    copy(target.origin, source.origin)
    target.interiors.count = source.interiors.count
    for index in range(source.interiors.count):
        copy(target.interiors.items[index], source.interiors.items[index])
    target.throughput, target.guide_weight = source.throughput, source.guide_weight
    target.is_monochrome = source.is_monochrome
    target.diffuse_share, target.glossy_share = source.diffuse_share, source.glossy_share
    target.pixel_width, target.event, target.first_event = source.pixel_width, source.event, source.first_event
    target.depth, target.diffuse_depth, target.glossy_depth = source.depth, source.diffuse_depth, source.glossy_depth
    target.transmission_depth, target.transparent_depth = source.transmission_depth, source.transparent_depth


@outlined
def postpone(tracer: Tracer, branches: Branches, may_scatter: bool) -> None:
    """Stacks the tracer's ray, and takes the tracer back to the fork."""
    if branches.count < MOST_BRANCHES:
        carry(branches.waiting[branches.count], tracer)
        branches.waiting[branches.count].may_scatter = may_scatter
        branches.count += 1
    carry(tracer, branches.fork)


@inlined
def resume(tracer: Tracer, branches: Branches) -> bool:
    """Takes up the last ray. Returns whether it may be scattered."""
    branches.count -= 1
    carry(tracer, branches.waiting[branches.count])
    return branches.waiting[branches.count].may_scatter
