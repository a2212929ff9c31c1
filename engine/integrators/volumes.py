"""Takes paths and shadow rays through participating media. Only scenes that have some compile this."""

from ..core.lanes import Color, Float4, Vec3, any_lane, lane_max, select
from ..core.language import inlined, kernel, local, outlined
from ..core.maths import atan2, dot, exp, expm1, length, log1p, mean, tan
from ..core.sampler import stratified, uniform
from ..film import Slot
from ..geometry.records import FARTHEST, NOTHING, Hit, Ray, RayKind, pass_through
from ..lights.records import LightSample, Receiver, power_heuristic
from ..media import stack as stacks
from ..media import tracking
from ..media.phase import draine_factor, henyey_greenstein, sample_henyey_greenstein
from ..shading.records import Coefficients, Event, Response
from . import steps
from .recording import add_found_light, add_reflected_light
from .shadows import veil, visibility
from .tracer import Dimension, Outcome, Tracer

FAR_LIGHT = 1e18  # a light that is farther than this has no position to aim at


@outlined
def phase_response(coefficients: Coefficients, cosine: float) -> tuple[Color, float]:
    """The scattering coefficient times the phase function, and the density with which `scatter` samples that."""
    value, density = Color(0.0), 0.0
    for index in range(coefficients.count):
        phase = coefficients.phases[index]
        lobe = henyey_greenstein(cosine, phase.g)
        value += phase.weight * (lobe * draine_factor(cosine, phase.g, phase.alpha))
        density += mean(phase.weight) * lobe
    return value, density / mean(coefficients.scattering)


@inlined
def receive_at(tracer: Tracer, distance: float, receiver: Receiver) -> None:
    receiver.position, receiver.normal = tracer.ray.origin + tracer.ray.direction * distance, Vec3(0.0)
    receiver.time, receiver.transmits, receiver.visits_all = tracer.ray.time, True, False
    receiver.footprint = tracer.pixel_width + tracer.lens.pixel_spread * distance


@inlined
def stand_at(tracer: Tracer, receiver: Receiver) -> None:
    """Makes the tracer's point one in space, for rays to leave from."""
    point = tracer.point
    point.position, point.time, point.footprint = receiver.position, receiver.time, receiver.footprint
    point.face_normal, point.error, point.terminator = Vec3(0.0), 0.0, 0.0
    point.instance = point.primitive = NOTHING


@outlined
def add_light_at(tracer: Tracer, distance: float, weight: Color, u: Float4) -> None:
    """Samples a light at a point of the ray. The medium's coefficients there are lost."""
    lights, receiver, sample, response = tracer.lights, local(Receiver), local(LightSample), local(Response)
    receive_at(tracer, distance, receiver)
    if not (lights.sample and lights.sample(lights, tracer, receiver, Vec3(u), sample)):
        return
    value, density = phase_response(tracer.media.coefficients, dot(tracer.ray.direction, sample.direction))
    response.diffuse, response.glossy, response.transmission = value * sample.diffuse_tint, Color(0.0), Color(0.0)
    if sample.visibility & RayKind.VOLUME:
        stand_at(tracer, receiver)
        light = weight * sample.light * visibility(tracer, tracer.point, sample)
        light *= power_heuristic(sample.density, density) if sample.density > 0 else 1.0
        first_event = tracer.first_event
        tracer.first_event = Event.VOLUME if tracer.depth == 0 else first_event
        add_reflected_light(tracer, light, response)
        tracer.first_event = first_event


@outlined
def scatter(tracer: Tracer, distance: float, u: Float4) -> None:
    """Turns the ray at a point whose coefficients are in place, and multiplies the throughput by the scattering."""
    ray, coefficients = tracer.ray, tracer.media.coefficients
    rest, g = u.z * mean(coefficients.scattering), 0.0
    for index in range(coefficients.count):
        g = coefficients.phases[index].g if rest >= 0 else g
        rest -= mean(coefficients.phases[index].weight)
    direction = sample_henyey_greenstein(ray.direction, g, u.x, u.y)
    value, density = phase_response(coefficients, dot(ray.direction, direction))
    tracer.throughput *= value / density
    tracer.first_event = Event.VOLUME if tracer.depth == 0 else tracer.first_event
    receive_at(tracer, distance, tracer.origin)
    tracer.origin.density = density
    stand_at(tracer, tracer.origin)
    steps.bounce(tracer, direction, Event.VOLUME)


