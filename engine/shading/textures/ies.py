"""The IES texture: a lamp's measured intensity by direction, from an IES LM-63 file."""

import re
from functools import lru_cache

import numpy as np

from ...core.aliases import Array
from ...core.frames import transform_transposed
from ...core.lanes import Float4, Vec3, lane_sum
from ...core.language import Ptr, Struct, inlined, local
from ...core.maths import saturate
from ...core.memory import Block
from ...geometry.records import InstanceInfo
from ..operations.inputs import Owner, placement
from ..records import ShadingPoint
from .projections import longitude_and_latitude

TYPE_C, TYPE_B, TYPE_A = 1, 2, 3
CANDELA = 4 * np.pi / 177.83  # in a light's watts, at the luminous efficacy that Cycles assumes
HEADER = 13  # numbers before the angles


class Photometry(Struct):
    azimuths: Ptr[float]  # in degrees
    polar_angles: Ptr[float]  # from straight down
    intensities: Ptr[float]  # a row for each azimuth, with one more row and column on every side
    azimuth_count: int
    polar_count: int


def _parse(text: str) -> tuple[int, Array, Array, Array]:
    """The photometric type, the horizontal and the vertical angles, and the intensities."""
    if not (tilt := re.search(r"^\s*TILT\s*=(.*)$", text, re.MULTILINE)):
        raise ValueError("it has no TILT line")
    listed = re.match(r"[-+\d.eE,\s]*", text[tilt.end() :])[0]  # type: ignore[index]
    numbers = np.array(re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", listed), float)
    if not (abs(numbers) < 1e12).all():
        raise ValueError("it has a number that is too large")
    if tilt[1].strip() == "INCLUDE" and len(numbers) > 1:
        numbers = numbers[2 + 2 * max(int(numbers[1]), 0) :]
    if len(numbers) < HEADER:
        raise ValueError("it is cut off")
    columns, rows, kind = map(int, numbers[3:6])
    if columns < 2 or rows < 1 or kind not in (TYPE_C, TYPE_B, TYPE_A):
        raise ValueError("its header is not valid")
    _, vertical, horizontal, values, _ = np.split(numbers, np.cumsum([HEADER, columns, rows, rows * columns]).clip(0))
    if len(values) != rows * columns:
        raise ValueError("it is cut off")
    if (np.diff(vertical) < 0).any() or (np.diff(horizontal) < 0).any():
        raise ValueError("its angles are not in order")
    return kind, horizontal, vertical, values.reshape(rows, columns) * numbers[[2, 10, 11]].prod() * CANDELA


def _is(angle: float, value: float) -> bool:
    return abs(angle - value) < 1e-4


def _centred(angles: Array, table: Array) -> tuple[Array, Array]:
    """Angles that start at 0 stand for both sides."""
    if not _is(angles[0], 0):
        return angles, table
    return np.concatenate([-angles[:0:-1], angles]), np.concatenate([table[:0:-1], table])


def _all_around(kind: int, horizontal: Array, vertical: Array, table: Array) -> tuple[Array, Array, Array]:
    """Fills in what the file leaves to symmetry, and turns the lamp as Cycles does."""
    if kind == TYPE_A:
        horizontal, table = _centred(horizontal, table)
        return 180 - horizontal[::-1], vertical + 90, table[::-1]
    if kind == TYPE_B:
        horizontal, table = _centred(horizontal, table)
        vertical, table = _centred(vertical, table.T)
        return vertical + 90, horizontal + 90, table
    horizontal = horizontal - 90 * _is(horizontal[0], 90)
    if len(horizontal) == 1:
        return np.array([0.0, 360.0]), vertical, table[[0, 0]]
    for mirror in (90, 180):
        if _is(horizontal[-1], mirror):
            horizontal = np.concatenate([horizontal, 2 * mirror - horizontal[-2::-1]])
            table = np.concatenate([table, table[-2::-1]])
    steps, gap = np.diff(horizontal), 360 - horizontal[-1]
    if _is(horizontal[0], 0) and not _is(gap, 0) and (_is(gap, steps[0]) or _is(gap, steps[-1])):
        return np.append(horizontal, 360), vertical, np.concatenate([table, table[:1]])
    return horizontal, vertical, table


@lru_cache(maxsize=64)
def photometry(text: str, holds_edges: bool) -> Block:
    """Raises ValueError with the reason. Past its edges the table is zero before Cycles 5, which holds them."""
    azimuths, polar_angles, table = _all_around(*_parse(text))
    if min(table.shape) < 2:
        raise ValueError("it has too few angles")
    table = np.pad(table, 1, "edge" if holds_edges else "constant")
    if _is(polar_angles[0], 0):
        table[:, 0] = table[:, 2]
    if holds_edges:
        table[-1] = table[-3]
    return _packed(azimuths, polar_angles, table)


def _packed(azimuths: Array, polar_angles: Array, table: Array) -> Block:
    return Block(
        Photometry,
        azimuths=azimuths.astype(np.float32),
        polar_angles=polar_angles.astype(np.float32),
        intensities=np.ascontiguousarray(table, np.float32),
        azimuth_count=len(azimuths),
        polar_count=len(polar_angles),
    )


UNIFORM = _packed(np.array([-1, 361]), np.array([-1, 181]), np.full((4, 4), 100))  # Cycles' value without a profile


@inlined
def _taps(angles: Ptr[float], count: int, angle: float) -> tuple[int, Float4]:
    """The interval that holds the angle, and the Catmull-Rom weights around it: zero outside all intervals."""
    low, high = 0, count - 1
    if not angles[low] <= angle <= angles[high]:
        return 0, Float4(0.0)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if angles[middle] < angle else (low, middle)
    t = saturate((angle - angles[low]) / (angles[high] - angles[low]))
    return low, 0.5 * (
        ((Float4(-1, 3, -3, 1) * t + Float4(2, -5, 4, -1)) * t + Float4(-1, 0, 1, 0)) * t + Float4(0, 2, 0, 0)
    )


@inlined
def intensity(lamp: Photometry, direction: Vec3, strength: float) -> float:
    longitude, latitude = longitude_and_latitude(Vec3(direction.y, direction.x, direction.z))
    row, around = _taps(lamp.azimuths, lamp.azimuth_count, 180 + 360 * longitude)
    column, up = _taps(lamp.polar_angles, lamp.polar_count, 90 + 360 * latitude)
    total = Float4(0.0)
    for step in range(4):
        values = lamp.intensities + ((row + step) * (lamp.polar_count + 2) + column)
        total += Float4(values[0], values[1], values[2], values[3]) * around[step]
    return strength * max(lane_sum(total * up), 0.0)


@inlined
def leaving_direction(point: ShadingPoint, owner: Owner) -> Vec3:
    """Where the light goes, in the lamp's own frame."""
    return transform_transposed(placement(point, owner, local(InstanceInfo)).to_world, point.view)
