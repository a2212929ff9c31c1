"""Shapes that are traced by a unit of their own: curves, points, and whatever changes shape during the shutter.

A deforming shape has one set of nodes for each step, which a ray blends by its time. Its leaves
hold only ids; the primitives are gathered when a ray gets there.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core import native
from ..core.lanes import Float8, Vec3, lane_max, lane_min
from ..core.language import Byte, Kernel, Ptr, Ref, Struct, cast, copy, inlined, kernel, local, size_of
from ..core.layout import dtype
from ..core.maths import lerp, maximum, minimum
from ..core.memory import compiled
from .records import NOTHING
from .shapes import BuiltShape
from .splitting import Item, set_item
from .tables import KIND_MASK, LARGEST, WIDTH, Kind, Leaf, Node, Search, ShapeRecord, between_steps, follow
from .trees import Spread, Tree, new_items, set_box
from .triangles import in_range
from .walk import Course, fixed_plane, set_course, walk

BEYOND = 4 * LARGEST  # bounds an empty box, which infinities would make NaN when it is blended


class TimedCourse(Course):
    shape: Ref[ShapeRecord]
    before: int  # how many `Float8`s from a node to the same node at the step before the ray's time
    after: int
    fraction: float


@inlined
def _blended_plane(node: Node, index: int, course: Course) -> Float8:
    timed, planes = cast(TimedCourse, course), cast(Ptr[Float8], node)  # those of other steps lie past this node
    return lerp(planes[timed.before + index], planes[timed.after + index], timed.fraction)


@inlined
def _node_box(node: Node) -> tuple[Vec3, Vec3]:
    planes = node.planes
    low = Vec3(lane_min(planes[0]), lane_min(planes[2]), lane_min(planes[4]))
    return low, Vec3(lane_max(planes[1]), lane_max(planes[3]), lane_max(planes[5]))


@dataclass(frozen=True)
class Primitives:
    """The kernels for one kind of primitive."""

    leaf: type[Struct]
    box: Kernel
    fill: Kernel
    refit: Kernel
    trace: Kernel
    trace_deforming: Kernel

    def build(self, shape: BuiltShape, count: int, spread: Spread) -> Tree | None:
        """The tree over the ids below `count`."""
        record, steps, items = shape.record, len(shape.positions), new_items(count)
        items = items[: compiled(self.box)(record, count, items.ctypes.data)]
        if not len(items):
            return None
        outline = shape.outline(items, spread)
        if steps == 1:
            tree = outline.with_leaves(self.leaf)
            compiled(self.fill)(record, tree.leaves, tree.leaf_count)
        else:
            tree = outline.with_leaves(Leaf, node_sets=1 + steps)
            compiled(self.refit)(record, tree.memory, outline.node_count)
            roots = np.ndarray(1 + steps, dtype(Node), tree.memory, strides=outline.size)["planes"]
            roots[0, 0::2], roots[0, 1::2] = roots[1:, 0::2].min(axis=0), roots[1:, 1::2].max(axis=0)
        record.set(trace=self.trace if steps == 1 else self.trace_deforming, node_count=outline.node_count)
        return tree

    def prefetch(self, deforms: bool) -> tuple[Kernel, ...]:
        """Starts compiling what a shape needs, and returns what building it needs."""
        builders = (self.box, self.refit if deforms else self.fill)
        for function in (*builders, self.trace_deforming if deforms else self.trace):
            native.request(function)
        return builders


def primitives(
    leaf: type[Leaf],
    bounds: Callable[[ShapeRecord, int, float], tuple[Vec3, Vec3]],
    gather: Kernel,
    cross: Kernel,
) -> Primitives:
    """`bounds` boxes an id at a time, and gives NaN for one that no ray can hit.

    `gather(shape, leaf, time)` fills in a leaf from its ids; `cross(shape, leaf, course, search, any_hit)` tests it.
    """

    @kernel
    def box(shape: ShapeRecord, count: int, items: Ptr[Item]) -> int:
        made = 0
        for number in range(count):
            usable = True
            for step in range(shape.steps):
                low, high = bounds(shape, number, step / max(shape.steps - 1, 1))
                usable &= in_range(low) & in_range(high)
            if usable:
                low, high = bounds(shape, number, 0.5)
                set_item(items[made], low, high, number)
                made += 1
        return made

    @kernel
    def fill(shape: ShapeRecord, leaves: Ptr[Byte], count: int) -> None:
        for index in range(count):
            gather(shape, cast(leaf, leaves + index * size_of(leaf)), 0.5)

    @kernel
    def refit(shape: ShapeRecord, tree: Ptr[Byte], count: int) -> None:
        item = local(Item)
        for step in range(shape.steps):
            nodes = tree + (step + 1) * count * size_of(Node)
            for index in range(count - 1, -1, -1):  # children come after their parents
                for lane in range(WIDTH):
                    link = cast(Ptr[Node], tree)[index].links[lane]
                    low, high = Vec3(BEYOND), Vec3(-BEYOND)
                    if link & KIND_MASK == Kind.NODE:
                        low, high = _node_box(cast(Node, follow(nodes, link)))
                    for which in range(WIDTH if link & KIND_MASK == Kind.LEAF else 0):
                        number = cast(Leaf, follow(tree, link)).primitives[which]
                        if number != NOTHING:
                            first, last = bounds(shape, number, step / (shape.steps - 1))
                            low, high = minimum(low, first), maximum(high, last)
                    set_item(item, low, high, 0)
                    set_box(cast(Ptr[Node], nodes)[index], lane, item)

    @inlined
    def visit(tree: Ptr[Byte], link: int, course: Course, search: Search, any_hit: bool) -> bool:
        return bool(cross(cast(TimedCourse, course).shape, cast(leaf, follow(tree, link)), course, search, any_hit))

    @inlined
    def visit_deforming(tree: Ptr[Byte], link: int, course: Course, search: Search, any_hit: bool) -> bool:
        shape, now = cast(TimedCourse, course).shape, local(leaf)
        copy(cast(Leaf, now), cast(Leaf, follow(tree, link)))
        gather(shape, now, search.ray.time)
        return bool(cross(shape, now, course, search, any_hit))

    @kernel
    def trace(shape: ShapeRecord, search: Search, origin: Vec3, direction: Vec3, any_hit: bool) -> bool:
        course = local(TimedCourse)
        set_course(course, origin, direction)
        course.shape = shape
        return walk(shape.tree, course, search, any_hit, visit, fixed_plane)

    @kernel
    def trace_deforming(shape: ShapeRecord, search: Search, origin: Vec3, direction: Vec3, any_hit: bool) -> bool:
        course, stride = local(TimedCourse), shape.node_count * size_of(Node) >> 5
        set_course(course, origin, direction)
        step, course.fraction = between_steps(shape.steps, search.ray.time)
        course.shape, course.before, course.after = shape, (step + 1) * stride, (step + 2) * stride
        return walk(shape.tree, course, search, any_hit, visit_deforming, _blended_plane)

    return Primitives(leaf, box, fill, refit, trace, trace_deforming)
