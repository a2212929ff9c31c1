"""Follows links upstream and translates each node that it meets, once for each scope."""

from typing import Any

from ....engine.bsdfs import lambert
from ....engine.shading.closures import closure
from ....engine.shading.graph import Shader
from . import routing
from .registry import translator_for
from .scopes import Reading, Scope, Task
from .signals import Signal
from .view import NodeView

MOST_TASKS = 100_000
GREY = (0.8, 0.8, 0.8)


def matte(color: Any = GREY) -> Shader:
    return closure(lambert.MODEL, color=color)


def is_group(node: Any) -> bool:
    """Other add-ons' group nodes count too, but Gonio's own translate themselves."""
    return hasattr(node, "node_tree") and not hasattr(node, "translate")


def _stand_in(node: NodeView, outputs: list[Any]) -> dict[str, Any]:
    """An unusable shader is matte in its own colour. Any other output counts as unlinked."""
    if node.owner != "MATERIAL" or node.part != "Surface":
        return {}
    colors = [s.identifier for s in node.data.inputs if s.type == "RGBA" and s.enabled]
    return {s.identifier: matte(node[colors[0]] if colors else GREY) for s in outputs if s.type == "SHADER"}


def _results(node: NodeView, outputs: list[Any]) -> dict[str, Any]:
    translator = getattr(node.data, "translate", None) or translator_for(node.data.bl_idname)
    if translator is None:
        known = node.data.bl_idname != "NodeUndefined"
        node.warn(f"The {node.data.bl_label} node is not supported" if known else "The node's type is unknown")
        return _stand_in(node, outputs)
    try:
        results = translator(node)
        if isinstance(results, dict):
            return results
        if not isinstance(results, tuple) or (len(outputs) == 1 and len(results) == 3):  # one value, or one triple
            results = (results,)
        return {output.identifier: result for output, result in zip(outputs, results, strict=False)}
    except Exception as error:  # one bad node must not cost the whole render
        node.warn(f"The node could not be read: {error}")
        return _stand_in(node, outputs)


def _translate(scope: Scope, node: Any, socket: None) -> Reading[dict[str, Signal]]:
    signals = {}
    for source in node.inputs:
        if source.enabled:
            signals[source] = yield from scope.read(source)
    outputs = [output for output in node.outputs if output.enabled]
    results = _results(NodeView(node, signals, scope.target), outputs)
    return {s.identifier: Signal(results[s.identifier], s.type) for s in outputs if s.identifier in results}


def _route(task: Task) -> routing.Route:
    node = task.node
    if task.socket is None:
        return routing.WHOLE.get(node.bl_idname, _translate)
    if node.mute:
        return routing.muted
    return routing.ROUTES.get(node.bl_idname) or (routing.group if is_group(node) else routing.one_of_all)


def flatten(scope: Scope, socket: Any) -> Signal:
    """The signal at an input."""
    return resolve(scope.read(socket))


def resolve(reading: Reading[Any]) -> Any:
    """Does all the tasks that a reading asks for. A link that closes a loop counts for nothing."""
    answers: dict[Task | None, Any] = {}
    stack: list[tuple[Task | None, Reading[Any]]] = [(None, reading)]
    answer = None
    while stack:
        try:
            task = stack[-1][1].send(answer)
        except StopIteration as finished:
            answer = answers[stack.pop()[0]] = finished.value
            continue
        if task not in answers:
            if len(answers) > MOST_TASKS:
                raise ValueError(f"it has more than {MOST_TASKS // 2} nodes once its groups are expanded")
            answers[task] = None
            stack.append((task, _route(task)(*task)))
        answer = answers[task]
    return answers[None]
