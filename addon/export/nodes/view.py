"""What a translator sees of its node."""

from dataclasses import dataclass, field
from typing import Any

from ....engine.shading.graph import NO_DIRECTION, Value
from ....engine.shading.operations import inputs
from .signals import Signal, own_signal


@dataclass
class NodeContext:
    depsgraph: Any
    warnings: Any
    images: Any
    object_name: str = ""


@dataclass
class Target:
    """The input of an output node that is being translated."""

    context: NodeContext
    name: str  # of the material, world or light
    owner: str  # "MATERIAL", "WORLD" or "LIGHT"
    pass_index: int = 0
    is_displaced: bool = False  # whether the material moves vertices
    part: str = "Surface"  # or "Volume" or "Displacement"
    normal: Value | None = None  # in place of the shading normal, where displacement has changed it
    position: Value = field(default_factory=inputs.position)

    def warn(self, message: str, node: str = "") -> None:
        self.context.warnings.add(message, object=self.context.object_name, material=self.name, node=node)


class NodeView:
    """A node whose inputs are already translated. Index it by a socket's identifier, name or position."""

    def __init__(self, data: Any, signals: dict[Any, Signal], target: Target) -> None:
        self.data, self.target, self._signals = data, target, signals
        self.context, self.owner, self.part = target.context, target.owner, target.part
        self._sockets: dict[str | int, Any] = {socket.name: socket for socket in reversed(signals)}
        self._sockets.update(enumerate(signals))
        self._sockets.update((socket.identifier, socket) for socket in signals)

    def _find(self, key: str | int) -> Any:
        if key not in self._sockets:  # a socket that is switched off still has a value
            self._sockets[key] = next((s for s in self.data.inputs if key in (s.identifier, s.name)), None)
        return self._sockets[key]

    def __getitem__(self, key: str | int) -> Any:
        """An unlinked normal is the bumped normal or else zero, which closures take as the shading normal."""
        if (socket := self._find(key)) is None:
            raise KeyError(f"no input {key!r}")
        signal = self._signals.get(socket) or own_signal(socket)
        if not signal.linked and signal.kind == "VECTOR" and socket.hide_value and socket.name.endswith("Normal"):
            return NO_DIRECTION if self.target.normal is None else self.target.normal
        return signal.value

    def get(self, key: str | int, default: Any = None) -> Any:
        return default if self._find(key) is None else self[key]

    def linked(self, key: str | int) -> bool:
        signal = self._signals.get(self._find(key))
        return signal is not None and signal.linked

    def normal(self, key: str = "Normal") -> Value:
        """What is linked to that input, or else the shading normal: never zero in its stead."""
        if self.linked(key):
            return self[key]
        return inputs.shading_normal() if self.target.normal is None else self.target.normal

    def warn(self, message: str) -> None:
        self.target.warn(message, self.data.name)
