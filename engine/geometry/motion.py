"""Instances that move while the shutter is open.

Each matrix is split into a rotation and a stretch (Shoemake and Duff 1992, "Matrix animation and
polar decomposition"), so that a turning object keeps its shape between the steps.
"""

import numpy as np

from ..core.aliases import Array
from ..core.frames import combine
from ..core.lanes import Float4, Vec3, lane_sum
from ..core.language import Ptr, Struct, cast, inlined, kernel, local, outlined
from ..core.maths import INFINITY, copysign, cross, dot, is_finite, length, lerp, maximum, minimum, safe_acos, sin, sqrt
from ..core.memory import Block, compiled
from .placements import invert, world_box
from .splitting import Item, set_item
from .tables import LARGEST, Group, Node, Placement, between_steps
from .triangles import in_range

POLAR_ROUNDS = 12
BOX_SAMPLES = 8  # from one step to the next
SMALL_ANGLE = 0.02  # below it, blending quaternions linearly is as good as spherically


class Pose(Struct):
    rotation: Float4  # a quaternion, on the same side as the one before
    x: Vec3  # the columns of the stretch, which comes before the rotation
    y: Vec3
    z: Vec3
    origin: Vec3
    angle: float  # to the quaternion of the next step


@inlined
def _rotate(rotation: Float4, v: Vec3) -> Vec3:
    axis = Vec3(rotation.x, rotation.y, rotation.z)
    twice = 2 * cross(axis, v)
    return v + twice * rotation.w + cross(axis, twice)


@inlined
def _unit(rotation: Float4) -> Float4:
    return rotation / sqrt(lane_sum(rotation * rotation))


@inlined
def _nearest_rotation(x: Vec3, y: Vec3, z: Vec3) -> Float4:
    """Not finite for a singular matrix. Higham's iteration averages a matrix with its inverse transpose."""
    for _ in range(POLAR_ROUNDS):
        yz, zx, xy = cross(y, z), cross(z, x), cross(x, y)
        own = copysign(1.0, dot(x, yz)) / sqrt(dot(x, x) + dot(y, y) + dot(z, z))  # a reflection joins the stretch
        other = 1 / sqrt(dot(yz, yz) + dot(zx, zx) + dot(xy, xy))
        x, y, z = x * own + yz * other, y * own + zx * other, z * own + xy * other
    x, y, z = x / length(x), y / length(y), z / length(z)
    if x.x + y.y + z.z > 0:
        return _unit(Float4(y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z))
    if x.x >= max(y.y, z.z):
        return _unit(Float4(1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y))
    if y.y >= z.z:
        return _unit(Float4(x.y + y.x, 1 + y.y - x.x - z.z, y.z + z.y, z.x - x.z))
    return _unit(Float4(z.x + x.z, y.z + z.y, 1 + z.z - x.x - y.y, x.y - y.x))


@kernel
def decompose(matrices: Ptr[float], count: int, steps: int, all_poses: Ptr[Pose]) -> None:
    for instance in range(count):
        poses, previous = all_poses + instance * steps, Float4(0, 0, 0, 1)
        for step in range(steps - 1, -1, -1):
            pose, m = poses[step], matrices + 16 * (instance * steps + step)
            pose.x, pose.y, pose.z = Vec3(m[0], m[4], m[8]), Vec3(m[1], m[5], m[9]), Vec3(m[2], m[6], m[10])
            pose.origin, pose.rotation = Vec3(m[3], m[7], m[11]), _nearest_rotation(pose.x, pose.y, pose.z)
            if is_finite(lane_sum(pose.rotation)):
                previous = pose.rotation
        for step in range(steps):
            pose = poses[step]
            rotation = pose.rotation if is_finite(lane_sum(pose.rotation)) else previous
            cosine = lane_sum(rotation * previous)
            pose.rotation = previous = rotation * copysign(1.0, cosine)
            back = rotation * Float4(-1, -1, -1, 1)
            pose.x, pose.y, pose.z = _rotate(back, pose.x), _rotate(back, pose.y), _rotate(back, pose.z)
            if step > 0:
                poses[step - 1].angle = safe_acos(abs(cosine))


@outlined
def move(group: Group, index: int, time: float, placement: Placement) -> None:
    step, t = between_steps(group.steps, time)
    poses = cast(Ptr[Pose], group.poses) + (index * group.steps + step)
    a, b, matrix = poses[0], poses[1], placement.to_world
    rotation = lerp(a.rotation, b.rotation, t)
    if a.angle > SMALL_ANGLE:
        rotation = a.rotation * sin((1 - t) * a.angle) + b.rotation * sin(t * a.angle)
    rotation = _unit(rotation)
    x, y, z = _rotate(rotation, Vec3(1, 0, 0)), _rotate(rotation, Vec3(0, 1, 0)), _rotate(rotation, Vec3(0, 0, 1))
    matrix.x, matrix.y = combine(lerp(a.x, b.x, t), x, y, z), combine(lerp(a.y, b.y, t), x, y, z)
    matrix.z, matrix.origin = combine(lerp(a.z, b.z, t), x, y, z), lerp(a.origin, b.origin, t)
    invert(placement)


@kernel
def box_moving(group: Group, count: int, items: Ptr[Item]) -> int:
    """Between two samples a point strays from their chord by at most an eighth of its acceleration."""
    placement, samples, made = local(Placement), (group.steps - 1) * BOX_SAMPLES, 0
    for index in range(count):
        low, high, reach, turn = Vec3(INFINITY), Vec3(-INFINITY), 0.0, 0.0
        for sample in range(samples + 1):
            move(group, index, sample / samples, placement)
            first, last = world_box(cast(Node, group.shape.tree), placement.to_world)
            low, high, origin = minimum(first, low), maximum(last, high), placement.to_world.origin
            reach = max(length(maximum(abs(first - origin), abs(last - origin))), reach)
        for step in range(group.steps - 1):
            turn = max(2 * cast(Ptr[Pose], group.poses)[index * group.steps + step].angle, turn)
        margin = reach * turn * (turn + 4) / (8 * BOX_SAMPLES**2)
        if in_range(low - margin) and in_range(high + margin):
            set_item(items[made], low - margin, high + margin, group.first + index)
            made += 1
    return made


def poses_of(motion: Array, count: int) -> Block | None:
    """None unless `motion` is `count` runs of at least two finite matrices."""
    if motion.ndim != 4 or motion.shape[0] != count or motion.shape[1] < 2 or motion.shape[2:] != (4, 4):
        return None
    if not (np.abs(motion) <= LARGEST).all():
        return None
    poses = Block(Pose, count * motion.shape[1])
    compiled(decompose)(np.ascontiguousarray(motion, np.float32), count, motion.shape[1], poses)
    return poses