@inlined
def within(coefficient: Color, span: float) -> Color:
    """The integral of exp(-coefficient · t) from 0 to `span`."""
    return select(coefficient > 0, -expm1(-coefficient * span) / coefficient, Color(span))


@outlined
def add_light_along(tracer: Tracer, start: float, end: float, dimension: int) -> None:
    """Light scattered once on a homogeneous stretch. Half of the points follow the transmittance, and half
    crowd toward a light (Kulla and Fajardo 2012, "Importance sampling techniques for path tracing in
    participating media")."""
    lights, ray, extinction, span = tracer.lights, tracer.ray, tracer.media.coefficients.extinction, end - start
    u, aim = (
        stratified(tracer.sampler, dimension + Dimension.DISTANCE),
        stratified(tracer.sampler, dimension + Dimension.AIM),
    )
    rate = max(extinction[int(aim.w * 4)], 1e-30)
    distance = min(-log1p(u.x * expm1(-rate * span)) / rate, span)

    receiver, sample = local(Receiver), local(LightSample)
    receive_at(tracer, start + min(span / 2, 1 / mean(extinction)), receiver)
    aims = (
        bool(lights.sample)
        and lights.sample(lights, tracer, receiver, Vec3(aim), sample)
        and sample.distance < FAR_LIGHT
    )
    toward_light = 0.0
    if aims:
        offset = receiver.position + sample.direction * sample.distance - ray.origin - ray.direction * start
        nearest = dot(offset, ray.direction)
        gap = max(length(offset - ray.direction * nearest), 1e-3 * sample.distance, 1e-12)
        first, last = atan2(-nearest, gap), atan2(span - nearest, gap)
        aims = last - first > 1e-4
        if aims and u.y < 0.5:
            distance = min(max(nearest + gap * tan(first + (last - first) * u.x), 0.0), span)
        toward_light = gap / ((last - first) * (gap * gap + (distance - nearest) ** 2))
    reaching = exp(-extinction * distance)
    density = mean(reaching / within(extinction, span))
    density = (density + toward_light) / 2 if aims else density
    if density > 0:
        add_light_at(
            tracer, start + distance, reaching / density, stratified(tracer.sampler, dimension + Dimension.LIGHT)
        )


@inlined
def cross_homogeneous(tracer: Tracer, start: float, end: float, dimension: int) -> bool:
    """Returns whether the ray was scattered. Absorption only weighs the path, so it adds no noise."""
    media, coefficients, span = tracer.media, tracer.media.coefficients, end - start
    tracking.evaluate(tracer, media, media.stack, tracer.ray, start)
    extinction, scattering = coefficients.extinction, coefficients.scattering
    if any_lane(coefficients.emission > 0):
        add_found_light(tracer, coefficients.emission * within(extinction, span), Slot.EMISSION)
    if not (tracer.may_scatter and any_lane(scattering > 0)):
        weigh(tracer, exp(-extinction * span))
        return False
    add_light_along(tracer, start, end, dimension)

    # One lane picks the distance, in proportion to what it carries; the balance heuristic weighs all four.
    u = stratified(tracer.sampler, dimension + Dimension.DISTANCE)
    chances = abs(tracer.throughput) / (4 * mean(abs(tracer.throughput)))
    lane = int(u.w >= chances.x) + int(u.w >= chances.x + chances.y) + int(u.w >= 1 - chances.w)
    distance = -log1p(-u.z) / scattering[lane] if scattering[lane] > 0 else span
    if not distance < span:
        weigh(tracer, exp(-extinction * span) / (4 * mean(chances * exp(-scattering * span))))
        return False
    tracer.throughput *= exp(-extinction * distance) / (4 * mean(chances * scattering * exp(-scattering * distance)))
    tracking.evaluate(tracer, media, media.stack, tracer.ray, start)
    scatter(tracer, start + distance, stratified(tracer.sampler, dimension + Dimension.SCATTER))
    return True


@inlined
def weigh(tracer: Tracer, share: Color) -> None:
    tracer.throughput *= share
    tracer.guide_weight *= share


