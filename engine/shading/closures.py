"""Turns a model's declaration into the three plug-ins that render it: set up, respond and sample."""

from functools import cache
from typing import Any

from ..core.frames import set_frame, set_frame_along, to_local, to_world
from ..core.lanes import Color, Vec3, any_lane
from ..core.language import Kernel, cast, copy, generate, inlined
from ..core.layout import hints
from ..core.maths import FLOAT_MAX, clamp, maximum, mean, normalize, normalize_or
from ..core.memory import Block
from .graph import AttributeName, Effect, Layer, Scratch, Shader, Value, apply
from .model import LARGEST, Delta, Lobe, Model
from .normals import bend_for_reflection
from .records import Closure, Event, Response, ShadingPoint, Site, Surface, spectrum
from .scattering import filtered_weight

LOWEST_VIEW = 1e-4  # the cosine at which a viewer behind the shading normal is put
NO_DIRECTION = (0.0, 0.0, 0.0)


@inlined
def set_site(site: Site, view: Vec3, normal: Vec3, tangent: Vec3, anisotropic: bool) -> None:
    if anisotropic and any_lane(tangent != 0):
        set_frame_along(site, normal, tangent)
    else:
        set_frame(site, normal)
    v = to_local(site, view)
    site.view = v if v.z >= LOWEST_VIEW else normalize(Vec3(v.x, v.y, LOWEST_VIEW))


@inlined
def begin(c: Closure, point: ShadingPoint, surface: Surface, weight: Color, kernels: Closure, cover: Closure) -> None:
    c.point, c.surface, c.weight, c.cover = point, surface, weight, cover
    c.respond, c.sample, c.transmit = kernels.respond, kernels.sample, kernels.transmit
    c.wavelengths, c.backfacing, c.outer_ior = point.context.wavelengths, point.backfacing, point.outer_ior


@inlined
def orient(c: Closure, point: ShadingPoint, normal: Vec3, tangent: Vec3, anisotropic: bool, bends: bool) -> None:
    normal = normalize_or(normal, point.normal) if any_lane(normal != 0) else point.normal
    set_site(c.plain, point.view, normal, tangent, anisotropic)
    copy(c.bent, c.plain)
    if bends and not point.is_curve and point.context.materials[point.material].corrects_bumps:
        normal, differs = bend_for_reflection(normal, point.face_normal, point.view)
        if differs:
            set_site(c.bent, point.view, normal, tangent, anisotropic)


@inlined
def switch_on(c: Closure, surface: Surface, lobe: int, event: int, albedo: Color) -> None:
    albedo = clamp(c.weight * albedo, 0.0, LARGEST)
    chance = mean(albedo)
    c.albedos[lobe], c.chances[lobe], c.events[lobe] = albedo, chance, event
    surface.total_chance += chance
    if event & Event.DIFFUSE:
        surface.ambient += albedo
    surface.events |= event if chance > 0 else 0


@inlined
def finish(c: Closure, surface: Surface, lobe_count: int) -> None:
    c.lobe_count = lobe_count
    surface.closures[surface.count] = c
    surface.count += 1


@inlined
def is_on(c: Closure, lobe: int) -> bool:
    return any_lane(c.albedos[lobe] > 0)


@inlined
def is_on_side(event: int, l: Vec3) -> bool:
    return bool((event & Event.REFLECTION and l.z > 0) or (event & Event.TRANSMISSION and l.z < 0))


@inlined
def add_lobe(c: Closure, lobe: int, event: int, light: Color, cosine: float, pdf: float, response: Response) -> None:
    light = clamp(light * abs(cosine), 0.0, FLOAT_MAX)
    if event & Event.DIFFUSE:
        response.diffuse += light
    elif cosine > 0:
        response.glossy += light
    else:
        response.transmission += light
    response.density += c.chances[lobe] * max(pdf, 0.0)


@inlined
def surface_tangent(point: ShadingPoint, uv: int) -> Vec3:
    """`uv` names the UV map only so that it is exported."""
    geometry = point.context.geometry
    return geometry.tangent(geometry, point) if point.instance >= 0 else Vec3(1, 0, 0)


SHARED = (
    Closure,
    Color,
    Response,
    ShadingPoint,
    Surface,
    Vec3,
    add_lobe,
    any_lane,
    begin,
    cast,
    clamp,
    filtered_weight,
)
SHARED += (finish, is_on, is_on_side, maximum, orient, spectrum, switch_on, to_local, to_world)  # type: ignore[assignment]


def _kernel(model: Model, lines: list[str], **more: object) -> Kernel:
    """A generated kernel. It is given only the names that it uses, so that it depends on nothing else."""
    names: dict[str, Any] = {thing.__name__: thing for thing in SHARED} | more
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
    ]
    for index, lobe in enumerate(model.lobes):
        if isinstance(lobe, Lobe):
            lines += [
                f"l, v = to_local(p.{_site(lobe)}, direction), p.{_site(lobe)}.view",
                f"if is_on(p, {index}) and is_on_side({lobe.event:d}, l):",
                f"    f, pdf = evaluate_{index}(p, l, v), pdf_{index}(p, l, v)",
                f"    add_lobe(p, {index}, {lobe.event:d}, weight * f, l.z, pdf, response)",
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
        hint, given = hints(model.parameters)[name], f"given_{name}"
        types[f"Type{index}"] = Vec3 if hint is Color else int if model.is_choice(name) else hint
        arguments.append(f"{given}: Type{index}")
        if hint in (float, Color, Vec3):
            given = f"clamp({given}, {max(declared.low, -LARGEST):e}, {min(declared.high, LARGEST):e})"
        stores.append(f"p.{name} = " + (f"spectrum(point.context, {given})" if hint is Color else given))
    bends = any(_site(lobe) == "bent" for lobe in model.lobes)
    lines = [
        f"def set_up_{model.name}(point: ShadingPoint, surface: Surface, weight: Color, p: Parameters, cover: Closure,",
        f"    kernels: Closure, normal: Vec3, tangent: Vec3, {', '.join(arguments)}) -> Color:",
        "if not any_lane(weight > 0):",
        "    return Color(0.0)",
        "begin(p, point, surface, weight, kernels, cover)",
        f"orient(p, point, normal, tangent, {model.anisotropic}, {bends})",
        *stores,
        "prepare(p, p.bent.view)" if model.prepare else "",
        "ambient = surface.ambient + weight * p.ambient" if "ambient" in model.declared else "",
        *(
            f"switch_on(p, surface, {i}, {lobe.event:d}, albedo_{i}(p, p.{_site(lobe)}.view))"
            for i, lobe in enumerate(model.lobes)
        ),
        "surface.ambient = ambient" if "ambient" in model.declared else "",
        f"finish(p, surface, {len(model.lobes)})",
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
    if tangent is None:
        tangent = apply(surface_tangent, AttributeName("uv:")) if model.anisotropic else NO_DIRECTION
    given = [values.get(name, declared.default) for name, declared in model.declared.items()]
    return Effect(
        set_up, (Scratch(model.parameters), None, kernels, NO_DIRECTION if normal is None else normal, tangent, *given)
    )


def layer(model: Model, base: Shader, /, **values: Any) -> Shader:
    """A model that declares `to_viewer`, lying over `base`."""
    return Layer(closure(model, **values), base, filters_light=model.from_light is not None)
