"""Turns a model's declaration into the three plug-ins that render it: set up, respond and sample."""

import re
from functools import cache
from typing import Any

from ..core.frames import to_local, to_world
from ..core.lanes import Color, Vec3, any_lane
from ..core.language import Kernel, cast, generate, inlined
from ..core.layout import hints
from ..core.maths import clamp, maximum
from ..core.memory import Block
from .closure_steps import (
    add_lobe,
    begin,
    exposure,
    finish,
    is_on_side,
    orient,
    split_albedo,
    switch_on,
)
from .graph import NO_DIRECTION, AttributeName, Effect, Layer, Scratch, Shader, Value, apply
from .model import LARGEST, Delta, Lobe, Model
from .records import MOST_LOBES, Closure, Event, Response, ShadingPoint, Surface, spectrum
from .scattering import filtered_weight

_models: dict[Kernel, Model] = {}  # by the operation that sets each up


@inlined
def surface_tangent(point: ShadingPoint, uv: int) -> Vec3:
    """`uv` names the UV map only so that it is exported."""
    geometry = point.context.geometry
    return geometry.tangent(geometry, point) if point.instance >= 0 else Vec3(1, 0, 0)


TYPES = (Closure, Color, Response, ShadingPoint, Surface, Vec3)
BASICS = (any_lane, cast, clamp, maximum, spectrum, to_local, to_world)
STEPS = (add_lobe, begin, exposure, filtered_weight, finish, is_on_side, orient, split_albedo, switch_on)


def _kernel(model: Model, lines: list[str], **more: object) -> Kernel:
    """A generated kernel. It is given only the names that it uses, so that it depends on nothing else."""
    names: dict[str, Any] = {thing.__name__: thing for thing in (*TYPES, *BASICS, *STEPS)} | more
    names |= {"Parameters": model.parameters, "prepare": model.prepare, "to_viewer": model.to_viewer}
    for index, lobe in enumerate(model.lobes):
        names |= {f"{part}_{index}": function for part, function in vars(lobe).items()}
    source = "\n    ".join(lines)
    return generate(source, **{name: value for name, value in names.items() if name in source})


def _site(lobe: Lobe | Delta) -> str:
    return "plain" if lobe.event & Event.DIFFUSE else "bent"


def _respond(model: Model) -> Kernel:
    lines = [
        f"def respond_{model.name}(closure: Closure, direction: Vec3, response: Response) -> None:",
        "p = cast(Parameters, closure)",
        "weight = p.weight * filtered_weight(p, direction)",
        "plain = to_local(p.plain, direction)",
        "bent = to_local(p.bent, direction) if p.is_bent else plain",
    ]
    for index, lobe in enumerate(model.lobes):
        if isinstance(lobe, Lobe):
            site = _site(lobe)
            lines += [
                f"if p.chances[{index}] > 0 and is_on_side({lobe.event:d}, {site}):",
                f"    lit = weight * exposure(p, p.{site}, direction, {site == 'plain'})",
                f"    l, v = {site}, p.{site}.view",
                f"    f, pdf = evaluate_{index}(p, l, v), pdf_{index}(p, l, v)",
                f"    add_lobe(p, {index}, {lobe.event:d}, lit * f, l.z, pdf, response)",
            ]
    return _kernel(model, lines)


def _sample(model: Model) -> Kernel:
    lines = [f"def sample_{model.name}(closure: Closure, lobe: int, u: Vec3) -> Vec3:", "p = cast(Parameters, closure)"]
    for index, lobe in enumerate(model.lobes):
        site = f"p.{_site(lobe)}"
        drawn = f"sample_{index}(p, {site}.view, u)" if isinstance(lobe, Lobe) else f"direction_{index}(p, {site}.view)"
        lines += [f"if lobe == {index}:", f"    l = {drawn}"]
        lines += [f"    if is_on_side({lobe.event:d}, l):", f"        return to_world({site}, l)"]
    return _kernel(model, [*lines, "return Vec3(0.0)"])


def _transmit(model: Model) -> Kernel | None:
    lines = [
        f"def transmit_{model.name}(closure: Closure, direction: Vec3) -> Color:",
        "return maximum(from_light(cast(Parameters, closure), to_local(closure.bent, direction)), 0.0)",
    ]
    return _kernel(model, lines, from_light=model.from_light) if model.from_light else None


