"""The scene's camera, its frame and its border."""

from math import tan
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.normals import normalized
from ...engine.scene import Camera, Projection, Region

Window = tuple[float, float, float, float]  # left, right, bottom and top


def active_camera(depsgraph: Any, engine: Any) -> Any:
    camera = getattr(engine, "camera_override", None) or depsgraph.scene_eval.camera
    if camera is None:
        raise ValueError(f'Scene "{depsgraph.scene_eval.name}" has no camera')
    return camera.evaluated_get(depsgraph)


def _transform(camera: Any, engine: Any) -> Array:
    """For the eye that the engine is rendering, if the scene is in stereo."""
    if not _in_stereo(camera, engine):
        return np.array(camera.matrix_world)
    return np.array(engine.camera_model_matrix(camera, use_spherical_stereo=False)).reshape(4, 4)


def _in_stereo(camera: Any, engine: Any) -> bool:
    return camera.type == "CAMERA" and engine is not None and bool(engine.active_view_get())


def final_camera(depsgraph: Any, engine: Any) -> Camera:
    camera = active_camera(depsgraph, engine)
    shift_x = engine.camera_shift_x(camera, use_spherical_stereo=False) if _in_stereo(camera, engine) else None
    return seen_through(camera, _transform(camera, engine), frame_aspect(depsgraph.scene_eval.render), shift_x)


def border_of(owner: Any, prefix: str) -> Window:
    left, right, bottom, top = (getattr(owner, f"{prefix}_{edge}") for edge in ("min_x", "max_x", "min_y", "max_y"))
    return left, right, bottom, top


def to_pixels(border: Window, width: int, height: int) -> Region:
    """At least one pixel. Blender multiplies in single precision and rounds down."""
    sides = np.array([width, width, height, height], np.float32)
    left, right, bottom, top = (np.array(border, np.float32).clip(0, 1) * sides).astype(int)
    x, y = max(min(int(left), width - 1), 0), max(min(int(bottom), height - 1), 0)
    return x, y, max(int(right) - x, 1), max(int(top) - y, 1)


def frame_aspect(render: Any) -> float:
    width, height = frame_size(render)
    return width * render.pixel_aspect_x / (height * render.pixel_aspect_y)


def frame_size(render: Any) -> tuple[int, int]:
    percentage = render.resolution_percentage
    return max(render.resolution_x * percentage // 100, 1), max(render.resolution_y * percentage // 100, 1)


def fitted_window(side: float, aspect: float, fit: str = "AUTO", shift: tuple[float, float] = (0, 0)) -> Window:
    """A window whose width, height or longer side is `side`. Shifts are in units of that side."""
    horizontal = fit == "HORIZONTAL" or (fit == "AUTO" and aspect > 1)
    x, y = (side / 2, side / 2 / aspect) if horizontal else (side / 2 * aspect, side / 2)
    return shift[0] * side - x, shift[0] * side + x, shift[1] * side - y, shift[1] * side + y


def part_of(window: Window, part: Window) -> Window:
    left, right, bottom, top = window
    width, height = right - left, top - bottom
    return left + part[0] * width, left + part[1] * width, bottom + part[2] * height, bottom + part[3] * height


def flat_window(camera: Any, aspect: float, shift_x: float | None = None) -> Window:
    data = camera.data
    if camera.type != "CAMERA":  # Blender can look through any object
        is_spot = camera.type == "LIGHT" and data.type == "SPOT"
        return fitted_window(36 / 16 * tan(min(data.spot_size, 3.14) / 2) if is_spot else 36 / 50, aspect)
    sensor = data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width
    side = max(data.ortho_scale, 1e-9) if data.type == "ORTHO" else sensor / data.lens
    return fitted_window(side, aspect, data.sensor_fit, (data.shift_x if shift_x is None else shift_x, data.shift_y))


def is_panorama(camera: Any) -> bool:
    return camera.type == "CAMERA" and camera.data.type == "PANO"


def seen_through(camera: Any, transform: Array, aspect: float, shift_x: float | None = None) -> Camera:
    result = Camera(transform=transform, window=flat_window(camera, aspect, shift_x), near=1e-5, far=1e5)
    if camera.type != "CAMERA":
        return result
    data = camera.data
    result.near, result.far = data.clip_start, data.clip_end
    if data.type == "ORTHO":
        result.projection = Projection.ORTHOGRAPHIC
    elif is_panorama(camera):
        result.projection = Projection.EQUIRECTANGULAR
        angles = data.longitude_min, data.longitude_max, data.latitude_min, data.latitude_max
        result.window = part_of(angles, (data.shift_x, data.shift_x + 1, data.shift_y, data.shift_y + 1))
    if (dof := data.dof).use_dof:
        focal_length = 1.0 if data.type == "ORTHO" else data.lens / 1000
        result.aperture_radius = focal_length / (2 * max(dof.aperture_fstop, 1e-5))
        result.focus_distance = max(_focus_distance(dof, transform), 1e-5)
        result.aperture_blades, result.aperture_rotation = dof.aperture_blades, dof.aperture_rotation
        result.aperture_ratio = dof.aperture_ratio
    return result


def _focus_distance(dof: Any, transform: Array) -> float:
    target = dof.focus_object
    if target is None:
        return dof.focus_distance
    bone = target.pose.bones.get(dof.focus_subtarget) if target.pose else None
    focus = target.matrix_world @ bone.head if bone else target.matrix_world.translation
    return abs(float((np.array(focus) - transform[:3, 3]) @ normalized(transform[:3, 2])))