@outlined
def cross_varying(tracer: Tracer, start: float, end: float, dimension: int) -> bool:
    """Spectral tracking (Kutz et al. 2017). Returns whether the ray was scattered."""
    media, ray, coefficients, distance = tracer.media, tracer.ray, tracer.media.coefficients, start
    tracking.evaluate_homogeneous(tracer, media, media.stack, ray, start)
    base = lane_max(coefficients.extinction)
    for _ in range(tracking.MOST_COLLISIONS):
        distance, majorant = tracking.next_collision(tracer, media, media.stack, ray, base, distance, end)
        if majorant == 0:
            return False
        tracking.evaluate(tracer, media, media.stack, ray, distance)
        if any_lane(coefficients.emission > 0):
            add_found_light(tracer, coefficients.emission / majorant, Slot.EMISSION)
        null = majorant - coefficients.extinction
        scatters = tracer.may_scatter and any_lane(coefficients.scattering > 0)
        to_scatter = mean(abs(tracer.throughput) * coefficients.extinction) if scatters else 0.0
        to_pass = mean(abs(tracer.throughput * null))
        # A path that has grown faint ends here, in proportion.
        whole = max(to_scatter + to_pass, tracking.FAINT**2 * majorant)
        u = uniform(tracer.sampler) * whole
        if u < to_scatter:
            tracer.throughput *= whole / (to_scatter * majorant)
            add_light_at(tracer, distance, Color(1.0), stratified(tracer.sampler, dimension + Dimension.LIGHT))
            tracking.evaluate(tracer, media, media.stack, ray, distance)
            scatter(tracer, distance, stratified(tracer.sampler, dimension + Dimension.SCATTER))
            return True
        if not u < to_scatter + to_pass:
            break
        weigh(tracer, null * (whole / (to_pass * majorant)))
    tracer.throughput = Color(0.0)
    return False


@inlined
def add_lamps(tracer: Tracer, end: float) -> None:
    lights, media, ray = tracer.lights, tracer.media, tracer.ray
    if lights.along_ray:
        tracer.origin.nearest_lamp = end
        light = lights.along_ray(lights, tracer, tracer.origin, ray, end)
        if any_lane(light != 0):
            light *= tracking.transmittance(tracer, media, media.stack, ray, ray.near, tracer.origin.nearest_lamp)
            add_found_light(tracer, light, Slot.EMISSION)


@kernel
def advance(tracer: Tracer, step: int) -> Outcome:
    """Follows the ray to a surface, to where a medium scatters it, or out of the scene."""
    geometry, media, ray, hit, point = tracer.geometry, tracer.media, tracer.ray, tracer.hit, tracer.point
    if step == 0:
        stacks.start_inside(media, ray.origin, ray.time)
    stacks.cross_if_through(media, media.stack, point, ray)
    for crossing in range(stacks.MOST_CROSSINGS):
        found = geometry.intersect(geometry, ray, hit)
        end = hit.distance if found else ray.far
        if not found and ray.far >= FARTHEST:
            stacks.leave_objects(media, media.stack)
        add_lamps(tracer, end)
        if media.stack.count:
            dimension = (step + (1 + crossing) * steps.MOST_STEPS) * Dimension.EACH_BOUNCE
            if tracking.varies(media.stack):
                is_scattered = cross_varying(tracer, ray.near, end, dimension)
            else:
                is_scattered = cross_homogeneous(tracer, ray.near, end, dimension)
            if not any_lane(tracer.throughput != 0):
                break
            if is_scattered:
                return Outcome.SCATTERED
        if not found:
            return Outcome.ESCAPED
        geometry.locate(geometry, ray, hit, point)
        if not tracer.materials[point.material].is_bare:
            return Outcome.HIT
        stacks.cross(media, media.stack, point)
        pass_through(ray, hit)
    return Outcome.ENDED


@kernel
def through_media(tracer: Tracer, ray: Ray, is_veiled: bool) -> Color:
    """The transmittance along a shadow ray that no opaque surface blocks."""
    geometry, media, stack, hit = tracer.geometry, tracer.media, tracer.media.shadow_stack, local(Hit)
    stacks.copy_stack(stack, media.stack)
    stacks.cross_if_through(media, stack, tracer.point, ray)
    share, depth = Color(1.0), tracer.transparent_depth
    for _ in range(stacks.MOST_CROSSINGS):
        if not (is_veiled and geometry.intersect(geometry, ray, hit)):
            if ray.far >= FAR_LIGHT:
                stacks.leave_objects(media, stack)
            share *= tracking.transmittance(tracer, media, stack, ray, ray.near, ray.far)
            break
        share *= tracking.transmittance(tracer, media, stack, ray, ray.near, hit.distance)
        share *= veil(tracer, ray, hit)
        if not any_lane(share != 0):
            break
        stacks.cross(media, stack, tracer.spare_point)
    tracer.transparent_depth = depth
    return share
