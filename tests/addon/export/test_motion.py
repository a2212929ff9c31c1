"""Motion blur, against Cycles."""

import bpy
import pytest
from support.kit import N, add, camera
from support.likeness import assert_like_cycles, from_above, geometry_nodes, glow, linked, particles


def animate(owner, path, *values):
    """One value for each frame from 1."""
    for frame, value in enumerate(values, 1):
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def slide(thing, reach=0.3):
    x, y, z = thing.location
    animate(thing, "location", (x - reach, y, z), (x, y + reach / 2, z), (x + reach, y, z))
    return thing


@pytest.mark.parametrize("position", ["CENTER", "START"])
def test_objects_instances_and_deformations(blender, position):
    from_above(3)
    blender.render.use_motion_blur, blender.render.motion_blur_shutter = True, 1
    blender.render.motion_blur_position = position
    white = glow(1.0)
    slide(add("plane", white, (-1, 1, 0), size=0.4)).cycles.motion_steps = 3
    slide(add("plane", white, (0, 1, 0), size=0.4)).cycles.use_motion_blur = False
    animate(add("plane", white, (1, 1, 0), (0.45, 0.1, 1)), "rotation_euler", (0, 0, 0), (0, 0, 1.5), (0, 0, 3))
    for x, blurs in ((-1, True), (0, False)):
        soft = add("plane", white, (x, 0, 0), size=0.3)
        soft.cycles.use_deform_motion = blurs
        soft.shape_key_add()
        key = soft.shape_key_add()
        key.data[0].co = (-0.5, -0.5, 0)
        key.data[3].co = (0.5, 0.3, 0)
        animate(key, "value", 0, 0.5, 1)
    host = slide(add("plane", at=(1, 0, 0), size=0.4), 0.15)
    host.instance_type, host.show_instancer_for_render = "VERTS", False
    add("plane", white, size=0.2).parent = host

    def flying(node, geometry):
        points = node("SetMaterial", Geometry=node("MeshToPoints", Mesh=geometry, Radius=0.1), Material=white)
        return node("StoreNamedAttribute", data_type="FLOAT_VECTOR", Geometry=points, Name="velocity", Value=(6, 3, 0))

    geometry_nodes(add("plane", at=(-1, -1, 0), size=0.4), flying)
    emitter = add("plane", white, (0, -1.2, 0), turn=(-1.4, 0, 0), size=0.4)
    particles(slide(emitter, 0.15), type="HAIR", count=3, hair_length=0.5, radius_scale=0.1)
    linked(bpy.data.objects["Plane"].data, (1, -1, 0))
    blender.frame_set(2)
    assert_like_cycles(128, 48, worst=0.04)
    assert (blender.frame_current, blender.frame_subframe) == (2, 0)


def test_a_moving_camera(blender):
    blender.render.use_motion_blur, blender.render.motion_blur_position = True, "END"
    add("plane", glow(N("TexChecker", Scale=4, Vector=N("TexCoord")["UV"])), size=4)
    eye = slide(camera((0, 0, 5), (0, 0, 0)), 0.6)
    animate(eye, "rotation_euler", (0, 0, 0), (0, 0.1, 0.4), (0, 0, 0.8))
    blender.frame_set(2)
    assert_like_cycles(64, 32)
