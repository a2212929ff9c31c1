"""The directions that formulas are written in, where the normal is +Z."""

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import dot, normalize


@inlined
def mirrored(w: Vec3) -> Vec3:
    """r = 2 (n·w) n − w."""
    return w * Vec3(-1, -1, 1)


@inlined
def halfway(l: Vec3, v: Vec3) -> Vec3:
    return normalize(l + v)


@inlined
def sin2(w: Vec3) -> float:
    """sin² θ. Near the normal 1 − cos² θ would round to nothing."""
    return w.x**2 + w.y**2


@inlined
def reflected_pdf(pdf_h: float, h: Vec3, v: Vec3) -> float:
    """The density of `v` reflected about `h`, from that of `h`."""
    return pdf_h / (4 * dot(v, h))
