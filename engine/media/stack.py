"""Keeps track of the media that a ray is in."""

from ..core.lanes import Vec3, all_lanes
from ..core.language import cast, copy, inlined, kernel, local, outlined
from ..core.maths import dot
from ..geometry.records import FARTHEST, NOTHING, Hit, InstanceInfo, Ray, RayKind, SurfacePoint, launch, pass_through
from .records import MOST_OVERLAPS, Media, Medium, Stack

MOST_CROSSINGS = 1024  # of one ray


@kernel
def find_medium(media: Media, instance: int, material: int) -> Medium:
    low, high = 0, media.count
    while low < high:
        middle = (low + high) >> 1
        if media.items[middle].end_instance <= instance:
            low = middle + 1
        else:
            high = middle
    while low < media.count and media.items[low].first_instance <= instance:
        if media.items[low].material == material:
            return media.items[low]
        low += 1
    return cast(Medium, 0)


@kernel
def place_of(stack: Stack, instance: int, medium: Medium) -> int:
    for index in range(stack.count):
        if stack.entries[index].instance == instance and stack.entries[index].medium.material == medium.material:
            return index
    return NOTHING


@outlined
def enter(media: Media, stack: Stack, medium: Medium, instance: int, time: float) -> None:
    if stack.count < MOST_OVERLAPS and place_of(stack, instance, medium) == NOTHING:
        entry, info = stack.entries[stack.count], local(InstanceInfo)
        media.outside.describe(media.outside, instance, time, info)
        copy(entry.to_object, info.to_object)
        entry.medium, entry.instance = medium, instance
        stack.count += 1


@outlined
def cross(media: Media, stack: Stack, point: SurfacePoint) -> None:
    """Goes through a surface: into its medium from the front, or out of it from the back."""
    medium = find_medium(media, point.instance, point.material)
    if not medium:
        return
    place = place_of(stack, point.instance, medium)
    if not point.backfacing:
        enter(media, stack, medium, point.instance, point.time)
    elif place != NOTHING:
        stack.count -= 1
        copy(stack.entries[place], stack.entries[stack.count])


@inlined
def cross_if_through(media: Media, stack: Stack, point: SurfacePoint, ray: Ray) -> None:
    """Call it for each ray that may have left `point`."""
    if ray.from_instance != NOTHING and dot(ray.direction, point.face_normal) < 0:
        cross(media, stack, point)


@inlined
def leave_objects(media: Media, stack: Stack) -> None:
    """For a ray that hits nothing more: an open mesh must not fill the rest of space. The world's is the first."""
    stack.count = min(stack.count, int(bool(media.world)))


@inlined
def copy_stack(target: Stack, source: Stack) -> None:
    target.count = source.count
    for index in range(source.count):
        copy(target.entries[index], source.entries[index])


@outlined
def start_inside(media: Media, position: Vec3, time: float) -> None:
    """Finds the media around a camera: those that a ray from it leaves before it has entered them."""
    geometry, stack, entered = media.outside, media.stack, media.shadow_stack
    stack.count = entered.count = 0
    if media.world:
        enter(media, stack, media.world, NOTHING, time)
    if not all_lanes((position >= media.low) & (position <= media.high)):
        return
    ray, hit, point = local(Ray), local(Hit), local(SurfacePoint)
    launch(ray, position, Vec3(0, 0, 1), FARTHEST, time, RayKind.CAMERA)
    for _ in range(MOST_CROSSINGS):
        if not geometry.intersect(geometry, ray, hit):
            return
        geometry.locate(geometry, ray, hit, point)
        medium = find_medium(media, point.instance, point.material)
        if medium:
            is_way_out = point.backfacing and place_of(entered, point.instance, medium) == NOTHING
            enter(media, stack if is_way_out else entered, medium, point.instance, time)
        pass_through(ray, hit)
