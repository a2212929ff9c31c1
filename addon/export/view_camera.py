"""What a 3D view sees."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.scene import Camera, Projection, Region
from .camera import (
    Window,
    border_of,
    fitted_window,
    flat_window,
    frame_aspect,
    is_panorama,
    part_of,
    seen_through,
    to_pixels,
)

VIEW_SENSOR = 72.0  # in millimetres: what the 3D view's focal length refers to


def camera_in_view(context: Any, depsgraph: Any) -> Any:
    """The object that the view looks through, if any."""
    space = context.space_data
    chosen = space.camera if space.use_local_camera else depsgraph.scene_eval.camera
    return chosen.evaluated_get(depsgraph) if chosen and context.region_data.view_perspective == "CAMERA" else None


def viewport_camera(context: Any, depsgraph: Any) -> tuple[Camera, Region | None]:
    """A camera for the whole of the 3D view, and the part of the view inside the render border, if there is one."""
    space, view, width, height = context.space_data, context.region_data, context.region.width, context.region.height
    transform, aspect = np.array(view.view_matrix.inverted_safe()), max(width, 1) / max(height, 1)
    scene = depsgraph.scene_eval
    if chosen := camera_in_view(context, depsgraph):
        camera, frame = _camera_view(chosen, view, transform, aspect, scene.render)
        border = part_of(frame, border_of(scene.render, "border")) if scene.render.use_border else None
    else:
        camera = _free_view(space, view, transform, aspect)
        border = border_of(space, "render_border") if space.use_render_border else None
    return camera, border and to_pixels(border, width, height)


def _relative(window: Window, whole: Window) -> Window:
    left, right, bottom, top = whole
    width, height = right - left, top - bottom
    x0, x1, y0, y1 = window
    return (x0 - left) / width, (x1 - left) / width, (y0 - bottom) / height, (y1 - bottom) / height


def _free_view(space: Any, view: Any, transform: Array, aspect: float) -> Camera:
    side = VIEW_SENSOR / space.lens
    if view.view_perspective != "ORTHO":
        return Camera(
            transform=transform, window=fitted_window(side, aspect), near=space.clip_start, far=space.clip_end
        )
    return Camera(
        transform=transform,
        projection=Projection.ORTHOGRAPHIC,
        window=fitted_window(side * max(view.view_distance, 1e-9), aspect),
        near=-space.clip_end / 2,
        far=space.clip_end / 2,
    )


def _camera_view(chosen: Any, view: Any, transform: Array, aspect: float, render: Any) -> tuple[Camera, Window]:
    """Also returns where in the view the camera's frame is."""
    half = 2 / (2**0.5 + view.view_camera_zoom / 50) ** 2  # the view's half size, in frames
    x, y = (0.5 + 2 * offset for offset in view.view_camera_offset)
    seen = part_of(flat_window(chosen, aspect), (x - half, x + half, y - half, y + half))
    frame = flat_window(chosen, frame_aspect(render))
    camera = seen_through(chosen, transform, aspect)
    window = part_of(camera.window, _relative(seen, frame)) if is_panorama(chosen) else seen
    return replace(camera, window=window), _relative(frame, seen)
