"""Evaluates a model's lobes before the renderer clamps them, to find values that are negative or not numbers."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..core.aliases import Array
from ..core.frames import to_local
from ..core.lanes import Color, Packed3, Vec3
from ..core.language import Kernel, Ptr, cast, generate, inlined, kernel, local
from ..core.maths import FLOAT_MAX, is_finite, minimum
from ..core.memory import compiled
from ..shading.closure_steps import is_on_side
from ..shading.graph import Effect
from ..shading.model import Lobe, Model
from ..shading.records import Closure, Context, Event, ShadingPoint, Surface
from .bsdf import BSDF, look_from


@inlined
def counted(f: Color, is_on: bool) -> Color:
    """A lobe that is off may be undefined, as a rough one is on a smooth surface, or be off for being negative."""
    if is_on:
        return f
    return minimum(f, 0.0) if is_finite(f.x + f.y + f.z) else Color(0.0)


@inlined
def least(f: Color) -> float:
    return min(f.x, min(f.y, f.z)) if is_finite(f.x + f.y + f.z) else -FLOAT_MAX


@cache
def _probe(model: Model) -> Kernel:
    lobes = {index: lobe for index, lobe in enumerate(model.lobes) if isinstance(lobe, Lobe)}
    lines = [
        f"def lowest_{model.name}(closure: Closure, direction: Vec3) -> float:",
        "p = cast(Parameters, closure)",
        "l, f = to_local(p.plain, direction), Color(0.0)",
    ]
    for index, lobe in lobes.items():
        lines += [f"if is_on_side({lobe.event:d}, l):"]
        lines += [f"    f += counted(evaluate_{index}(p, l, p.plain.view), p.chances[{index}] > 0)"]
    names: dict[str, Any] = {f"evaluate_{index}": lobe.evaluate for index, lobe in lobes.items()}
    names |= {thing.__name__: thing for thing in (Closure, Color, Vec3, cast, to_local, is_on_side, counted, least)}
    return generate("\n    ".join([*lines, "return least(f)"]), **names, Parameters=model.parameters)


@kernel
def _lowest(
    context: Context,
    probe: Callable[[Closure, Vec3], float],
    ls: Ptr[Packed3],
    vs: Ptr[Packed3],
    count: int,
    values: Ptr[float],
) -> None:
    point, surface = local(ShadingPoint), local(Surface)
    for i in range(count):
        look_from(context, vs[i], point, surface)
        values[i] = probe(surface.closures[0], ls[i]) if surface.count > 0 else FLOAT_MAX


def lowest(effect: Effect, model: Model, l: Array, v: Array) -> Array:
    """For (n, 3) unit vectors, the least channel of f: -inf where it is not finite, inf if all lobes are sharp."""
    values = np.full(len(l), FLOAT_MAX, np.float32)
    if lobes := [lobe for lobe in model.lobes if isinstance(lobe, Lobe)]:
        ls, vs = (np.ascontiguousarray(w, np.float32) for w in (l, v))
        compiled(_lowest)(BSDF(effect).context, _probe(model), ls, vs, len(values), values)
        if not any(lobe.event & Event.TRANSMISSION for lobe in lobes):
            values[l[:, 2] < 0] = FLOAT_MAX
    return np.where(np.abs(values) > FLOAT_MAX / 2, np.copysign(np.inf, values), values)
