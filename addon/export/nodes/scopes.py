"""One use of a node tree: the material's own, a group's instance, or one pass through a zone.

Reading a socket is a generator. It yields a `Task` for each signal that it needs and is sent the
answer, so that chains of any length need no recursion.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from .signals import IS_INLINED, Signal, carry, convert, own_signal
from .view import Target

T = TypeVar("T")


class Task(NamedTuple):
    """Asks for an output's signal; with no socket, for all of an ordinary node's outputs."""

    scope: "Scope"
    node: Any
    socket: Any


Reading = Generator[Task, Any, T]


class Wiring:
    """A tree's working links, found in one pass."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree
        self.sources: dict[Any, list[Any]] = {}
        for link in tree.links:
            if link.is_valid and not link.is_muted and link.from_socket.enabled:
                self.sources.setdefault(link.to_socket, []).append(link)
        self._downstream: dict[Any, set[Any]] = {}

    @cached_property
    def group_output(self) -> Any:
        outputs = [node for node in self.tree.nodes if node.bl_idname == "NodeGroupOutput"]
        return max(outputs, key=lambda node: node.is_active_output, default=None)

    @cached_property
    def zone_inputs(self) -> dict[Any, Any]:
        """The first node of each zone, by its last."""
        return {last: node for node in self.tree.nodes if (last := getattr(node, "paired_output", None))}

    def downstream(self, start: Any) -> set[Any]:
        """`start` and all the nodes that depend on it."""
        if start not in self._downstream:
            followers = {first: [last] for last, first in self.zone_inputs.items()}
            for links in self.sources.values():
                for link in links:
                    followers.setdefault(link.from_node, []).append(link.to_node)
            found, waiting = {start}, [start]
            while waiting:
                fresh = set(followers.get(waiting.pop(), ())) - found
                found |= fresh
                waiting += fresh
            self._downstream[start] = found
        return self._downstream[start]


@dataclass(eq=False)
class Scope:
    target: Target
    wiring: Wiring
    wirings: dict[Any, Wiring]  # of every tree met so far
    caller: "tuple[Scope, Any] | None" = None  # where the group node stands
    outer: "Scope | None" = None  # around a zone
    zone: Any = None  # the zone's first node
    given: dict[str, Signal] = field(default_factory=dict)  # and its outputs in this pass
    groups: "dict[Any, Scope]" = field(default_factory=dict)

    def inside(self, group: Any) -> "Scope":
        if group not in self.groups:
            tree = group.node_tree
            if tree not in self.wirings:
                self.wirings[tree] = Wiring(tree)
            self.groups[group] = Scope(self.target, self.wirings[tree], self.wirings, (self, group))
        return self.groups[group]

    def within(self, zone: Any, given: dict[str, Signal]) -> "Scope":
        return Scope(self.target, self.wiring, self.wirings, self.caller, self, zone, given)

    def follow(self, link: Any) -> Task:
        """A node that does not depend on a zone is shared by all passes through it."""
        scope, node = self, link.from_node
        while scope.outer and node not in self.wiring.downstream(scope.zone):
            scope = scope.outer
        return Task(scope, node, link.from_socket)

    def arriving(self, socket: Any) -> Reading[Signal | None]:
        links = self.wiring.sources.get(socket)
        signal = (yield self.follow(links[0])) if links else None
        return signal and carry(signal, socket.type)

    def relay(self, socket: Any) -> Reading[Signal]:
        """An input that is only passed on. In Blender 5 a value that shows there counts as a link further on."""
        signal = yield from self.arriving(socket)
        return signal or own_signal(socket)._replace(linked=IS_INLINED and not socket.hide_value)

    def read(self, socket: Any) -> Reading[Signal]:
        """An input that is used, in its own type."""
        signal = yield from self.arriving(socket)
        return (signal and convert(signal, socket.type)) or own_signal(socket)
