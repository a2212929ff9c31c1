"""Traces rays from each patch for its direct light and its row of the form factor matrix.

Of cosine-distributed rays, the share that reaches a patch is the form factor to it (Malley 1988). Rays go on through
transparent surfaces, mirrors and glass (Sillion and Puech 1989). All light here is irradiance over π.
"""

from ..core.frames import around
from ..core.lanes import Packed3, Vec3, all_lanes, select
from ..core.language import Byte, Ptr, Struct, inlined, kernel, local
from ..core.maths import dot, mean, sqrt
from ..core.sampler import start_sample, stratified, uniform
from ..core.warps import cosine_hemisphere
from ..geometry.records import NOTHING, Hit, Ray, RayKind, leave, pass_through
from ..integrators import interiors, steps
from ..integrators.path import add_direct_light
from ..integrators.tracer import Dimension, Tracer, begin_path
from ..shading import scattering
from ..shading.records import Event, Response
from .patches import Mosaic, Patch, find_patch
from .reflectance import matte_albedos

MOST_STEPS = 32  # of one ray, through surfaces that are not matte
BRIGHTEST = 1e30
COVERED = 1e-3  # the weight of a sample whose light does not get out
FOOTPRINT = 1e-3


class Link(Struct):
    """One ray's part of a form factor, times the reflectance where it landed."""

    weight: Packed3
    source: int  # a side of a patch


class Row(Struct):
    """Of one side of a patch."""

    direct: Packed3
    caustic: Packed3  # from sources that are seen in mirrors or through glass
    openness: float  # the mean weight of its samples
    length: int  # its number of links


@inlined
def stand_on(tracer: Tracer, patch: Patch, weights: Vec3, is_back: bool) -> None:
    """Begins a path on one side of a patch."""
    ray, hit, point = tracer.ray, tracer.hit, tracer.point
    begin_path(tracer, FOOTPRINT)
    hit.instance, hit.primitive, hit.distance = patch.instance, patch.primitive, 0.0
    hit.u, hit.v = dot(patch.u, weights), dot(patch.v, weights)
    ray.direction, ray.time, ray.kind = Vec3(0, 0, 1), 0.5, RayKind.DIFFUSE
    tracer.geometry.locate(tracer.geometry, ray, hit, point)
    ray.direction = point.face_normal * select(point.backfacing == is_back, -1.0, 1.0)
    steps.arrive(tracer)


@kernel
def inspect(tracer: Tracer, mosaic: Mosaic, first: int, end: int, normals: Ptr[Packed3], is_glossy: Ptr[Byte]) -> None:
    """Finds the normals at the patches' corners, and marks the materials that lose much by being matte."""
    near, far = local(Response), local(Response)
    for index in range(first, end):
        for corner in range(4):
            weights = Vec3(1 / 3) if corner == 3 else Vec3(float(corner == 0), float(corner == 1), float(corner == 2))
            stand_on(tracer, mosaic.patches[index], weights, False)
            if corner < 3:
                normals[3 * index + corner] = tracer.point.normal
        start_sample(tracer.sampler, index, 0, 0)
        steps.shade(tracer)
        matte_albedos(tracer.surface, near, far)
        if mean(near.glossy + far.transmission) > 0.1 + mean(near.diffuse + far.diffuse) / 4:
            is_glossy[tracer.point.material] = 1


@inlined
def set_out(tracer: Tracer) -> bool:
    """Samples a light from a white surface at the point, and sends a ray from it."""
    point, surface, scatter = tracer.point, tracer.surface, local(scattering.Scatter)
    point.material = tracer.options.white_material
    steps.shade(tracer)
    if tracer.lights.sample:
        add_direct_light(tracer, stratified(tracer.sampler, Dimension.LIGHT), 1.0)
    if not scattering.sample(point, surface, Vec3(stratified(tracer.sampler, Dimension.SCATTER)), scatter):
        return False
    steps.describe_receiver(point, surface.events, tracer.origin)
    tracer.origin.density = scatter.response.density
    steps.bounce(tracer, scatter.direction, scatter.event)
    return True


@inlined
def go_on(tracer: Tracer, choice: float, total: float) -> bool:
    """Takes the ray through the surface or along a sharp lobe, whichever `choice` falls on as the albedos add up."""
    surface, scatter = tracer.surface, local(scattering.Scatter)
    rest = choice - mean(surface.transparency)
    if rest < 0:
        tracer.throughput *= surface.transparency * (total / mean(surface.transparency))
        tracer.transparent_depth += 1
        pass_through(tracer.ray, tracer.hit)
        return tracer.transparent_depth <= tracer.options.transparent_max_bounces
    for index in range(surface.count):
        closure = surface.closures[index]
        for lobe in range(closure.lobe_count):
            rest -= closure.chances[lobe] if closure.events[lobe] & Event.SINGULAR else 0.0
            if rest < 0:
                if not scattering.follow_lobe(tracer.point, closure, lobe, Vec3(0.5), scatter):
                    return False
                tracer.throughput *= scattering.total(scatter.response) * (total / closure.chances[lobe])
                steps.describe_receiver(tracer.point, surface.events, tracer.origin)
                tracer.origin.density = 0.0
                if surface.interior_ior > 0 and scatter.event & Event.TRANSMISSION:
                    interiors.cross_boundary(tracer)
                steps.bounce(tracer, scatter.direction, scatter.event)
                return True
    return False


