"""Runs volume programs at points in space."""

from ..core.frames import transform_point
from ..core.lanes import Color, Float4, Vec3, all_lanes
from ..core.language import cast, clear, inlined, kernel, outlined
from ..core.maths import floor, minimum
from ..geometry.records import Geometry, Ray, SurfacePoint
from ..shading.interpreter import run
from ..shading.records import Coefficients, Context
from .records import Entry, Media, MediumPoint, Voxels


@inlined
def interpolate(voxels: Voxels, position: Vec3) -> Float4:
    place = transform_point(voxels.from_object, position)
    if not all_lanes((place >= 0) & (place <= voxels.size - 1)):
        return Float4(0, 0, 0, 1)
    base = minimum(floor(place), voxels.size - 2)
    within, value = place - base, Vec3(0.0)
    for corner in range(8):
        step = Vec3(corner & 1, corner >> 1 & 1, corner >> 2)
        at, weights = base + step, 1 - abs(step - within)
        row = int(at.z) * int(voxels.size.y) + int(at.y)
        numbers = voxels.values + (row * int(voxels.size.x) + int(at.x)) * voxels.width
        voxel = Vec3(numbers[0]) if voxels.width == 1 else Vec3(numbers[0], numbers[1], numbers[2])
        value += voxel * (weights.x * weights.y * weights.z)
    return Float4(value.x, value.y, value.z, 1)


@kernel
def voxel_attribute(geometry: Geometry, point: SurfacePoint, attribute: int) -> tuple[Float4, bool]:
    media = cast(MediumPoint, point).media
    medium = media.current.medium
    for index in range(medium.voxel_count):
        if medium.voxels[index].id == attribute:
            return interpolate(medium.voxels[index], transform_point(media.current.to_object, point.position)), True
    for index in range(media.object_attribute_count):
        if media.object_attributes[index] == attribute:
            return media.outside.attribute(media.outside, point, attribute)
    return Float4(0, 0, 0, 1), False


@inlined
def reset(coefficients: Coefficients) -> None:
    coefficients.extinction = coefficients.scattering = coefficients.emission = Color(0.0)
    coefficients.count = 0


@outlined
def add_coefficients(context: Context, media: Media, entry: Entry, ray: Ray, distance: float) -> None:
    """Adds one medium's coefficients, somewhere along a ray, to `media.coefficients`."""
    point, result = media.point, media.result
    clear(point)
    point.context, point.media, point.instance, point.material = context, media, entry.instance, entry.medium.material
    point.position, point.distance = ray.origin + ray.direction * distance, distance
    point.normal = point.face_normal = point.view = -ray.direction
    point.time, point.ray_kind, point.outer_ior = ray.time, ray.kind, 1.0
    media.current, result.medium, context.geometry = entry, media.coefficients, media.inside
    run(context.materials[entry.medium.material].volume, point, result)
    context.geometry = media.outside
    media.coefficients.emission += result.emission