def _set_up(model: Model) -> Kernel:
    """The effect that puts a closure on the surface. It returns the weight of whatever lies below."""
    types: dict[str, object] = {}
    arguments, stores = [], []
    for index, (name, declared) in enumerate(model.declared.items()):
        hint, place = model.type_of(name), model.place_of(name)
        given = "given_" + re.sub(r"\W", "", place)
        types[f"Type{index}"] = Vec3 if hint is Color else int if model.is_choice(name) else hint
        arguments.append(f"{given}: Type{index}")
        if hint in (float, Color, Vec3):
            given = f"clamp({given}, {max(declared.low, -LARGEST):e}, {min(declared.high, LARGEST):e})"
        stores.append(f"p.{place} = " + (f"spectrum(point.context, {given})" if hint is Color else given))
    for name, (hint, _) in model.resources.items():
        types[f"Type_{name}"] = hint
        arguments.append(f"given_{name}: Type_{name}")
        stores.append(f"p.{name} = given_{name}")
    has_ambient = "ambient" in model.declared and "ambient" in hints(model.parameters)
    bends = any(_site(lobe) == "bent" for lobe in model.lobes)
    count, split = len(model.lobes), [i for i, lobe in enumerate(model.lobes) if getattr(lobe, "reflected", None)]
    if count + len(split) > MOST_LOBES:
        raise ValueError(f"{model.name} has more than {MOST_LOBES} lobes")
    lines = [
        f"def set_up_{model.name}(point: ShadingPoint, surface: Surface, weight: Color, p: Parameters, cover: Closure,",
        f"    kernels: Closure, normal: Vec3, tangent: Vec3, {', '.join(arguments)}) -> Color:",
        "if not any_lane(weight > 0):",
        "    return Color(0.0)",
        "begin(p, point, surface, weight, kernels, cover)",
        f"orient(p, point, normal, tangent, {model.anisotropic}, {bends})",
        *stores,
        "prepare(p, p.bent.view)" if model.prepare else "",
        "ambient = surface.ambient + weight * p.ambient" if has_ambient else "",
        *(
            f"switch_on(p, surface, {i}, {lobe.event:d}, albedo_{i}(p, p.{_site(lobe)}.view))"
            for i, lobe in enumerate(model.lobes)
        ),
        *(f"split_albedo(p, {i}, {spare}, reflected_{i}(p, p.bent.view))" for spare, i in enumerate(split, count)),
        "surface.ambient = ambient" if has_ambient else "",
        f"finish(p, surface, {count + len(split)})",
        "return weight * maximum(to_viewer(p, p.bent.view), 0.0)" if model.to_viewer else "return Color(0.0)",
    ]
    return inlined(_kernel(model, lines, **types))


@cache
def _plugins(model: Model) -> tuple[Kernel, Block]:
    return _set_up(model), Block(Closure, respond=_respond(model), sample=_sample(model), transmit=_transmit(model))


def closure(model: Model, /, normal: Value | None = None, tangent: Value | None = None, **values: Any) -> Effect:
    """A model as a shader. Parameters are given by field name; those left out take their defaults."""
    if unknown := values.keys() - model.declared.keys():
        raise TypeError(f"{model.name} has no parameter {min(unknown)!r}; it has {', '.join(model.declared)}")
    set_up, kernels = _plugins(model)
    _models[set_up] = model
    if tangent is None:
        tangent = apply(surface_tangent, AttributeName("uv:")) if model.anisotropic else NO_DIRECTION
    given = [values.get(name, declared.default) for name, declared in model.declared.items()]
    given += [value for _, value in model.resources.values()]
    return Effect(
        set_up, (Scratch(model.parameters), None, kernels, NO_DIRECTION if normal is None else normal, tangent, *given)
    )


def layer(model: Model, base: Shader, /, **values: Any) -> Shader:
    """A model that declares `to_viewer`, lying over `base`."""
    return Layer(closure(model, **values), base, filters_light=model.from_light is not None)


def model_of(effect: Effect) -> tuple[Model, dict[str, Any]] | None:
    """The model and the values from which `closure` made an effect."""
    model = _models.get(effect.operation)
    if model is None:
        return None
    values = effect.arguments[-len(model.declared) - len(model.resources) :]
    return model, dict(zip(model.declared, values, strict=False))
