"""Sorts boxes into an 8-wide hierarchy by the binned surface area heuristic (Wald 2007)."""

from ..core.lanes import Float4, Float8, Int4, Vec3, lane_max, reinterpret, select, shuffle, with_lane
from ..core.language import Ptr, Struct, atomic_add, cast, copy, inlined, kernel, local_array, outlined
from ..core.maths import INFINITY, clamp, dot, maximum, minimum
from .tables import WIDTH

BINS = 16
KEYS = 4  # items are binned by x, y, z and size; the last sets a floor apart from what stands on it
DEEPEST_CHOICE = 24  # below this level spans are simply halved, which bounds the depth
STACK_SIZE = (WIDTH - 1) * (DEEPEST_CHOICE + 12) + 4
PILE = 256  # so many items with one box are worth a search for duplicates
ID_BIAS = 1 << 30  # makes an id's bits an ordinary float; denormal ones are slow


class Item(Struct):
    """A box. With its low corner negated, the union of two is one maximum of eight lanes."""

    negated_low: Float4  # and the id
    high: Float4  # and the size


class Span(Struct):
    """Consecutive items: a leaf, or a node whose children are consecutive spans."""

    box: Item
    low_keys: Float4
    high_keys: Float4
    start: int
    count: int
    depth: int
    first_child: int
    child_count: int


class Plan(Struct):
    items: Ptr[Item]
    spans: Ptr[Span]
    span_count: Ptr[int]
    leaf_items: int  # the most in a leaf: WIDTH or 1
    piled: bool


@inlined
def set_item(item: Item, low: Vec3, high: Vec3, number: int) -> None:
    item.negated_low = with_lane(Float4(-low), 3, reinterpret(float, number + ID_BIAS))
    item.high = with_lane(Float4(high), 3, lane_max(high - low))


@inlined
def item_id(item: Item) -> int:
    return reinterpret(int, item.negated_low.w) - ID_BIAS


@inlined
def _lanes(item: Item) -> Ptr[Float8]:
    return cast(Ptr[Float8], item)


@inlined
def _keys(item: Item) -> Float4:
    return item.high - item.negated_low * Float4(1, 1, 1, 0)


@inlined
def _half_area(box: Float8) -> float:
    sides = box + shuffle(box, 4, 5, 6, 7, 0, 1, 2, 3)
    extent = Vec3(sides[0], sides[1], sides[2])
    return dot(extent, shuffle(extent, 1, 2, 0, 3))


@inlined
def _cost(box: Float8, count: int) -> float:
    """Eight items take as long to test as one."""
    return _half_area(box) * ((count + WIDTH - 1) >> 3)


@outlined
def _set_span(span: Span, items: Ptr[Item], start: int, count: int, depth: int) -> None:
    box, low, high = Float8(-INFINITY), Float4(INFINITY), Float4(-INFINITY)
    for index in range(start, start + count):
        keys = _keys(items[index])
        box, low, high = maximum(box, _lanes(items[index])[0]), minimum(low, keys), maximum(high, keys)
    _lanes(span.box)[0] = box
    span.low_keys, span.high_keys = low, high
    span.start, span.count, span.depth, span.child_count = start, count, depth, 0


@inlined
def _best_cut(boxes: Ptr[Float8], counts: Ptr[int], bins: int, total: int) -> tuple[float, int]:
    """The lowest cost along one key, and the first bin on the far side of that cut."""
    above = local_array(float, BINS)
    box, count = Float8(-INFINITY), 0
    for cut in range(bins - 1, 0, -1):
        box, count = maximum(box, boxes[cut]), count + counts[cut]
        above[cut] = _cost(box, count)
    box, count, lowest, best = Float8(-INFINITY), 0, INFINITY, 0
    for cut in range(1, bins):
        box, count = maximum(box, boxes[cut - 1]), count + counts[cut - 1]
        cost = _cost(box, count) + above[cut]
        better = (cost < lowest) & (count > 0) & (count < total)
        lowest, best = select(better, cost, lowest), select(better, cut, best)
    return lowest, best


