"""Evaluates and samples a model, or a whole shader, on NumPy arrays, through the plug-ins that render it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from ..core.lanes import Color, Packed3, Vec3, any_lane
from ..core.language import Ptr, inlined, kernel, local
from ..core.maths import ALMOST_ONE, copysign, mean
from ..core.memory import compiled
from ..shading import scattering
from ..shading.closures import closure, model_of
from ..shading.graph import Add, Effect, Layer, Mix, Shader, is_constant
from ..shading.interpreter import run
from ..shading.material import Material, MaterialTable
from ..shading.model import Model
from ..shading.probe import free_point
from ..shading.records import Context, Event, Response, ShadingPoint, Surface
from .directions import even_numbers
from .nowhere import empty_geometry, overhead_viewpoint

STRAIGHT_THROUGH = Event.SINGULAR | Event.TRANSMISSION


@inlined
def look_from(context: Context, v: Vec3, point: ShadingPoint, surface: Surface) -> None:
    free_point(context, Vec3(0.0), Vec3(0, 0, copysign(1.0, v.z)), v, point)
    point.backfacing = v.z < 0
    run(context.materials[0].surface, point, surface)


@kernel
def _evaluate(
    context: Context, ls: Ptr[Packed3], vs: Ptr[Packed3], count: int, values: Ptr[Packed3], pdfs: Ptr[float]
) -> None:
    point, surface, response = local(ShadingPoint), local(Surface), local(Response)
    for i in range(count):
        if i == 0 or any_lane(vs[i] != point.view):
            look_from(context, vs[i], point, surface)
        if ls[i].z != 0 and surface.total_chance > 0:
            scattering.evaluate(surface, ls[i], response)
            values[i] = Vec3(scattering.total(response)) / abs(ls[i].z)
            pdfs[i] = response.density * surface.total_chance / (surface.total_chance + mean(surface.transparency))


@kernel
def _sample(
    context: Context,
    vs: Ptr[Packed3],
    us: Ptr[Packed3],
    count: int,
    ls: Ptr[Packed3],
    weights: Ptr[Packed3],
    pdfs: Ptr[float],
    events: Ptr[int],
) -> None:
    point, surface, scatter = local(ShadingPoint), local(Surface), local(scattering.Scatter)
    for i in range(count):
        if i == 0 or any_lane(vs[i] != point.view):
            look_from(context, vs[i], point, surface)
        u, clear = us[i], mean(surface.transparency)
        share = surface.total_chance / (surface.total_chance + clear)
        if u.z < share:
            if scattering.sample(point, surface, Vec3(u.x, u.y, min(u.z / share, ALMOST_ONE)), scatter):
                ls[i], pdfs[i], events[i] = scatter.direction, scatter.response.density * share, scatter.event
                weights[i] = Vec3(scattering.total(scatter.response)) / pdfs[i]
        elif clear > 0:
            ls[i], pdfs[i], events[i] = -vs[i], 1 - share, STRAIGHT_THROUGH
            weights[i] = Vec3(surface.transparency) / pdfs[i]


@dataclass(frozen=True)
class Samples:
    """Where no direction was found, everything is zero."""

    direction: Array  # (..., 3)
    weight: Array  # (..., 3): f |cos| / pdf
    pdf: Array  # per solid angle; for a singular event, its probability
    event: Array  # bits of `Event`

    @property
    def singular(self) -> Array:
        return self.event & Event.SINGULAR != 0


class BSDF:
    """`BSDF(model, roughness=0.2)` or `BSDF(shader)`. Use one from one thread at a time.

    Directions are (..., 3) arrays that broadcast against each other, in a frame where the normal is +Z and the
    tangent +X. They need not be of unit length. A viewer with z < 0 looks at the back, from inside the object.
    """

    def __init__(self, source: Model | Shader, /, **values: Any) -> None:
        if values and not isinstance(source, Model):
            raise TypeError("only a model takes parameters; a shader already has its values")
        self.shader = _with_values(source, values) if isinstance(source, Model) else source
        self.label = (source.label or source.name) if isinstance(source, Model) else "Shader"
        self.material = Material(surface=self.shader, corrects_bumps=False)
        self.context = MaterialTable([self.material]).context(empty_geometry(), overhead_viewpoint())

    def named(self, label: str) -> "BSDF":
        """Sets what plots and reports call it."""
        self.label = label
        return self

    def evaluate(self, l: ArrayLike, v: ArrayLike) -> Array:
        """f(l, v) in 1/sr, without the cosine, as (..., 3). Perfectly sharp lobes are left out."""
        return self.evaluate_with_pdf(l, v)[0]

    def pdf(self, l: ArrayLike, v: ArrayLike) -> Array:
        """The density, per solid angle, with which `sample` finds `l`."""
        return self.evaluate_with_pdf(l, v)[1]

    def evaluate_with_pdf(self, l: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        return self.evaluator(l, v)()

    def evaluator(self, l: ArrayLike, v: ArrayLike) -> Callable[[], tuple[Array, Array]]:
        """Checks and packs the directions once, for a shader that is evaluated there many times."""
        ls, vs = _side_by_side(_directions(l, "l"), _directions(v, "v"))

        def evaluate() -> tuple[Array, Array]:
            values, pdfs = np.zeros_like(ls), np.zeros(ls.shape[:-1], np.float32)
            compiled(_evaluate)(self.context, ls, vs, pdfs.size, values, pdfs)
            return values, pdfs

        return evaluate

    def sample(self, v: ArrayLike, u: ArrayLike) -> Samples:
        """Directions toward the light, each from three numbers in [0, 1)."""
        numbers = _triples(u, "u")
        if not ((numbers >= 0) & (numbers <= 1)).all():
            raise ValueError("u must lie between 0 and 1")
        vs, us = _side_by_side(_directions(v, "v"), np.minimum(numbers, ALMOST_ONE))
        shape = vs.shape[:-1]
        found = Samples(np.zeros_like(vs), np.zeros_like(vs), np.zeros(shape, np.float32), np.zeros(shape, np.int32))
        compiled(_sample)(self.context, vs, us, found.pdf.size, *vars(found).values())
        return found

    def albedo(self, v: ArrayLike, samples: int = 4096) -> Array:
        """The share of the light from `v` that is reflected or transmitted, sharp lobes included, as (..., 3)."""
        weights = self.sample(_triples(v, "v")[..., None, :], even_numbers(samples)).weight
        return np.asarray(weights.mean(-2, dtype=np.float64))

    def scatter(self, l: ArrayLike, samples: int = 4096) -> Samples:
        """Where the light from `l` goes, as (..., samples). Unlike `sample`, it holds without reciprocity."""
        lights = _triples(l, "l")[..., None, :]
        found = self.sample(lights, even_numbers(samples))
        reflected = (found.direction[..., 2] * lights[..., 2] > 0) & ~found.singular
        views = found.direction[reflected]
        f = self.evaluate(np.broadcast_to(lights, found.direction.shape)[reflected], views)
        found.weight[reflected] = f * (np.abs(views[:, 2]) / found.pdf[reflected])[:, None]
        return found

    def parts(self) -> list[tuple[Effect, Model, dict[str, Any]]]:
        """Each model in the shader, with its values."""
        found, waiting, seen = [], [self.shader], set()
        while waiting:
            if (shader := waiting.pop()) in seen:
                continue
            seen.add(shader)
            if isinstance(shader, Mix | Add):
                waiting += [shader.second, shader.first]
            elif isinstance(shader, Layer):
                waiting += [shader.base, shader.top]
            elif shader and (made_from := model_of(shader)):
                found.append((shader, *made_from))
        return found


def _with_values(model: Model, values: dict[str, Any]) -> Shader:
    """A choice may be given by its name."""
    for name in filter(model.is_choice, values.keys() & model.declared.keys()):
        members = model.type_of(name).__members__
        values[name] = members.get(values[name], values[name])
        if values[name] not in members.values():
            raise ValueError(f"{name} is one of {', '.join(members)}, not {values[name]!r}")
    for name in values.keys() & model.declared.keys() - {*filter(model.is_choice, model.declared)}:
        value, sizes = values[name], (1, 3) if model.type_of(name) in (Color, Vec3) else (1,)
        if is_constant(value) and (np.asarray(value).dtype.kind not in "biuf" or np.size(value) not in sizes):
            raise ValueError(f"{name} takes {'one or three numbers' if 3 in sizes else 'a number'}, not {value!r}")
    return closure(model, **values)


def _triples(values: ArrayLike, name: str) -> Array:
    triples = np.asarray(values, np.float64)
    if triples.shape[-1:] != (3,):
        raise ValueError(f"{name} must have the shape (..., 3), not {triples.shape}")
    return triples


def _directions(values: ArrayLike, name: str) -> Array:
    vectors = _triples(values, name)
    lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise ValueError(f"{name} holds a direction that is zero or not finite")
    return np.asarray(vectors / lengths)


def _side_by_side(*arrays: Array) -> list[Array]:
    return [np.ascontiguousarray(array, np.float32) for array in np.broadcast_arrays(*arrays)]
