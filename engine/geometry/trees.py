"""Builds a tree over boxes on several threads, and lays it out for rays: all nodes, then all leaves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Float8, Vec3, lane_max
from ..core.language import Byte, Ptr, Struct, UInt32, cast, inlined, kernel, local_array, size_of
from ..core.layout import dtype
from ..core.maths import INFINITY, maximum
from ..core.memory import Block, compiled, zeros
from .records import NOTHING
from .splitting import STACK_SIZE, Item, Plan, Span, grow, item_id
from .tables import KIND_BITS, ULP, WIDTH, Kind, Leaf, Node

JOB_ITEMS = 1 << 15  # a subtree of up to so many is one thread's job
MOST_ITEMS = 1 << 27  # links have 32 bits

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]  # `map`, or a thread pool's


@dataclass(eq=False)
class Tree:
    memory: Array  # bytes
    leaves: int  # the address of the first
    leaf_count: int


def new_items(count: int) -> Array:
    """Room for `Item`s, as rows of eight floats."""
    if count > MOST_ITEMS:
        raise ValueError(f"{count:,} primitives or instances in one tree are more than the limit of {MOST_ITEMS:,}")
    return zeros(count * 8, np.float32).reshape(count, 8)


@inlined
def set_box(node: Node, lane: int, box: Item) -> None:
    """The margin covers the rounding in the box test and in the triangle test; `walk` adds the ray's share."""
    negated_low, high = Vec3(box.negated_low), Vec3(box.high)
    margin = 4 * ULP * lane_max(maximum(abs(negated_low), abs(high)))
    planes = cast(Ptr[float], node.planes) + lane
    for axis in range(3):
        planes[2 * axis * WIDTH] = -negated_low[axis] - margin
        planes[(2 * axis + 1) * WIDTH] = high[axis] + margin


@kernel
def lay_out(plan: Plan, tree: Ptr[Byte], leaves_start: int, leaf_size: int, links: Ptr[UInt32]) -> None:
    """Goes depth first, so that the layout does not depend on which thread made which span."""
    stack, places, size = local_array(int, STACK_SIZE), local_array(int, STACK_SIZE), 1  # spans, and their nodes
    stack[0] = places[0] = 0
    nodes, node_count, next_leaf = cast(Ptr[Node], tree), 1, leaves_start
    while size > 0:
        size -= 1
        span, node = plan.spans[stack[size]], nodes[places[size]]
        for axis in range(3):
            node.planes[2 * axis], node.planes[2 * axis + 1] = Float8(INFINITY), Float8(-INFINITY)
        for lane in range(span.child_count, WIDTH):
            node.links[lane] = Kind.EMPTY
        for lane in range(span.child_count):
            child = plan.spans[span.first_child + lane]
            set_box(node, lane, child.box)
            if child.child_count > 0:
                node.links[lane] = node_count * size_of(Node) >> 5 << KIND_BITS
                stack[size], places[size] = span.first_child + lane, node_count
                size, node_count = size + 1, node_count + 1
            elif links:
                node.links[lane] = links[item_id(plan.items[child.start])]
            else:
                node.links[lane] = next_leaf >> 5 << KIND_BITS | Kind.LEAF
                leaf = cast(Leaf, tree + next_leaf)
                for index in range(WIDTH):
                    used = index < child.count
                    leaf.primitives[index] = item_id(plan.items[child.start + index]) if used else NOTHING
                next_leaf += leaf_size


class Outline:
    """A tree's structure before it is laid out. Making one reorders the items, of which there must be some."""

    def __init__(self, items: Array, leaf_items: int, spread: Spread = map) -> None:
        self._items = items
        self._spans = spans = np.empty(2 * len(items) + 1, dtype(Span))  # few of its pages are ever touched
        spans["count"][0] = len(items)
        used = np.ones(1, np.int32)
        self._plan = Block(Plan, items=items.ctypes.data, spans=spans, span_count=used, leaf_items=leaf_items)
        run, counts = compiled(grow), spans["count"]

        def branch(index: int) -> range:
            whole = counts[index] <= JOB_ITEMS
            run(self._plan, index, bool(whole))
            first = spans["first_child"][index]
            return range(0) if whole else range(first, first + spans["child_count"][index])

        level = [*branch(0)]
        while level := [index for index in level if counts[index] > leaf_items]:
            level = [child for children in spread(branch, level) for child in children]
        self.node_count = int(np.count_nonzero(spans["child_count"][: used[0]]))
        self.leaf_count = int(used[0]) - self.node_count
        self.piled = bool(self._plan["piled"][0])  # whether very many items have the same box

    @property
    def size(self) -> int:
        """Of the nodes, in bytes."""
        return int(self.node_count * dtype(Node).itemsize)

    @property
    def bounds(self) -> Array:
        box = self._spans["box"][0]
        return np.array([-box["negated_low"][:3], box["high"][:3]])

    def with_leaves(self, leaf: type[Struct], node_sets: int = 1) -> Tree:
        """The leaves hold their items' ids; the rest of each, and any further sets of nodes, are left to fill."""
        leaf_size, start = dtype(leaf).itemsize, self.size * node_sets
        memory = zeros(start + self.leaf_count * leaf_size, np.uint8)
        compiled(lay_out)(self._plan, memory, start, leaf_size, None)
        return Tree(memory, memory.ctypes.data + start, self.leaf_count)

    def with_links(self, links: Array, memory: Array) -> None:
        """Lays out the nodes at the start of `memory`, with `links[id]` in place of each item."""
        compiled(lay_out)(self._plan, memory, 0, 0, links)
