"""Small meshes go into the world-space tree as triangles: entering an instance would cost more than testing them."""

import numpy as np

from ..core.aliases import Array
from ..core.frames import transform_point
from ..core.lanes import Packed3, Vec3
from ..core.language import Ptr, Struct, array, kernel
from ..core.layout import dtype
from ..core.maths import INFINITY, maximum, minimum
from ..core.memory import Block, compiled
from .placements import is_visible
from .records import NOTHING
from .splitting import Item, set_item
from .tables import WIDTH, Group, Placement
from .trees import Outline, Spread, new_items
from .triangles import MergedLeaf, clear_triangles, in_range, is_collapsed, set_triangle, triangle_box

MOST_IN_GROUP = 1024  # triangles, over all its placements
MOST_IN_SCENE = 1 << 16  # they are sorted again whenever anything moves


class WorldTriangle(Struct):
    vertices: Ptr[Packed3] = array(3)
    instance: int
    primitive: int


def choose(triangle_counts: Array) -> Array:
    """Which groups to merge, smallest first. A count of zero rules a group out."""
    order = np.argsort(triangle_counts, kind="stable")
    chosen = np.zeros(len(order), bool)
    chosen[order] = np.cumsum(triangle_counts[order]) <= MOST_IN_SCENE
    return np.asarray(chosen & (triangle_counts > 0) & (triangle_counts <= MOST_IN_GROUP))


@kernel
def gather(
    groups: Ptr[Group],
    placements: Ptr[Placement],
    instances: Ptr[int],
    count: int,
    triangles: Ptr[WorldTriangle],
    items: Ptr[Item],
) -> int:
    made = 0
    for index in range(count):
        placement = placements[instances[index]]
        shape = groups[placement.group].shape
        for primitive in range(shape.primitive_count if is_visible(placement) else 0):
            facet, triangle = shape.facets[primitive], triangles[made]
            vertices, usable = triangle.vertices, True
            vertices[0], vertices[1] = shape.positions[facet.a], shape.positions[facet.b]
            vertices[2] = shape.positions[facet.c]
            for which in range(3):
                vertices[which] = transform_point(placement.to_world, vertices[which])
                usable &= in_range(vertices[which])
            a, b, c = vertices[0], vertices[1], vertices[2]
            if usable and not is_collapsed(a, b, c):
                triangle.instance, triangle.primitive = instances[index], primitive
                low, high = triangle_box(a, b, c)
                set_item(items[made], low, high, made)
                made += 1
    return made


@kernel
def fill_merged(
    triangles: Ptr[WorldTriangle], leaves: Ptr[MergedLeaf], count: int, first_id: int, items: Ptr[Item]
) -> None:
    for index in range(count):
        leaf, low, high = leaves[index], Vec3(INFINITY), Vec3(-INFINITY)
        clear_triangles(leaf)
        for lane in range(WIDTH):
            if leaf.primitives[lane] != NOTHING:
                triangle = triangles[leaf.primitives[lane]]
                a, b, c = triangle.vertices[0], triangle.vertices[1], triangle.vertices[2]
                set_triangle(leaf, lane, a, b, c)
                leaf.primitives[lane], leaf.instances[lane] = triangle.primitive, triangle.instance
                low, high = minimum(minimum(a, b), minimum(c, low)), maximum(maximum(a, b), maximum(c, high))
        set_item(items[index], low, high, first_id + index)


def merge(groups: Block, placements: Block, instances: Array, spread: Spread) -> tuple[Array, Array]:
    """The bytes of some instances' leaves, and an item for each leaf with ids that follow all instances'."""
    count = int(groups["shape"]["primitive_count"][placements["group"][instances]].sum())
    triangles, items = Block(WorldTriangle, count), new_items(count)
    items = items[: compiled(gather)(groups, placements, instances, len(instances), triangles, items.ctypes.data)]
    if not len(items):
        return np.zeros(0, np.uint8), items
    tree = Outline(items, WIDTH, spread).with_leaves(MergedLeaf)
    items = new_items(tree.leaf_count)
    compiled(fill_merged)(triangles, tree.leaves, tree.leaf_count, len(placements), items.ctypes.data)
    return tree.memory[-tree.leaf_count * dtype(MergedLeaf).itemsize :], items
