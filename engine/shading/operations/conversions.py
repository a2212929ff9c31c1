"""Between numbers, vectors and colours."""

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import dot, trunc

AVERAGE = (1 / 3, 1 / 3, 1 / 3)


@inlined
def weigh(v: Vec3, weights: Vec3) -> float:
    return dot(v, weights)


@inlined
def whole(x: float) -> float:
    return trunc(x)


@inlined
def is_positive(x: float) -> float:
    return 1.0 if x > 0 else 0.0


@inlined
def split(v: Vec3) -> tuple[float, float, float]:
    return v.x, v.y, v.z


@inlined
def join(x: float, y: float, z: float) -> Vec3:
    return Vec3(x, y, z)
