"""Cameras: against Cycles, and against Blender's own projection."""

import bpy
import numpy as np
import pytest
from support.kit import N, add, camera
from support.likeness import assert_like_cycles, glow, linked, view_context

from gonio.addon.export.camera import final_camera
from gonio.addon.export.view_camera import viewport_camera
from gonio.engine.scene import Projection


def frame_of(matrix, orthographic):
    """The left, right, bottom and top of an OpenGL projection."""
    centres = (-matrix[0][3], -matrix[1][3]) if orthographic else (matrix[0][2], matrix[1][2])
    return [(centres[axis] + side) / matrix[axis][axis] for axis in (0, 1) for side in (-1, 1)]


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
@pytest.mark.parametrize("fit", ["AUTO", "HORIZONTAL", "VERTICAL"])
def test_the_window_is_blenders(blender, kind, fit):
    eye = camera(type=kind, sensor_fit=fit, lens=31, sensor_width=30, sensor_height=17, shift_x=0.2, shift_y=-0.1)
    render = blender.render
    for width, height, across, up in ((90, 40, 1, 1), (40, 90, 1, 1), (60, 50, 1, 2), (50, 60, 3, 1)):
        render.resolution_x, render.resolution_y, render.pixel_aspect_x, render.pixel_aspect_y = (
            width,
            height,
            across,
            up,
        )
        depsgraph = bpy.context.evaluated_depsgraph_get()
        matrix = eye.calc_matrix_camera(depsgraph, x=width, y=height, scale_x=across, scale_y=up)
        assert final_camera(depsgraph, None).window == pytest.approx(frame_of(matrix, kind == "ORTHO"), abs=1e-5)


def room():
    pattern = N("TexChecker", Vector=N("TexCoord")["Object"], Scale=0.55, Color1=N("TexCoord")["Generated"], Color2=0.9)
    add("cube", glow(pattern), size=10)


def test_panorama(blender):
    room()
    angles = {"longitude_min": -2, "longitude_max": 1.2, "latitude_min": -0.5, "latitude_max": 1.3}
    camera((1, -1, 0), (2, 3, 1), type="PANO", panorama_type="EQUIRECTANGULAR", shift_x=0.1, **angles)
    assert_like_cycles(size=(64, 32))


def test_border_percentage_and_crop(blender):
    room()
    camera(lens=15)
    render = blender.render
    render.use_border = render.use_crop_to_border = True
    render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y = 0.13, 0.7, 0.31, 0.9
    render.resolution_x, render.resolution_y, render.resolution_percentage = 150, 110, 47
    assert_like_cycles(size=None)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_bladed_aperture_focused_on_a_bone(blender, kind):
    add("circle", glow(8.0), (0, 0, 0), radius=0.12, fill_type="NGON")
    dof = camera((0, 0, 4), (0, 0, 0), type=kind, ortho_scale=3).data.dof
    bpy.context.view_layer.objects.active = rig = linked(bpy.data.armatures.new("rig"), (0.3, 0, 1))
    bpy.ops.object.mode_set(mode="EDIT")
    bone = rig.data.edit_bones.new("bone")
    bone.head, bone.tail = (0, 0, 1), (0, 1, 2)
    bpy.ops.object.mode_set(mode="OBJECT")
    dof.use_dof, dof.focus_object, dof.focus_subtarget = True, rig, "bone"
    dof.aperture_fstop, dof.aperture_blades = 0.03 if kind == "PERSP" else 0.6, 3
    dof.aperture_rotation, dof.aperture_ratio = 0.4, 1.3
    assert_like_cycles(512, 32, worst=0.05)


def test_free_views(blender):
    view = view_context()
    width, height, depsgraph = view.region.width, view.region.height, bpy.context.evaluated_depsgraph_get()
    seen, region = viewport_camera(view, depsgraph)
    assert region is None
    assert seen.window == pytest.approx(frame_of(view.region_data.window_matrix, False), rel=0.01)
    np.testing.assert_allclose(seen.transform @ np.array(view.region_data.view_matrix), np.eye(4), atol=1e-5)
    space, view.region_data.view_perspective = view.space_data, "ORTHO"
    space.use_render_border, space.render_border_min_x, space.render_border_max_x = True, 0.5, 1
    space.render_border_min_y, space.render_border_max_y = 0, 0.25
    flat, region = viewport_camera(view, depsgraph)
    assert flat.projection == Projection.ORTHOGRAPHIC and flat.near == -flat.far
    assert flat.window == pytest.approx(np.multiply(seen.window, view.region_data.view_distance))
    assert region == (width // 2, 0, width - width // 2, height // 4)


def test_the_border_in_a_camera_view_frames_what_the_render_shows(blender):
    view = view_context()
    camera(shift_x=0.1, lens=35)
    blender.render.use_border = True
    shown = view.region_data
    shown.view_perspective, shown.view_camera_zoom, shown.view_camera_offset = "CAMERA", -5, (0.05, -0.03)
    depsgraph = bpy.context.evaluated_depsgraph_get()
    seen, (x, y, width, height) = viewport_camera(view, depsgraph)
    across = np.interp([x, x + width], [0, view.region.width], seen.window[:2])
    up = np.interp([y, y + height], [0, view.region.height], seen.window[2:])
    assert [*across, *up] == pytest.approx(final_camera(depsgraph, None).window, abs=0.003)
    assert width / view.region.width == pytest.approx((2**0.5 - 0.1) ** 2 / 4, abs=0.002)
