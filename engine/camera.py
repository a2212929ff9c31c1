"""Turns positions on the film into rays."""

from math import pi

import numpy as np

from .core.frames import Transform, columns, combine, transform_direction, transform_point
from .core.lanes import Float4, Vec3
from .core.language import Ptr, cast, inlined, kernel, local, outlined
from .core.layout import dtype
from .core.maths import asin, atan2, clamp, cross, dot, floor, length, lerp, normalize, normalize_or, sqrt
from .core.memory import Block
from .core.warps import on_circle, uniform_disk
from .geometry.records import FARTHEST, Ray, RayKind, launch
from .scene import Camera, Projection, Settings
from .shading.records import Viewpoint


class Lens(Viewpoint):
    poses: Ptr[Transform]  # across the shutter
    pose_count: int
    projection: Projection
    left: float
    bottom: float
    width: float
    height: float
    near: float
    far: float
    aperture_radius: float
    aperture_ratio: float
    aperture_turns: float
    aperture_blades: int
    focus_distance: float
    pixel_width: float  # at the lens
    pixel_spread: float  # and its growth with distance


@kernel
def to_window(viewpoint: Viewpoint, position: Vec3) -> Vec3:
    lens = cast(Lens, viewpoint)
    p = transform_point(lens.to_camera, position)
    x, y = p.x, p.y
    if lens.projection == Projection.PERSPECTIVE:
        x, y = x / p.z, y / p.z
    elif lens.projection == Projection.EQUIRECTANGULAR:
        x, y = atan2(p.x, p.z), asin(clamp(normalize_or(p, Vec3(0, 0, 1)).y, -1.0, 1.0))
    return Vec3((x - lens.left) / lens.width, (y - lens.bottom) / lens.height, 0)


@outlined
def on_aperture(lens: Lens, u: float, v: float) -> Vec3:
    if lens.aperture_blades < 3:
        x, y = uniform_disk(u, v)
    else:  # a point in one of the polygon's triangles
        blade = floor(u * lens.aperture_blades)
        radius = sqrt(u * lens.aperture_blades - blade)
        x0, y0 = on_circle(lens.aperture_turns + (blade - 0.5) / lens.aperture_blades)
        x1, y1 = on_circle(lens.aperture_turns + (blade + 0.5) / lens.aperture_blades)
        x, y = radius * lerp(x0, x1, v), radius * lerp(y0, y1, v)
    return Vec3(x / lens.aperture_ratio, y, 0) * lens.aperture_radius


@outlined
def pose_at(lens: Lens, time: float, pose: Transform) -> None:
    place = time * (lens.pose_count - 1)
    step = min(int(place), lens.pose_count - 2)
    a, b, t = lens.poses[step], lens.poses[step + 1], place - step
    pose.origin = lerp(a.origin, b.origin, t)
    pose.z = normalize_or(lerp(a.z, b.z, t), a.z)
    x = lerp(a.x, b.x, t)
    pose.x = normalize_or(x - dot(x, pose.z) * pose.z, a.x)
    y = cross(pose.z, pose.x)
    pose.y = y if dot(cross(a.z, a.x), a.y) > 0 else -y


@inlined
def start_ray(lens: Lens, across: float, up: float, u: Float4, ray: Ray) -> None:
    """The ray through a point of the frame's unit square. `u.x` and `u.y` pick a point on the lens, `u.z` the time."""
    x, y = lens.left + across * lens.width, lens.bottom + up * lens.height
    origin, direction = Vec3(0.0), Vec3(x, y, 1)  # with z = 1, distances along it are depths
    right, top = Vec3(1, 0, 0), Vec3(0, 1, 0)
    if lens.projection == Projection.ORTHOGRAPHIC:
        origin, direction = Vec3(x, y, 0), Vec3(0, 0, 1)
    elif lens.projection == Projection.EQUIRECTANGULAR:
        cos_longitude, sin_longitude = on_circle(x / (2 * pi))
        cos_latitude, sin_latitude = on_circle(y / (2 * pi))
        direction = Vec3(cos_latitude * sin_longitude, sin_latitude, cos_latitude * cos_longitude)
        right = Vec3(cos_longitude, 0, -sin_longitude)
        top = cross(direction, right)
    if lens.aperture_radius > 0:
        offset = combine(on_aperture(lens, u.x, u.y), right, top, Vec3(0.0))
        origin += offset
        direction -= offset / lens.focus_distance
    pose = lens.to_world
    if lens.pose_count > 1:
        pose = local(Transform)
        pose_at(lens, u.z, pose)
    start, far = transform_point(pose, origin + direction * lens.near), (lens.far - lens.near) * length(direction)
    launch(ray, start, normalize(transform_direction(pose, direction)), far, u.z, RayKind.CAMERA)


def _pose(transform: object) -> np.ndarray:
    """A Blender camera's matrix, without scale and looking along +Z."""
    pose = np.array(transform, np.float64)
    scale = np.linalg.norm(pose[:3, :3], axis=0)
    if not np.isfinite(pose).all() or not scale.all() or abs(np.linalg.det(pose[:3, :3] / scale)) < 1e-6:
        raise ValueError("The camera's transform is not finite, or scales it to nothing")
    pose[:3, :3] *= (1, 1, -1) / scale
    return pose


def pack_lens(camera: Camera, settings: Settings) -> Block:
    left, right, bottom, top = camera.window
    if not np.isfinite(camera.window).all():
        raise ValueError("The camera's field of view is not finite")
    lens_settings = camera.aperture_radius, camera.aperture_ratio, camera.aperture_rotation, camera.focus_distance
    if np.isnan((camera.near, camera.far, *lens_settings)).any():
        raise ValueError("The camera's clipping or depth of field is not a number")
    pose = _pose(camera.transform)
    poses = columns([_pose(step) for step in camera.motion] if camera.motion is not None else [pose])
    pixel = (abs(right - left) / settings.width + abs(top - bottom) / settings.height) / 2
    is_parallel = camera.projection == Projection.ORTHOGRAPHIC
    lens = Block(
        Lens,
        to_window=to_window,
        poses=poses.reshape(-1).view(dtype(Transform)),
        pose_count=len(poses),
        projection=camera.projection,
        left=left,
        bottom=bottom,
        width=right - left,
        height=top - bottom,
        near=camera.near,
        far=min(camera.far, FARTHEST),
        aperture_radius=camera.aperture_radius,
        aperture_ratio=max(camera.aperture_ratio, 1e-3),
        aperture_turns=camera.aperture_rotation / (2 * pi),
        aperture_blades=camera.aperture_blades,
        focus_distance=max(camera.focus_distance, 1e-5),
        pixel_width=pixel if is_parallel else pixel * camera.near,
        pixel_spread=0.0 if is_parallel else pixel,
    )
    for name, matrix in (("to_world", pose), ("to_camera", np.linalg.inv(pose))):
        lens[name][:] = columns(matrix).reshape(-1).view(dtype(Transform))
    return lens
