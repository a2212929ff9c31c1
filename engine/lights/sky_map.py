"""The sky's importance map. It lies on an unfolded octahedron, so that no lookup needs trigonometry."""

from ..core.lanes import Vec3
from ..core.language import Ptr, Struct, UInt16, inlined
from ..core.maths import clamp, copysign, dot, lane_sum, pi, sqrt
from .spherical import in_cone


class SkyMap(Struct):
    """Row `size` of both tables chooses among the other rows. They leave out a sun whose disc is known."""

    sun: Vec3
    sun_height: float  # 1 - cos of its radius
    sun_share: float  # of the samples
    sums: Ptr[float]  # rows of size + 1 numbers that run from 0 to 1
    guides: Ptr[UInt16]  # for each of `size` equal steps in a row, the cell in which it starts (Chen and Asau 1974)
    size: int


@inlined
def fold(x: float, y: float) -> tuple[float, float]:
    return copysign(1 - abs(y), x), copysign(1 - abs(x), y)


@inlined
def on_octahedron(u: float, v: float) -> Vec3:
    x, y = 2 * u - 1, 2 * v - 1
    z = 1 - abs(x) - abs(y)
    if z < 0:
        x, y = fold(x, y)
    return Vec3(x, y, z)


@inlined
def is_in_sun(sky: SkyMap, direction: Vec3) -> bool:
    return dot(direction - sky.sun, direction - sky.sun) < 2 * sky.sun_height


@inlined
def invert_row(sky: SkyMap, row: int, u: float) -> tuple[int, float, float]:
    """A cell, how far through it `u` lies, and its chance."""
    sums = sky.sums + row * (sky.size + 1)
    cell = sky.guides[row * sky.size + clamp(int(u * sky.size), 0, sky.size - 1)]
    while cell < sky.size - 1 and sums[cell + 1] <= u:
        cell += 1
    chance = sums[cell + 1] - sums[cell]
    return cell, clamp((u - sums[cell]) / chance, 1e-3, 0.999), chance


@inlined
def per_solid_angle(sky: SkyMap, chance: float, r: float) -> float:
    """A patch dA of the octahedron's shadow, at the distance r, spans dA / r³."""
    return (1 - sky.sun_share) * chance * (0.25 * sky.size**2) * r**3


@inlined
def sample(sky: SkyMap, u: Vec3) -> tuple[Vec3, float]:
    """A direction and its density, which is 0 if the sample is void."""
    if u.y < sky.sun_share:
        direction = in_cone(sky.sun, sky.sun_height, Vec3(u.x, u.y / sky.sun_share, 0))[0]
        return direction, sky.sun_share / (2 * pi * sky.sun_height)
    row, v, row_chance = invert_row(sky, sky.size, (u.y - sky.sun_share) / (1 - sky.sun_share))
    column, w, chance = invert_row(sky, row, u.x)
    place = on_octahedron((column + w) / sky.size, (row + v) / sky.size)
    r = sqrt(dot(place, place))
    return place / r, 0.0 if is_in_sun(sky, place / r) else per_solid_angle(sky, row_chance * chance, r)


@inlined
def density(sky: SkyMap, direction: Vec3) -> float:
    if is_in_sun(sky, direction):
        return sky.sun_share / (2 * pi * sky.sun_height)
    r = 1 / lane_sum(abs(direction))
    x, y = direction.x * r, direction.y * r
    if direction.z < 0:
        x, y = fold(x, y)
    column = clamp(int((x + 1) * 0.5 * sky.size), 0, sky.size - 1)
    row = clamp(int((y + 1) * 0.5 * sky.size), 0, sky.size - 1)
    rows, cells = sky.sums + (sky.size * (sky.size + 1) + row), sky.sums + (row * (sky.size + 1) + column)
    return per_solid_angle(sky, (rows[1] - rows[0]) * (cells[1] - cells[0]), r) if rows[1] > rows[0] else 0.0
