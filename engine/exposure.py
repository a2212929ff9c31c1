"""The loop over tiles, pixels and samples that each render thread runs."""

from math import pi

from .adaptive import is_in_half
from .camera import start_ray
from .core.lanes import Color, Float4, Vec3, all_lanes, select, with_lane
from .core.language import Ptr, Struct, array, atomic_add, inlined, kernel, outlined
from .core.maths import saturate
from .core.sampler import start_sample, stratified
from .film import BRIGHTEST, Slot, filter_offset
from .integrators.tracer import Dimension, Tracer, begin_path
from .shading.records import to_rgb

TILE = 8  # pixels a side


class Batch(Struct):
    """A range of samples for every pixel, shared by all threads."""

    next_tile: Ptr[int] = array(1)
    cancelled: Ptr[int] = array(1)
    first_sample: int
    sample_count: int


@outlined
def take_sample(tracer: Tracer, x: int, y: int, index: int) -> Vec3:
    film, lens = tracer.film, tracer.lens
    pattern = 0 if tracer.options.is_noiseless else y * film.frame_width + x
    start_sample(tracer.sampler, pattern, index, tracer.options.seed)
    u = stratified(tracer.sampler, Dimension.PIXEL)
    across, up = x + 0.5 + filter_offset(film, u.x), y + 0.5 + filter_offset(film, u.y)
    if tracer.is_first_sample and film.places[Slot.FIRST_HIT] + film.places[Slot.POSITION]:
        across, up = x + 0.5, y + 0.5  # these passes are not filtered
    on_lens = stratified(tracer.sampler, Dimension.LENS) if lens.aperture_radius > 0 else u
    start_ray(lens, across / film.frame_width, up / film.frame_height, with_lane(on_lens, 2, u.z), tracer.ray)

    begin_path(tracer, lens.pixel_width)
    tracer.guide_weight, tracer.transparency, tracer.has_recorded_surface = Color(1.0), 0.0, False
    origin = tracer.origin
    origin.position, origin.time, origin.footprint, origin.density = tracer.ray.origin, u.z, lens.pixel_width, 0.0
    tracer.trace(tracer)
    color = to_rgb(tracer, tracer.radiance)
    return select(all_lanes(abs(color) < BRIGHTEST), color, Vec3(0.0))


@inlined
def expose_pixel(tracer: Tracer, x: int, y: int, index: int) -> None:
    pixel = tracer.pixel
    tracer.is_first_sample = pixel[Slot.HALF].w == 0
    color = Float4(take_sample(tracer, x, y, index))
    pixel[Slot.COMBINED] += with_lane(color, 3, saturate(1 - tracer.transparency))
    pixel[Slot.HALF] += with_lane(select(is_in_half(index), color, Float4(0.0)), 3, 1.0)
    place = tracer.film.places[Slot.IRRADIANCE]
    if place:  # a white diffuse surface has the radiance E / π
        tracer.measures_irradiance = True
        color = Float4(take_sample(tracer, x, y, index))
        tracer.measures_irradiance = False
        if tracer.has_recorded_surface:
            pixel[place] += color * pi


@kernel
def expose(tracer: Tracer, batch: Batch) -> None:
    film = tracer.film
    columns, rows = (film.width + TILE - 1) // TILE, (film.height + TILE - 1) // TILE
    tile = atomic_add(batch.next_tile, 1)
    while tile < columns * rows:
        left, bottom = tile % columns * TILE, tile // columns * TILE
        for y in range(bottom, min(bottom + TILE, film.height)):
            for x in range(left, min(left + TILE, film.width)):
                if film.converged[y * film.width + x]:
                    continue
                tracer.pixel = film.sums + (y * film.width + x) * film.stride
                for index in range(batch.first_sample, batch.first_sample + batch.sample_count):
                    if batch.cancelled[0]:
                        return
                    expose_pixel(tracer, film.left + x, film.bottom + y, index)
        tile = atomic_add(batch.next_tile, 1)
