"""Chooses among lamps and glowing triangles by how much light they can give a receiver.

After Conty Estevez and Kulla 2018, "Importance sampling of many lights with adaptive tree splitting", but wide:
a node weighs eight clusters at once, and the root several such rows, so that a few lights are all weighed singly.
"""

from ..core.lanes import Float8, Int8, Vec3, bits, lane_sum, select, shuffle
from ..core.language import Ptr, Struct, inlined, local_array
from ..core.maths import ALMOST_ONE, clamp, leading_zeros, maximum, minimum, safe_sqrt, sqrt
from .records import Receiver

ROOT_ROWS = 8
DEEPEST = 32
# Light from below the horizon is still chosen now and then: a closure's normal may differ from the receiver's.
LEAST_COSINE = 0.02
LANES = Int8(0, 1, 2, 3, 4, 5, 6, 7)


class Row(Struct):
    """Eight clusters. A slot is a row's number times eight, plus a lane."""

    x: Float8
    y: Float8
    z: Float8
    half_x: Float8
    half_y: Float8
    half_z: Float8
    radius: Float8
    intensity: Float8
    children: Int8  # a row, or the complement of an emitter's number
    seen_by: Int8
    parent: int  # the slot above, or -1 in the root
    is_oriented: bool
    axis_x: Float8
    axis_y: Float8
    axis_z: Float8
    cos_spread: Float8
    sin_spread: Float8
    cos_reach: Float8
    back: Float8  # -1 where the back shines too, or else 1
    least_facing: Float8  # 0 for a single flat lamp, whose back is wholly dark


class Tree(Struct):
    rows: Ptr[Row]
    slots: Ptr[int]  # of each emitter
    root_rows: int
    count: int  # of emitters


@inlined
def facing(row: Row, cosine: Float8, sin_size: Float8) -> Float8:
    """The best cosine with which a cluster can emit, given that between its axis and the receiver."""
    cosine = maximum(cosine, cosine * row.back)
    sine, cos_size = safe_sqrt(1 - cosine * cosine), safe_sqrt(1 - sin_size * sin_size)
    cos_rest = cosine * row.cos_spread + sine * row.sin_spread
    sin_rest = sine * row.cos_spread - cosine * row.sin_spread
    is_full = (cosine >= row.cos_spread) | (cos_rest >= cos_size) | (sin_size >= 1)
    best = select(is_full, Float8(1.0), cos_rest * cos_size + sin_rest * sin_size)
    return select((best >= row.cos_reach) & (cosine > row.least_facing), maximum(best, 0.0), Float8(0.0))


@inlined
def importances(row: Row, receiver: Receiver) -> Float8:
    p, n = receiver.position, receiver.normal
    x, y, z = row.x - p.x, row.y - p.y, row.z - p.z
    squared = x * x + y * y + z * z
    nearness = 1 / sqrt(maximum(squared, 1e-20))
    height = x * n.x + y * n.y + z * n.z
    if receiver.transmits:
        height = abs(height)
    height += row.half_x * abs(n.x) + row.half_y * abs(n.y) + row.half_z * abs(n.z)
    weights = clamp(height * nearness, LEAST_COSINE, 1.0) * row.intensity  # in a medium, the same for all
    if row.is_oriented:
        cosine = (x * row.axis_x + y * row.axis_y + z * row.axis_z) * -nearness
        weights *= facing(row, cosine, minimum(row.radius * nearness, 1.0))
    return clamp(weights / (squared + 0.25 * row.radius * row.radius + 1e-20), 0.0, 1e30)


@inlined
def weigh_root(tree: Tree, receiver: Receiver, weights: Ptr[Float8]) -> float:
    total = Float8(0.0)
    for index in range(tree.root_rows):
        weights[index] = importances(tree.rows[index], receiver)
        total += weights[index]
    return lane_sum(total)


@inlined
def pick_lane(weights: Float8, target: float) -> tuple[int, float]:
    """The lane in which a running sum passes `target`, and how far through that lane it does."""
    sums = weights + select(LANES >= 1, shuffle(weights, 0, 0, 1, 2, 3, 4, 5, 6), Float8(0.0))
    sums += select(LANES >= 2, shuffle(sums, 0, 0, 0, 1, 2, 3, 4, 5), Float8(0.0))
    sums += select(LANES >= 4, shuffle(sums, 0, 0, 0, 0, 0, 1, 2, 3), Float8(0.0))
    lane = 63 - leading_zeros(bits((sums - weights <= target) & (weights > 0)) | 1)
    return lane, clamp((target - sums[lane]) / weights[lane] + 1, 0.0, ALMOST_ONE)


@inlined
def descend(tree: Tree, receiver: Receiver, root: Ptr[Float8], total: float, u: float) -> tuple[int, float]:
    """An emitter and its chance, which is 0 if none was found. `root` and `total` come from `weigh_root`."""
    row, target, chance = 0, u * total, 1.0
    while row + 1 < tree.root_rows and target >= lane_sum(root[row]):
        target -= lane_sum(root[row])
        row += 1
    weights = root[row]
    for _ in range(DEEPEST):
        lane, u = pick_lane(weights, target)
        chance *= weights[lane] / total
        row = tree.rows[row].children[lane]
        if not chance > 0:
            break
        if row < 0:
            return -1 - row, chance
        weights = importances(tree.rows[row], receiver)
        total = lane_sum(weights)
        target = u * total
    return 0, 0.0


@inlined
def chance_of(tree: Tree, receiver: Receiver, emitter: int) -> tuple[float, float]:
    """The chance that `descend` finds an emitter, and the root's total."""
    slot, chance = tree.slots[emitter], 1.0
    while slot >> 3 >= tree.root_rows:
        row = tree.rows[slot >> 3]
        weights = importances(row, receiver)
        chance *= weights[slot & 7] / max(lane_sum(weights), 1e-37)
        slot = row.parent
    root = local_array(Float8, ROOT_ROWS)
    total = weigh_root(tree, receiver, root)
    return chance * root[slot >> 3][slot & 7] / max(total, 1e-37), total


@inlined
def crossed(row: Row, origin: Vec3, slowness: Vec3, far: float, ray_kind: int) -> int:
    """A bit for each cluster whose box a ray crosses and that holds a lamp which it can hit."""
    x, y, z = (row.x - origin.x) * slowness.x, (row.y - origin.y) * slowness.y, (row.z - origin.z) * slowness.z
    dx, dy, dz = row.half_x * abs(slowness.x), row.half_y * abs(slowness.y), row.half_z * abs(slowness.z)
    enter = maximum(maximum(x - dx, y - dy), maximum(z - dz, 0.0))
    leave = minimum(minimum(x + dx, y + dy), minimum(z + dz, far))
    return bits((enter * 0.99999 <= leave) & (row.seen_by & ray_kind != 0))
