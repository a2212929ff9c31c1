"""Flattens a shader into a list of effects, each with the expression for its weight."""

from collections import Counter
from typing import Any

from ..core.lanes import Color
from ..core.language import inlined
from ..core.maths import saturate
from .graph import Add, Call, Effect, Layer, Mix, Output, Role, Scratch, Shader, apply, fit, inputs

MOST_SHADERS = 20_000
FULL_WEIGHT = (1.0, 1.0, 1.0)


@inlined
def split_weight(weight: Color, factor: float) -> tuple[Color, Color]:
    return weight * (1 - saturate(factor)), weight * saturate(factor)


@inlined
def join_weights(first: Color, second: Color) -> Color:
    return first + second


Place = tuple[Shader, Scratch | None]  # a shader, and the closure that filters its light


def _branches(place: Place, covers: dict[Place, Scratch]) -> list[Place]:
    shader, cover = place
    if isinstance(shader, Layer):
        if shader.filters_light and place not in covers:
            covers[place] = Scratch(shader.top.arguments[0].struct)
        return [(shader.base, covers[place] if shader.filters_light else cover)]
    if isinstance(shader, Mix) and isinstance(shader.factor, float | int) and not 0 < shader.factor < 1:
        return [(shader.second if shader.factor >= 1 else shader.first, cover)]
    return [(shader.first, cover), (shader.second, cover)] if isinstance(shader, Mix | Add) else []


def _call(effect: Effect, weight: Any, own: Scratch | None, cover: Scratch | None) -> Call:
    arguments = list(effect.arguments)
    if "cover" in inputs(effect.operation):  # a closure, which needs memory of its own in each place
        arguments[:2] = own or Scratch(arguments[0].struct), cover
    pairs = zip(inputs(effect.operation).items(), (weight, *arguments), strict=True)
    return Call(effect.operation, tuple(fit(name, hint, value) for (name, hint), value in pairs))


def weighted_effects(root: Shader, role: Role | None) -> list[Call]:
    """The effects of one role, or all. A shader that several others share appears once, with the sum of its weights."""
    covers: dict[Place, Scratch] = {}
    places: list[Place] = [(root, None)]
    parents: Counter[Place] = Counter()
    for place in places:  # grows
        for branch in _branches(place, covers):
            parents[branch] += 1
            if parents[branch] == 1:
                places.append(branch)
        if len(places) > MOST_SHADERS:
            raise ValueError(f"it mixes more than {MOST_SHADERS} shaders")

    calls: list[Call] = []
    weights: dict[Place, Any] = {places[0]: FULL_WEIGHT}
    ready = places[:1]
    for place in ready:  # grows, as the last parent of each shader is done
        (shader, cover), weight, branches = place, weights[place], _branches(place, covers)
        shares = [weight] * len(branches)
        if isinstance(shader, Mix) and len(branches) == 2:
            shares = apply(split_weight, weight, shader.factor)
        elif isinstance(shader, Effect | Layer):
            effect = shader.top if isinstance(shader, Layer) else shader
            call = _call(effect, weight, covers.get(place), cover)
            shares = [Output(call, 0)] * len(branches)
            if role in (None, effect.role):
                calls.append(call)
        for branch, share in zip(branches, shares, strict=True):
            weights[branch] = apply(join_weights, weights[branch], share) if branch in weights else share
            parents[branch] -= 1
            if not parents[branch]:
                ready.append(branch)
    return calls
