"""The functions of `Lights`: choosing a light, and weighing the light that rays find against that choice."""

from ..core.lanes import Color, Float8, Vec3, any_lane
from ..core.language import Ptr, copy, inlined, kernel, local, local_array, outlined
from ..core.maths import ALMOST_ONE, copysign, dot, maximum, sqrt, trailing_zeros
from ..core.sampler import uniform
from ..geometry.records import Ray, RayKind
from ..shading.records import Context, ShadingPoint, spectrum
from .emitters import Glimpse, Lamp
from .records import Lights, LightSample, Receiver, power_heuristic
from .shining import sample_lamp, shine
from .surfaces import Surfaces, find_patch
from .tree import DEEPEST, LEAST_COSINE, ROOT_ROWS, Tree, chance_of, crossed, descend, weigh_root

STACK = 7 * DEEPEST + ROOT_ROWS


class LightTable(Lights):
    """The tree's emitters are the first `near_count` lamps, and then the patches."""

    lamps: Ptr[Lamp]  # those in the tree, then the suns, then the sky
    near_count: int
    lamp_count: int
    sampled_count: int  # leaves out a sky that is not sampled
    seen_by: int  # the kinds of ray that can hit some lamp in the tree
    visits_all: bool  # whether rays are weighed against `sample_source`, not `sample`
    tree: Tree
    surfaces: Surfaces


@inlined
def distant_importance(lamp: Lamp, receiver: Receiver) -> float:
    cosine = -dot(lamp.normal, receiver.normal)
    return lamp.weight * max((abs(cosine) if receiver.transmits else cosine) + lamp.wrap, LEAST_COSINE)


@inlined
def distant_total(table: LightTable, receiver: Receiver) -> float:
    total = 0.0
    for index in range(table.near_count, table.sampled_count):
        total += distant_importance(table.lamps[index], receiver)
    return total


@inlined
def distant_share(distant: float, near: float) -> float:
    """Nearer to even than the importances are, because walls hide the sun from whole rooms."""
    return 1.0 if near == 0 else sqrt(distant) / (sqrt(distant) + sqrt(near))


@inlined
def choose(table: LightTable, receiver: Receiver, u: float) -> tuple[int, float]:
    """A source, numbered as in `sample_source`, and its chance."""
    if table.source_count == 1:
        return 0, 1.0
    if receiver.visits_all:
        return int(u), 1.0
    root = local_array(Float8, ROOT_ROWS)
    near, distant = weigh_root(table.tree, receiver, root), distant_total(table, receiver)
    share = distant_share(distant, near) if distant > 0 else 0.0
    if u < share:
        rest, index = u / share * distant, table.near_count
        importance = distant_importance(table.lamps[index], receiver)
        while rest >= importance and index + 1 < table.sampled_count:
            rest -= importance
            index += 1
            importance = distant_importance(table.lamps[index], receiver)
        return index, share * importance / distant
    if not near > 0:
        return 0, 0.0
    emitter, chance = descend(table.tree, receiver, root, near, min((u - share) / (1 - share), ALMOST_ONE))
    return emitter + (0 if emitter < table.near_count else table.sampled_count - table.near_count), chance * (1 - share)


@inlined
def needs_no_choice(table: LightTable, receiver: Receiver) -> bool:
    return table.visits_all or receiver.visits_all or table.source_count == 1


@outlined
def near_chance(table: LightTable, receiver: Receiver, emitter: int) -> float:
    if needs_no_choice(table, receiver):
        return 1.0
    chance, near = chance_of(table.tree, receiver, emitter)
    return chance * (1 - distant_share(distant_total(table, receiver), near))


@outlined
def distant_chance(table: LightTable, receiver: Receiver, lamp: Lamp) -> float:
    if needs_no_choice(table, receiver):
        return 1.0
    near, distant = weigh_root(table.tree, receiver, local_array(Float8, ROOT_ROWS)), distant_total(table, receiver)
    return distant_share(distant, near) * distant_importance(lamp, receiver) / distant


@inlined
def sample_source(
    table: LightTable, context: Context, receiver: Receiver, source: int, u: Vec3, as_point: bool, out: LightSample
) -> bool:
    if source < table.sampled_count:
        return sample_lamp(table.lamps[source], context, receiver, u, as_point, out)
    return not as_point and table.surfaces.sample(
        table.surfaces, context, receiver, source - table.sampled_count, u, out
    )