@inlined
def land(tracer: Tracer, mosaic: Mosaic, link: Link, sample: Row) -> bool:
    """Follows the ray to a matte surface, gathering light. What it finds before its first turn goes to `sample`."""
    ray, hit, surface, near, far = tracer.ray, tracer.hit, tracer.surface, local(Response), local(Response)
    for _ in range(MOST_STEPS):
        found = tracer.geometry.intersect(tracer.geometry, ray, hit)
        steps.add_lamps(tracer, hit.distance if found else ray.far)
        if not found:
            steps.add_sky(tracer)
            break
        if tracer.interiors.count:
            tracer.throughput *= interiors.transmittance(tracer.interiors, hit.distance - ray.near)
        steps.arrive(tracer)
        steps.shade(tracer)
        steps.add_emission(tracer)
        matte_albedos(surface, near, far)
        reflected, transmitted = mean(scattering.total(near)), mean(scattering.total(far))
        total = max(surface.total_chance, reflected + transmitted) + mean(surface.transparency)
        choice = uniform(tracer.sampler) * total
        if choice < reflected + transmitted:
            albedo = scattering.total(near) if choice < reflected else scattering.total(far)
            patch = find_patch(mosaic, tracer.point)[0]
            link.source = 2 * patch + int(tracer.point.backfacing == (choice < reflected))
            link.weight = Vec3(tracer.throughput * albedo * (total / mean(albedo)))
            return patch != NOTHING and all_lanes(link.weight < BRIGHTEST)
        if tracer.depth == 1:
            sample.direct = Vec3(tracer.radiance)
        if not go_on(tracer, choice - reflected - transmitted, total):
            break
    return False


@inlined
def openness(tracer: Tracer, reach: float) -> float:
    """A sample's weight. One under a nearby cover counts only as far as its light gets out."""
    ray, hit = local(Ray), local(Hit)
    leave(tracer.point, tracer.point.face_normal, RayKind.DIFFUSE, reach, ray)
    if not tracer.geometry.intersect(tracer.geometry, ray, hit):
        return 1.0
    u = stratified(tracer.sampler, Dimension.AIM)
    ray.direction, ray.far = around(tracer.point.face_normal, cosine_hemisphere(u.x, u.y)), reach
    return COVERED if tracer.geometry.intersect(tracer.geometry, ray, hit) else 1.0


@kernel
def trace_rows(tracer: Tracer, mosaic: Mosaic, first: int, end: int, rows: Ptr[Row], links: Ptr[Link]) -> int:
    """Does both sides of a range of patches. Returns the number of links."""
    count = 0
    for side in range(2 * first, 2 * end):
        patch, row, sample, start = mosaic.patches[side // 2], rows[side], local(Row), count
        direct, caustic, total = Vec3(0.0), Vec3(0.0), 0.0
        for index in range(patch.rays):
            start_sample(tracer.sampler, side, index, tracer.options.seed)
            u = stratified(tracer.sampler, Dimension.PIXEL)
            stand_on(tracer, patch, Vec3(1 - sqrt(u.x), sqrt(u.x) * u.y, sqrt(u.x) * (1 - u.y)), side % 2 == 1)
            weight = openness(tracer, mosaic.patch_size)
            if set_out(tracer) and land(tracer, mosaic, links[count], sample):
                links[count].weight *= weight
                count += 1
            if all_lanes(abs(tracer.radiance) < BRIGHTEST):
                straight = sample.direct if tracer.depth > 1 else Vec3(tracer.radiance)
                direct += straight * weight
                caustic += (Vec3(tracer.radiance) - straight) * weight
            total += weight
        for index in range(start, count):
            links[index].weight /= total
        row.direct, row.caustic = direct / total, caustic / total
        row.openness, row.length = total / patch.rays, count - start
    return count


@kernel
def reflect(first: int, end: int, rows: Ptr[Row], links: Ptr[Link], light: Ptr[Packed3], out: Ptr[Packed3]) -> None:
    """Multiplies the light on all patches by the rows of a range of them."""
    start = 0
    for side in range(2 * first, 2 * end):
        total = Vec3(0.0)
        for index in range(start, start + rows[side].length):
            total += links[index].weight * light[links[index].source]
        out[side] = total
        start += rows[side].length