@outlined
def _partition(items: Ptr[Item], span: Span) -> int:
    """Reorders a span's items about its best cut. Returns how many lie before it, or 0 if there is no cut."""
    boxes, counts = local_array(Float8, 64), local_array(int, 64)  # KEYS * BINS
    total, low, reach = span.count, span.low_keys, span.high_keys - span.low_keys
    bins = min(4 + (total >> 2), BINS)
    scale = select(reach > 1e-30, bins * 0.9999 / reach, Float4(0.0))
    for index in range(KEYS * BINS):
        boxes[index], counts[index] = Float8(-INFINITY), 0
    for index in range(total):
        box = _lanes(items[index])[0]
        places = clamp(Int4((_keys(items[index]) - low) * scale), 0, BINS - 1) + Int4(0, BINS, 2 * BINS, 3 * BINS)
        for key in range(KEYS):
            place = places[key]
            boxes[place] = maximum(box, boxes[place] + 0.0)  # the sum keeps LLVM from a slow masked store
            counts[place] += 1
    lowest, best_key, best_cut = INFINITY, 0, 0
    for key in range(KEYS):
        cost, cut = _best_cut(boxes + key * BINS, counts + key * BINS, bins, total)
        if cost < lowest:
            lowest, best_key, best_cut = cost, key, cut
    before, lanes = 0, cast(Ptr[Float8], items)
    origin, factor, weight = low[best_key], scale[best_key], float(best_key < 3)
    for index in range(total):  # Lomuto's scheme, without a branch
        numbers = cast(Ptr[float], items + index) + best_key
        is_before = (numbers[4] - numbers[0] * weight - origin) * factor < best_cut
        lanes[index], lanes[before] = lanes[before], lanes[index]
        before += is_before
    return before if before < total else 0


@inlined
def _widest(children: Ptr[Span], count: int, fewest: int, most: int) -> int:
    """Of the children with so many items, the one with the largest box, or -1."""
    widest, largest = -1, -1.0
    for index in range(count):
        area = _half_area(_lanes(children[index].box)[0])
        if fewest <= children[index].count <= most and area > largest:
            widest, largest = index, area
    return widest


@inlined
def _branch(plan: Plan, parent: Span) -> None:
    children, count, items, depth = local_array(Span, WIDTH), 1, plan.items, parent.depth + 1
    copy(children[0], parent)
    while count < WIDTH:
        chosen = _widest(children, count, WIDTH + 1, parent.count)
        if depth > DEEPEST_CHOICE and chosen >= 0:
            for index in range(count):
                chosen = index if children[index].count > children[chosen].count else chosen
        if chosen < 0:
            break
        start, total = children[chosen].start, children[chosen].count
        before = _partition(items + start, children[chosen]) if depth <= DEEPEST_CHOICE else 0
        if before == 0:
            before = (total // 2 + WIDTH - 1) & -WIDTH
            if total >= PILE:
                plan.piled = True
        _set_span(children[chosen], items, start, before, depth)
        _set_span(children[count], items, start + before, total - before, depth)
        count += 1
    while plan.leaf_items == 1:  # spare lanes take in the items of small children, each of which saves a node
        chosen = _widest(children, count, 2, WIDTH - count + 1)
        if chosen < 0:
            break
        start = children[chosen].start
        for index in range(1, children[chosen].count):
            _set_span(children[count], items, start + index, 1, depth)
            count += 1
        _set_span(children[chosen], items, start, 1, depth)
    parent.first_child, parent.child_count = atomic_add(plan.span_count, count), count
    for index in range(count):
        copy(plan.spans[parent.first_child + index], children[index])


@kernel
def grow(plan: Plan, first: int, whole: bool) -> None:
    """Gives a span its children, or its whole subtree. The root, span 0, need only have its count."""
    if first == 0:
        _set_span(plan.spans[0], plan.items, 0, plan.spans[0].count, 0)
    stack, size = local_array(int, STACK_SIZE), 1
    stack[0] = first
    while size > 0:
        size -= 1
        span = plan.spans[stack[size]]
        _branch(plan, span)
        for child in range(span.first_child, span.first_child + span.child_count):
            if whole and plan.spans[child].count > plan.leaf_items:
                stack[size] = child
                size += 1
