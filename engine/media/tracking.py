"""Steps through media that vary, by null collisions (Novák et al. 2018, "Monte Carlo methods for volumetric
light transport simulation").

A node graph has no known bound, so the majorants are estimates. Where one is too low, the null
coefficient is negative and a weight makes up for it: the result is noisier there, but unbiased.
"""

from ..core.frames import transform_direction, transform_point
from ..core.lanes import Color, Vec3, lane_max, lane_min, select
from ..core.language import inlined, kernel, outlined
from ..core.maths import FLOAT_MAX, clamp, exp, floor, log
from ..core.sampler import uniform
from ..geometry.records import NOTHING, Ray
from ..shading.records import Context
from .evaluation import add_coefficients, reset
from .records import Entry, Media, Stack

MOST_COLLISIONS = 8192  # on one stretch of a ray; past them it counts as opaque
FAINT = 0.05  # a transmittance below this plays Russian roulette
NUDGE = 1e-3  # of a cell: a step ends this far inside the next


@inlined
def varies(stack: Stack) -> bool:
    found = False
    for index in range(stack.count):
        found |= bool(stack.entries[index].medium.majorants)
    return found


@inlined
def evaluate(context: Context, media: Media, stack: Stack, ray: Ray, distance: float) -> None:
    reset(media.coefficients)
    for index in range(stack.count):
        add_coefficients(context, media, stack.entries[index], ray, distance)


@kernel
def evaluate_homogeneous(context: Context, media: Media, stack: Stack, ray: Ray, distance: float) -> None:
    reset(media.coefficients)
    for index in range(stack.count):
        if not stack.entries[index].medium.majorants:
            add_coefficients(context, media, stack.entries[index], ray, distance)


@inlined
def cell_majorant(media: Media, entry: Entry, ray: Ray, distance: float) -> tuple[float, float]:
    """The majorant of a medium that varies, and the distance up to which it holds."""
    medium = entry.medium
    if entry.instance == NOTHING:
        return (medium.majorants[0], media.world_reach) if distance < media.world_reach else (0.0, FLOAT_MAX)
    speed = transform_direction(entry.to_object, ray.direction) * medium.cells_per_unit
    place = (transform_point(entry.to_object, ray.origin) - medium.low) * medium.cells_per_unit + speed * distance
    cell = floor(place)
    to_walls = select(
        speed != 0, (select(speed > 0, cell + (1 + NUDGE), cell - NUDGE) - place) / speed, Vec3(FLOAT_MAX)
    )
    cell = clamp(cell, 0.0, medium.side - 1)
    majorant = medium.majorants[(int(cell.z) * medium.side + int(cell.y)) * medium.side + int(cell.x)]
    return majorant, distance + max(lane_min(to_walls), distance * 1e-6)


@outlined
def next_collision(
    context: Context, media: Media, stack: Stack, ray: Ray, base: float, distance: float, end: float
) -> tuple[float, float]:
    """The next tentative collision and the majorant there, or `end`. `base` is the homogeneous media's share."""
    depth = -log(1 - uniform(context.sampler))
    for _ in range(MOST_COLLISIONS):
        majorant, limit = base, end
        for index in range(stack.count):
            if stack.entries[index].medium.majorants:
                share, holds_until = cell_majorant(media, stack.entries[index], ray, distance)
                majorant, limit = majorant + share, min(holds_until, limit)
        if depth < majorant * (limit - distance):
            return distance + depth / majorant, majorant
        if not limit < end:
            break
        depth, distance = depth - majorant * (limit - distance), limit
    return end, 0.0


@outlined
def transmittance(context: Context, media: Media, stack: Stack, ray: Ray, start: float, end: float) -> Color:
    """Beer and Lambert's law for the homogeneous media, and ratio tracking for the others."""
    if stack.count == 0:
        return Color(1.0)
    evaluate_homogeneous(context, media, stack, ray, start)
    share = exp(-media.coefficients.extinction * min(end - start, FLOAT_MAX))
    if not varies(stack):
        return share
    distance = start
    for _ in range(MOST_COLLISIONS):
        brightest = lane_max(abs(share))
        if brightest < FAINT:
            if not uniform(context.sampler) * FAINT < brightest:
                break
            share *= FAINT / brightest
        distance, majorant = next_collision(context, media, stack, ray, 0.0, distance, end)
        if majorant == 0:
            return share
        reset(media.coefficients)
        for index in range(stack.count):
            if stack.entries[index].medium.majorants:
                add_coefficients(context, media, stack.entries[index], ray, distance)
        share *= 1 - media.coefficients.extinction / majorant
    return Color(0.0)
