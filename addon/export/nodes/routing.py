"""The nodes that only pass signals on: groups, reroutes, muted nodes, switches, bundles and zones."""

from collections.abc import Callable
from typing import Any

from ....engine.shading import probe
from ....engine.shading.graph import is_constant, varies
from .scopes import Reading, Scope, Task
from .signals import IS_INLINED, Signal, carry, convert, finite

MOST_ITERATIONS = 10_000

# With a socket it finds that output's signal. Those in WHOLE take none and find all, by identifier.
Route = Callable[[Scope, Any, Any], Reading[Any]]


def _matching(sockets: Any, identifier: str) -> Any:
    return next((socket for socket in sockets if socket.identifier == identifier), None)


def _items(sockets: Any) -> list[Any]:
    return [socket for socket in sockets if socket.identifier != "__extend__"]


def _bypass(scope: Scope, source: Any, socket: Any) -> Reading[Signal | None]:
    """What is typed into the input never gets through: before Blender 5 it becomes zero."""
    signal = yield from scope.arriving(source)
    if signal is None:
        return None if IS_INLINED else convert(Signal(0.0, "VALUE", False), socket.type)
    return carry(signal, socket.type)


def muted(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    link = next((link for link in node.internal_links if link.to_socket == socket), None)
    return (yield from _bypass(scope, link.from_socket, socket)) if link else None


def reroute(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    return (yield from _bypass(scope, node.inputs[0], socket))


def conversion(scope: Scope, node: Any, socket: Any) -> Reading[Signal]:
    return (yield from scope.read(node.inputs[0]))


def group(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    if node.node_tree is None or node.node_tree.is_missing:
        scope.target.warn("The node group is missing", node.name)
        return None
    inner = scope.inside(node)
    output = inner.wiring.group_output
    source = output and _matching(output.inputs, socket.identifier)
    return (yield from inner.relay(source)) if source else None


def group_input(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    if scope.caller is None:
        return None
    outside, group_node = scope.caller
    source = _matching(group_node.inputs, socket.identifier)
    return (yield from outside.relay(source)) if source else None


def menu_switch(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    choice = (yield from scope.read(node.inputs[0])).value
    if socket.identifier != "Output":
        return Signal(float(socket.name == choice), "BOOLEAN")
    chosen = next((item for item in _items(node.inputs[1:]) if item.name == choice), None)
    return (yield from scope.relay(chosen)) if chosen else None


def _by_name(scope: Scope, sockets: Any) -> Reading[dict[str, Signal]]:
    signals = {}
    for socket in _items(sockets):
        signals[socket.name] = yield from scope.relay(socket)
    return signals


def _to_outputs(signals: dict[str, Signal], sockets: Any) -> dict[str, Signal]:
    """Signals by name become signals by the identifier, and in the type, of the output of that name."""
    found = {s.identifier: carry(signals[s.name], s.type) for s in _items(sockets) if s.name in signals}
    return {identifier: signal for identifier, signal in found.items() if signal}


def combine_bundle(scope: Scope, node: Any, socket: Any) -> Reading[Signal]:
    return Signal((yield from _by_name(scope, node.inputs)), "BUNDLE")


def separate_bundle(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    items = (yield from scope.read(node.inputs[0])).value or {}
    return _to_outputs(items, [socket]).get(socket.identifier)


def join_bundle(scope: Scope, node: Any, socket: Any) -> Reading[Signal]:
    """Of two items with one name, the upper link's stays."""
    items: dict[str, Signal] = {}
    for link in sorted(scope.wiring.sources.get(node.inputs[0], ()), key=lambda link: link.multi_input_sort_id):
        signal = yield scope.follow(link)
        if signal and signal.kind == "BUNDLE":
            items |= signal.value or {}
    return Signal(items, "BUNDLE")


def zone_input(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    yield from ()
    return scope.given.get(socket.identifier) if scope.zone == node else None


def closure_zone(scope: Scope, node: Any, socket: Any) -> Reading[Signal]:
    yield from ()
    return Signal((scope, node) if node in scope.wiring.zone_inputs else None, "CLOSURE")


def evaluate_closure(scope: Scope, node: Any, socket: None) -> Reading[dict[str, Signal]]:
    """Without a closure, each input goes to the output of its name."""
    closure = (yield from scope.read(node.inputs[0])).value
    signals = yield from _by_name(scope, node.inputs[1:])
    if closure:
        home, last = closure
        first = home.wiring.zone_inputs[last]
        signals = yield from _by_name(home.within(first, _to_outputs(signals, first.outputs)), last.inputs)
    return _to_outputs(signals, node.outputs)


def repeat_zone(scope: Scope, node: Any, socket: None) -> Reading[dict[str, Signal]]:
    if (first := scope.wiring.zone_inputs.get(node)) is None:
        return {}
    count = (yield from scope.read(first.inputs[0])).value
    if varies(count):
        scope.target.warn("The number of iterations must be the same everywhere; the zone is skipped", first.name)
        count = 0
    elif not is_constant(count):
        count = finite(probe.compute(count)[0, 0])
    if count > MOST_ITERATIONS:
        raise ValueError(f"a repeat zone has more than {MOST_ITERATIONS} iterations")
    signals = yield from _by_name(scope, first.inputs[1:])
    for index in range(int(count)):
        given = _to_outputs(signals, first.outputs[1:]) | {first.outputs[0].identifier: Signal(float(index), "INT")}
        signals = yield from _by_name(scope.within(first, given), node.inputs)
    return _to_outputs(signals, node.outputs)


def one_of_all(scope: Scope, node: Any, socket: Any) -> Reading[Signal | None]:
    return ((yield Task(scope, node, None)) or {}).get(socket.identifier)


ROUTES: dict[str, Route] = {
    "NodeReroute": reroute,
    "NodeImplicitConversion": conversion,
    "ShaderNodeGroup": group,
    "NodeGroupInput": group_input,
    "GeometryNodeMenuSwitch": menu_switch,
    "NodeCombineBundle": combine_bundle,
    "NodeSeparateBundle": separate_bundle,
    "NodeJoinBundle": join_bundle,
    "NodeClosureInput": zone_input,
    "NodeClosureOutput": closure_zone,
    "GeometryNodeRepeatInput": zone_input,
}
WHOLE: dict[str, Route] = {"NodeEvaluateClosure": evaluate_closure, "GeometryNodeRepeatOutput": repeat_zone}
