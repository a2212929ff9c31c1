"""The scene's camera, and the 3D view's."""

from dataclasses import replace
from math import tan
from typing import Any

import numpy as np

from ...engine.geometry.description import Array
from ...engine.scene import Camera, Projection
from .arrays import normalized

Window = tuple[float, float, float, float]  # left, right, bottom and top
Region = tuple[int, int, int, int]  # x, y, width and height in pixels
VIEW_SENSOR = 72.0  # in millimetres: what the 3D view's focal length refers to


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
    return _through(camera, _transform(camera, engine), _frame_aspect(depsgraph.scene_eval.render), shift_x)


def viewport_camera(context: Any, depsgraph: Any) -> tuple[Camera, Region | None]:
    """A camera for the whole of the 3D view, and the part of the view inside the render border, if there is one."""
    space, view, width, height = context.space_data, context.region_data, context.region.width, context.region.height
    transform, aspect = np.array(view.view_matrix.inverted_safe()), max(width, 1) / max(height, 1)
    scene = depsgraph.scene_eval
    chosen = space.camera if space.use_local_camera else scene.camera
    if view.view_perspective == "CAMERA" and chosen:
        camera, frame = _camera_view(chosen.evaluated_get(depsgraph), view, transform, aspect, scene.render)
        border = _part(frame, border_of(scene.render, "border")) if scene.render.use_border else None
    else:
        camera = _free_view(space, view, transform, aspect)
        border = border_of(space, "render_border") if space.use_render_border else None
    return camera, border and to_pixels(border, width, height)


def border_of(owner: Any, prefix: str) -> Window:
    left, right, bottom, top = (getattr(owner, f"{prefix}_{edge}") for edge in ("min_x", "max_x", "min_y", "max_y"))
    return left, right, bottom, top


def to_pixels(border: Window, width: int, height: int) -> Region:
    """At least one pixel. Blender multiplies in single precision and rounds down."""
    sides = np.array([width, width, height, height], np.float32)
    left, right, bottom, top = (np.array(border, np.float32).clip(0, 1) * sides).astype(int)
    x, y = max(min(int(left), width - 1), 0), max(min(int(bottom), height - 1), 0)
    return x, y, max(int(right) - x, 1), max(int(top) - y, 1)


def _frame_aspect(render: Any) -> float:
    width, height = frame_size(render)
    return width * render.pixel_aspect_x / (height * render.pixel_aspect_y)


def frame_size(render: Any) -> tuple[int, int]:
    percentage = render.resolution_percentage
    return max(render.resolution_x * percentage // 100, 1), max(render.resolution_y * percentage // 100, 1)


def _fit(side: float, aspect: float, fit: str = "AUTO", shift: tuple[float, float] = (0, 0)) -> Window:
    """A window whose width, height or longer side is `side`. Shifts are in units of that side."""
    horizontal = fit == "HORIZONTAL" or (fit == "AUTO" and aspect > 1)
    x, y = (side / 2, side / 2 / aspect) if horizontal else (side / 2 * aspect, side / 2)
    return shift[0] * side - x, shift[0] * side + x, shift[1] * side - y, shift[1] * side + y


def _part(window: Window, part: Window) -> Window:
    left, right, bottom, top = window
    width, height = right - left, top - bottom
    return left + part[0] * width, left + part[1] * width, bottom + part[2] * height, bottom + part[3] * height


def _relative(window: Window, whole: Window) -> Window:
    left, right, bottom, top = whole
    width, height = right - left, top - bottom
    x0, x1, y0, y1 = window
    return (x0 - left) / width, (x1 - left) / width, (y0 - bottom) / height, (y1 - bottom) / height


def _flat_window(camera: Any, aspect: float, shift_x: float | None = None) -> Window:
    data = camera.data
    if camera.type != "CAMERA":  # Blender can look through any object
        is_spot = camera.type == "LIGHT" and data.type == "SPOT"
        return _fit(36 / 16 * tan(min(data.spot_size, 3.14) / 2) if is_spot else 36 / 50, aspect)
    sensor = data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width
    side = max(data.ortho_scale, 1e-9) if data.type == "ORTHO" else sensor / data.lens
    return _fit(side, aspect, data.sensor_fit, (data.shift_x if shift_x is None else shift_x, data.shift_y))


def is_panorama(camera: Any) -> bool:
    return camera.type == "CAMERA" and camera.data.type == "PANO"


def _through(camera: Any, transform: Array, aspect: float, shift_x: float | None = None) -> Camera:
    result = Camera(transform=transform, window=_flat_window(camera, aspect, shift_x), near=1e-5, far=1e5)
    if camera.type != "CAMERA":
        return result
    data = camera.data
    result.near, result.far = data.clip_start, data.clip_end
    if data.type == "ORTHO":
        result.projection = Projection.ORTHOGRAPHIC
    elif is_panorama(camera):
        result.projection = Projection.EQUIRECTANGULAR
        angles = data.longitude_min, data.longitude_max, data.latitude_min, data.latitude_max
        result.window = _part(angles, (data.shift_x, data.shift_x + 1, data.shift_y, data.shift_y + 1))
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


def _free_view(space: Any, view: Any, transform: Array, aspect: float) -> Camera:
    side = VIEW_SENSOR / space.lens
    if view.view_perspective != "ORTHO":
        return Camera(transform=transform, window=_fit(side, aspect), near=space.clip_start, far=space.clip_end)
    return Camera(
        transform=transform,
        projection=Projection.ORTHOGRAPHIC,
        window=_fit(side * max(view.view_distance, 1e-9), aspect),
        near=-space.clip_end / 2,
        far=space.clip_end / 2,
    )


def _camera_view(chosen: Any, view: Any, transform: Array, aspect: float, render: Any) -> tuple[Camera, Window]:
    """Also returns where in the view the camera's frame is."""
    half = 2 / (2**0.5 + view.view_camera_zoom / 50) ** 2  # the view's half size, in frames
    x, y = (0.5 + 2 * offset for offset in view.view_camera_offset)
    seen = _part(_flat_window(chosen, aspect), (x - half, x + half, y - half, y + half))
    frame = _flat_window(chosen, _frame_aspect(render))
    camera = _through(chosen, transform, aspect)
    window = _part(camera.window, _relative(seen, frame)) if is_panorama(chosen) else seen
    return replace(camera, window=window), _relative(frame, seen)
