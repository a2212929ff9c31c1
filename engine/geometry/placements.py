"""Turns instances' matrices into what rays need: their inverses and their world-space boxes."""

from ..core.frames import Transform
from ..core.lanes import Float8, Vec3, lane_max, lane_min, select
from ..core.language import Ptr, cast, inlined, kernel
from ..core.maths import INFINITY, cross, dot, is_finite, length, maximum, sqrt
from .splitting import Item, set_item
from .tables import ULP, Group, Node, Placement
from .triangles import in_range

THINNEST = 1e-5  # the thickness, relative to its width, of an object that is scaled flat


@inlined
def invert(placement: Placement) -> bool:
    """Fills in the inverse. False, with a zero inverse, if the matrix leaves nothing to see."""
    matrix = placement.to_world
    x, y, z = matrix.x, matrix.y, matrix.z
    yz, zx, xy = cross(y, z), cross(z, x), cross(x, y)
    area = max(length(yz), length(zx), length(xy))
    if abs(dot(x, yz)) < 1e-2 * THINNEST * area * sqrt(area):
        lift = THINNEST / sqrt(area)
        if area == length(xy):
            matrix.z = z = z + xy * lift
        elif area == length(zx):
            matrix.y = y = y + zx * lift
        else:
            matrix.x = x = x + yz * lift
        yz, zx, xy = cross(y, z), cross(z, x), cross(x, y)
    scale = 1 / dot(x, yz)
    usable = is_finite(scale) and scale != 0
    scale = scale if usable else 0.0
    placement.inverse_x = Vec3(yz.x, zx.x, xy.x) * scale
    placement.inverse_y = Vec3(yz.y, zx.y, xy.y) * scale
    placement.inverse_z = Vec3(yz.z, zx.z, xy.z) * scale
    return usable


@inlined
def _extent(root: Node, x: float, y: float, z: float) -> tuple[float, float]:
    """Of the root's eight boxes along a row of a matrix, which is tighter than that of their union."""
    planes, low, high = root.planes, Float8(0.0), Float8(0.0)
    for axis in range(3):
        factor = Vec3(x, y, z)[axis]
        low += planes[2 * axis + (factor < 0)] * factor
        high += planes[2 * axis + (factor >= 0)] * factor
    used = planes[0] <= planes[1]
    return lane_min(select(used, low, Float8(INFINITY))), lane_max(select(used, high, Float8(-INFINITY)))


@inlined
def world_box(root: Node, matrix: Transform) -> tuple[Vec3, Vec3]:
    low_x, high_x = _extent(root, matrix.x.x, matrix.y.x, matrix.z.x)
    low_y, high_y = _extent(root, matrix.x.y, matrix.y.y, matrix.z.y)
    low_z, high_z = _extent(root, matrix.x.z, matrix.y.z, matrix.z.z)
    low, high = Vec3(low_x, low_y, low_z), Vec3(high_x, high_y, high_z)
    margin = 4 * ULP * lane_max(maximum(abs(low), abs(high)))
    return low - margin + matrix.origin, high + margin + matrix.origin


@kernel
def place(matrices: Ptr[float], owners: Ptr[int], count: int, placements: Ptr[Placement]) -> int:
    """Fills in placements from 4x4 matrices and their groups' numbers. Counts the matrices that are not finite."""
    broken = 0
    for index in range(count):
        placement, rows = placements[index], matrices + 16 * index
        columns, finite = cast(Ptr[Vec3], placement.to_world), True
        for column in range(4):
            columns[column] = Vec3(rows[column], rows[4 + column], rows[8 + column])
            finite &= in_range(columns[column])
        if not finite:
            columns[0] = columns[1] = columns[2] = columns[3] = Vec3(0.0)
            broken += 1
        placement.group = owners[index]
        invert(placement)
    return broken


@inlined
def is_visible(placement: Placement) -> bool:
    return dot(placement.inverse_x, placement.inverse_x) > 0


@kernel
def box_instances(
    groups: Ptr[Group], placements: Ptr[Placement], instances: Ptr[int], count: int, items: Ptr[Item]
) -> int:
    """Makes an item of each of some instances that a ray can hit, and counts them."""
    made = 0
    for index in range(count):
        placement = placements[instances[index]]
        low, high = world_box(cast(Node, groups[placement.group].shape.tree), placement.to_world)
        if is_visible(placement) and in_range(low) and in_range(high):
            set_item(items[made], low, high, instances[index])
            made += 1
    return made
