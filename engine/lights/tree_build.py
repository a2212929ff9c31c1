"""Builds the light tree from the top down, always cutting the cluster that is brightest for its size."""

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Vec3, lane_max, with_lane
from ..core.language import Ptr, Struct, copy, kernel, local, local_array, outlined
from ..core.maths import FLOAT_MAX, cos, dot, length, maximum, minimum, normalize_or, pi, safe_acos, sin
from ..core.memory import Block, compiled
from .emitters import Bound
from .tree import ROOT_ROWS, Row, Tree

BALANCED_BELOW = 10  # from this depth on clusters are halved by count, which bounds the tree's depth
ANGLE_SLACK = 2e-3  # covers the rounding of cosines near 1
MOST_PARTS = 8 * ROOT_ROWS


class Span(Struct):
    """A run of emitters in the builder's order."""

    first: int
    end: int
    depth: int
    slot: int
    urgency: float


@outlined
def measure(bounds: Ptr[Bound], order: Ptr[int], first: int, end: int, whole: Bound) -> None:
    low, high, axis = Vec3(FLOAT_MAX), Vec3(-FLOAT_MAX), Vec3(0.0)
    whole.intensity = whole.spread = whole.reach = 0.0
    whole.seen_by, whole.two_sided = 0, False
    for index in range(first, end):
        one = bounds[order[index]]
        low, high = minimum(low, one.centre - one.half), maximum(high, one.centre + one.half)
        axis += -one.axis if one.two_sided and dot(axis, one.axis) < 0 else one.axis
        whole.intensity += one.intensity
        whole.spread, whole.reach = max(whole.spread, one.spread), max(whole.reach, one.reach)
        whole.seen_by |= one.seen_by
        whole.two_sided = whole.two_sided or one.two_sided
    whole.centre, whole.axis = (low + high) / 2, normalize_or(axis, Vec3(0, 0, 1))
    whole.half = (high - low) / 2 + abs(whole.centre) * 3e-7


@outlined
def set_span(bounds: Ptr[Bound], order: Ptr[int], first: int, end: int, depth: int, span: Span) -> None:
    whole = local(Bound)
    measure(bounds, order, first, end, whole)
    span.first, span.end, span.depth = first, end, depth
    span.urgency = whole.intensity * length(whole.half) if depth < BALANCED_BELOW else float(end - first)
    if end - first == 1:
        span.urgency = -1.0


@kernel
def cut(bounds: Ptr[Bound], order: Ptr[int], span: Span) -> int:
    """Sorts a span about the middle of its longest side, and returns where the second part starts."""
    low, high = Vec3(FLOAT_MAX), Vec3(-FLOAT_MAX)
    for index in range(span.first, span.end):
        low, high = minimum(low, bounds[order[index]].centre), maximum(high, bounds[order[index]].centre)
    size = high - low
    axis = 0 if size.x == lane_max(size) else 1 if size.y >= size.z else 2
    middle, split = (low + high)[axis] / 2, span.first
    for index in range(span.first, span.end):
        if bounds[order[index]].centre[axis] < middle:
            order[index], order[split] = order[split], order[index]
            split += 1
    return split if span.first < split < span.end and span.depth < BALANCED_BELOW else (span.first + span.end) >> 1


@kernel
def describe(bounds: Ptr[Bound], order: Ptr[int], span: Span, row: Row, lane: int) -> None:
    whole = local(Bound)
    measure(bounds, order, span.first, span.end, whole)
    closest = 1.0
    for index in range(span.first, span.end):
        cosine = dot(whole.axis, bounds[order[index]].axis)
        closest = min(closest, abs(cosine) if whole.two_sided else cosine)
    spread = min(whole.spread + safe_acos(closest) + ANGLE_SLACK, pi)
    is_flat = span.end - span.first == 1 and whole.spread == 0 and not whole.two_sided
    row.is_oriented = row.is_oriented or spread < pi
    row.x, row.half_x = with_lane(row.x, lane, whole.centre.x), with_lane(row.half_x, lane, whole.half.x)
    row.y, row.half_y = with_lane(row.y, lane, whole.centre.y), with_lane(row.half_y, lane, whole.half.y)
    row.z, row.half_z = with_lane(row.z, lane, whole.centre.z), with_lane(row.half_z, lane, whole.half.z)
    row.radius = with_lane(row.radius, lane, length(whole.half))
    row.intensity = with_lane(row.intensity, lane, whole.intensity)
    row.seen_by = with_lane(row.seen_by, lane, whole.seen_by)
    row.axis_x = with_lane(row.axis_x, lane, whole.axis.x)
    row.axis_y = with_lane(row.axis_y, lane, whole.axis.y)
    row.axis_z = with_lane(row.axis_z, lane, whole.axis.z)
    row.cos_spread = with_lane(row.cos_spread, lane, cos(spread) if spread < pi else -2.0)
    row.sin_spread = with_lane(row.sin_spread, lane, sin(spread))
    row.cos_reach = with_lane(row.cos_reach, lane, cos(whole.reach + ANGLE_SLACK))
    row.back = with_lane(row.back, lane, -1.0 if whole.two_sided else 1.0)
    row.least_facing = with_lane(row.least_facing, lane, -1e-6 if is_flat else -2.0)


@kernel
def build(tree: Tree, bounds: Ptr[Bound], order: Ptr[int], queue: Ptr[Span], room: int) -> int:
    """`queue[row]` holds the emitters of each row below the root. Returns the rows used, or 0 if room runs out."""
    parts, used, row = local_array(Span, MOST_PARTS), tree.root_rows, 0
    queue[0].first, queue[0].end, queue[0].depth, queue[0].slot = 0, tree.count, 0, -1
    while row < used:
        whole, rows, count = queue[row], 1 if row else tree.root_rows, 1
        set_span(bounds, order, whole.first, whole.end, whole.depth + 1, parts[0])
        while count < min(8 * rows, whole.end - whole.first):
            worst = parts[0]
            for index in range(count):
                if parts[index].urgency > worst.urgency:
                    worst = parts[index]
            split = cut(bounds, order, worst)
            set_span(bounds, order, split, worst.end, worst.depth, parts[count])
            set_span(bounds, order, worst.first, split, worst.depth, worst)
            count += 1
        for index in range(count):
            part, rank = parts[index], 0  # lanes follow the order in space, which keeps strata together
            for other in range(count):
                rank += int(parts[other].first < part.first)
            part.slot = 8 * row + rank
            target, child = tree.rows[part.slot >> 3], -1 - order[part.first]
            if part.end - part.first == 1:
                tree.slots[order[part.first]] = part.slot
            elif used == room:
                return 0
            else:
                copy(queue[used], part)
                child = used
                used += 1
            describe(bounds, order, part, target, rank & 7)
            target.children, target.parent = with_lane(target.children, rank & 7, child), whole.slot
        row += rows
    return used


def build_tree(bounds: Array) -> Block:
    count = len(bounds)
    tree = Block(Tree, slots=np.zeros(count, np.int32), count=count, root_rows=min(-(-count // 8), ROOT_ROWS))
    for room in (count // 3 + ROOT_ROWS, count + ROOT_ROWS):
        tree.set(rows=Block(Row, room))
        if not count or compiled(build)(tree, bounds, np.arange(count, dtype=np.int32), Block(Span, room), room):
            break
    return tree