@kernel
def sample(table: LightTable, context: Context, receiver: Receiver, u: Vec3, out: LightSample) -> bool:
    source, chance = choose(table, receiver, u.z)
    if source >= table.sampled_count and table.source_count > 1:  # the choice has used up the digits of u.z
        u = Vec3(u.x, u.y, uniform(context.sampler))
    if not (chance > 0 and sample_source(table, context, receiver, source, u, False, out)):
        return False
    out.light *= 1 / chance
    out.density *= chance
    return True


@inlined
def can_hit(lamp: Lamp, context: Context, receiver: Receiver, ray: Ray) -> bool:
    is_shared = lamp.uses_mis and context.depth <= lamp.max_bounces + 1
    return lamp.seen_by & ray.kind != 0 and (is_shared or receiver.density == 0)


@inlined
def tinted(lamp: Lamp, context: Context, receiver: Receiver, glimpse: Glimpse, ray: Ray) -> Color:
    light = shine(lamp, context, receiver, glimpse, ray.kind)
    return light if ray.kind == RayKind.CAMERA else light * spectrum(context, lamp.specular_tint)


@outlined
def lamp_on_ray(table: LightTable, context: Context, receiver: Receiver, ray: Ray, far: float, index: int) -> Color:
    lamp, glimpse, start = table.lamps[index], local(Glimpse), local(Receiver)
    copy(start, receiver)
    if receiver.density == 0 and ray.kind == RayKind.CAMERA:
        start.position = ray.origin
    if not (can_hit(lamp, context, receiver, ray) and lamp.kind.meet(lamp, start, ray.direction, glimpse)):
        return Color(0.0)
    distance = glimpse.distance - dot(ray.origin - start.position, ray.direction)
    if not ray.near <= distance < far:
        return Color(0.0)
    receiver.nearest_lamp = min(distance, receiver.nearest_lamp)
    light = tinted(lamp, context, start, glimpse, ray)
    if receiver.density > 0:
        light *= power_heuristic(receiver.density, glimpse.density * near_chance(table, receiver, index))
    return light


@kernel
def along_ray(table: LightTable, context: Context, receiver: Receiver, ray: Ray, far: float) -> Color:
    light = Color(0.0)
    if not table.seen_by & ray.kind:
        return light
    slowness = 1 / copysign(maximum(abs(ray.direction), 1e-15), ray.direction)
    stack, count = local_array(int, STACK), table.tree.root_rows
    for index in range(count):
        stack[index] = index
    while count:
        count -= 1
        row = table.tree.rows[stack[count]]
        lanes = crossed(row, ray.origin, slowness, far, ray.kind)
        while lanes:
            child = row.children[trailing_zeros(lanes)]
            lanes &= lanes - 1
            if child < 0:
                light += lamp_on_ray(table, context, receiver, ray, far, -1 - child)
            elif count < STACK:
                stack[count] = child
                count += 1
    return light


@kernel
def from_afar(table: LightTable, context: Context, receiver: Receiver, ray: Ray) -> Color:
    light, glimpse = Color(0.0), local(Glimpse)
    for index in range(table.near_count, table.lamp_count):
        lamp = table.lamps[index]
        if can_hit(lamp, context, receiver, ray) and lamp.kind.meet(lamp, receiver, ray.direction, glimpse):
            weight = 1.0
            if receiver.density > 0 and glimpse.density > 0:
                weight = power_heuristic(receiver.density, glimpse.density * distant_chance(table, receiver, lamp))
            light += tinted(lamp, context, receiver, glimpse, ray) * weight
    return light


@kernel
def emission_weight(table: LightTable, receiver: Receiver, point: ShadingPoint) -> float:
    if receiver.density == 0:
        return 1.0
    patch, density = find_patch(table.surfaces, receiver, point)
    if not density > 0:
        return 1.0
    return power_heuristic(receiver.density, density * near_chance(table, receiver, table.near_count + patch))


@kernel
def ambient(table: LightTable, context: Context, receiver: Receiver) -> Color:
    light, glimpse = Color(0.0), local(Glimpse)
    for index in range(table.sampled_count):
        lamp = table.lamps[index]
        if any_lane(lamp.ambient_tint > 0) and lamp.kind.sample(lamp, receiver, Vec3(0.5), True, glimpse):
            light += shine(lamp, context, receiver, glimpse, 0) * spectrum(context, lamp.ambient_tint)
    return light
