"""Compiles a shader into a program: a list of instructions, and the memory that they work on.

Equal operations are merged, constant ones are computed once, and the inputs of an effect are
skipped where its weight is zero. Nothing here recurses, so graphs may be of any depth.
"""

import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.lanes import Color, Vec3
from ..core.language import Kernel
from ..core.layout import hints, layout, round_up, storage
from ..core.memory import Block, checked_address, compiled, zeros
from ..geometry.records import attribute_id
from .graph import AttributeName, Call, Output, Role, Scratch, Shader, Shifted, inputs, is_implicit, outputs
from .interpreter import fold_constants, instruction, is_option, shift_point, skip_unweighted
from .records import MOST_CLOSURES, Instruction, ShadingPoint
from .weights import weighted_effects

SLOT = 16  # bytes for each value
MOST_STEPS = 100_000

Shift = tuple[int, float] | None


@dataclass(eq=False)
class Step:
    function: Kernel
    operands: list[int]
    needs: list["Step"] = field(default_factory=list)
    point: int = 0
    results: list[int] = field(default_factory=list)
    is_constant: bool = False
    is_effect: bool = False
    weight: "Step | None" = None  # the step that computes an effect's weight
    owner: "Step | None" = None  # the one effect that uses this step


class CompiledProgram:
    """The program for one role of a shader, or for all of it."""

    def __init__(self, shader: Shader, role: Role | None = None) -> None:
        self.attributes: set[str] = set()
        self.operations: set[Kernel] = set()
        self.structs: set[type] = set()  # of the closures that it sets up
        self._image = bytearray(SLOT)  # offset 0 means "none"
        self.resources: list[object] = []
        self._offsets: dict[object, int] = {}
        self._steps: dict[object, Step] = {}
        self._done: dict[tuple[Call, Shift], Step] = {}
        self._shifts: dict[Shift, Call] = {}
        effects = weighted_effects(shader, role)
        if sum("cover" in inputs(call.operation) for call in effects) > MOST_CLOSURES:
            raise ValueError(f"it mixes more than {MOST_CLOSURES} reflection models")
        for call in effects:
            self._add(call)
        steps = [*self._steps.values()]
        self._prologue = _assemble([step for step in steps if step.is_constant])
        self.instructions = _assemble(_schedule([step for step in steps if not step.is_constant]))
        self.size = len(self._image)
        self._memory: Any = None

    def memory(self) -> Any:
        """What each thread's memory starts as. Waits for the compiler."""
        if self._memory is None:
            memory = zeros(self.size, np.uint8)
            memory[:] = np.frombuffer(self._image, np.uint8)
            for resource in self.resources:
                if isinstance(resource, Block):
                    resource.link()
            if len(self._prologue):
                compiled(fold_constants)(self._prologue, len(self._prologue), memory)
            self._memory = memory
        return self._memory

    def _allocate(self, content: bytes) -> int:
        self._image += content.ljust(round_up(len(content), SLOT), b"\0")
        return len(self._image) - round_up(len(content), SLOT)

    def _constant(self, name: str, hint: Any, value: Any) -> int:
        if isinstance(value, Scratch):
            self.structs.add(value.struct)
            key, content = value, bytes(layout(value.struct).size)
        elif isinstance(value, AttributeName):
            self.attributes.add(value.name)
            key = content = struct.pack("=i", attribute_id(value.name))  # type: ignore[assignment]
        else:
            key = content = self._encode(name, hint, value)  # type: ignore[assignment]
        if key not in self._offsets:
            self._offsets[key] = self._allocate(content)
        return self._offsets[key]

    def _encode(self, name: str, hint: Any, value: Any) -> bytes:
        if hint in (float, Vec3, Color):
            lanes = [value] if hint is float else [*value, value[1] if hint is Color else 0]
            with np.errstate(over="ignore"):
                return np.array(lanes, np.float32).tobytes()
        if storage(hint).kind == "scalar":
            return (int(value) & 0xFFFFFFFF).to_bytes(4, "little")
        self.resources.append(value)
        return struct.pack("=Q", checked_address(value, storage(hint), name))

    def _sources(self, call: Call, shift: Shift) -> list[Any]:
        """Each argument; an output comes as ((call, shift), index). A shifted point, if one is read, comes last."""
        sources: list[Any] = []
        for value in call.arguments:
            where = shift
            while isinstance(value, Shifted):  # a bump within a bump keeps its own three samples
                where, value = (value.axis, value.width), value.value
            sources.append(_Source((value.call, where), value.index) if isinstance(value, Output) else value)
        if shift and "point" in hints(call.operation):
            if shift not in self._shifts:
                self._shifts[shift] = Call(shift_point, (Scratch(ShadingPoint), *shift))
            sources.append(_Source((self._shifts[shift], None), 0))
        return sources

    def _add(self, root: Call) -> None:
        stack: list[tuple[Call, Shift]] = [(root, None)]
        while stack:
            sources = self._sources(*stack[-1])
            waiting = [
                source.task for source in sources if isinstance(source, _Source) and source.task not in self._done
            ]
            if waiting:
                stack += waiting
            elif (task := stack.pop()) not in self._done:
                self._done[task] = self._step(task[0], sources)
            if len(self._steps) > MOST_STEPS:
                raise ValueError(f"it needs more than {MOST_STEPS} operations")

    def _step(self, call: Call, sources: list[Any]) -> Step:
        operation, options, operands, scratch = call.operation, [], [], set()
        for (name, hint), source in zip(inputs(operation).items(), sources, strict=False):
            if is_option(hint):
                options.append(int(source))
            elif isinstance(source, _Source):
                operands.append(self._done[source.task].results[source.index])
            else:
                operands.append(self._constant(name, hint, source))
                if isinstance(source, Scratch):
                    scratch.add(name)
        needs = [self._done[source.task] for source in sources if isinstance(source, _Source)]
        point = needs[-1].operands[0] if len(sources) > len(call.arguments) else 0
        function = instruction(operation, tuple(options), frozenset(scratch))
        is_effect = "surface" in hints(operation)
        key = call if is_effect else (function, point, *operands)
        if key not in self._steps:
            self.operations.add(operation)
            results = [self._allocate(bytes(SLOT)) for _ in outputs(operation)]
            varies = any(is_implicit(*parameter) for parameter in hints(operation).items())
            is_constant = not varies and all(need.is_constant for need in needs)
            weight = needs[0] if is_effect and isinstance(sources[0], _Source) else None
            self._steps[key] = Step(function, operands + results, needs, point, results, is_constant, is_effect, weight)
        return self._steps[key]


@dataclass(frozen=True)
class _Source:
    task: tuple[Call, Shift]
    index: int


def _schedule(steps: list[Step]) -> list[Step]:
    """Moves the steps that only one effect uses behind a test of that effect's weight."""
    users: dict[Step, set[Step | None]] = {}
    exclusive: dict[Step | None, list[Step]] = {}
    for step in reversed(steps):
        if not step.is_effect and len(users.get(step, ())) == 1:
            step.owner = users[step].pop()
        exclusive.setdefault(step.owner, []).append(step)
        for need in step.needs:
            users.setdefault(need, set()).add(None if need is step.weight else step if step.is_effect else step.owner)
    order: list[Step] = []
    for step in reversed(exclusive.get(None, [])):
        own = exclusive.get(step, [])[::-1]
        if own and step.weight:
            order.append(Step(skip_unweighted, [step.operands[0], len(own)]))
        order += [*own, step]
    return order


def _assemble(steps: list[Step]) -> Block:
    block = Block(Instruction, len(steps))
    operands = np.array([operand for step in steps for operand in step.operands], np.int32)
    start = 0
    for index, step in enumerate(steps):
        block.set(index, run=step.function, operands=operands[start:], point=step.point)
        start += len(step.operands)
    return block
