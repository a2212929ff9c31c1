"""Runs programs, and wraps each operation as an instruction."""

from enum import IntEnum
from functools import cache
from typing import Any

from ..core.lanes import Color, Vec3, any_lane
from ..core.language import Byte, Int64, Kernel, Ptr, cast, copy, generate, inlined, kernel
from ..core.layout import hints, storage
from ..core.maths import cross, normalize_or
from ..geometry.records import NOTHING
from .graph import is_implicit, outputs
from .records import Instruction, Program, ShadingPoint, Surface


@inlined
def execute(
    instructions: Ptr[Instruction], count: int, point: ShadingPoint, surface: Surface, memory: Ptr[Byte]
) -> None:
    index = 0
    while index < count:
        step = instructions[index]
        here = cast(ShadingPoint, memory + step.point) if step.point else point
        index += 1 + step.run(step, here, surface, memory)


@inlined
def run(program: Program, point: ShadingPoint, surface: Surface) -> None:
    """The closures that it leaves in `surface` last until this thread runs the same program again."""
    surface.emission = surface.transparency = surface.ambient = Color(0.0)
    surface.holdout = surface.interior_ior = surface.total_chance = 0.0
    surface.count = surface.events = 0
    surface.disperses = False
    execute(program.instructions, program.count, point, surface, point.context.memory + program.memory)


@kernel
def fold_constants(instructions: Ptr[Instruction], count: int, memory: Ptr[Byte]) -> None:
    execute(instructions, count, cast(ShadingPoint, 0), cast(Surface, 0), memory)


@kernel
def skip_unweighted(step: Instruction, point: ShadingPoint, surface: Surface, memory: Ptr[Byte]) -> int:
    """Jumps over the inputs of an effect whose weight is zero."""
    return 0 if any_lane(cast(Ptr[Color], memory + step.operands[0])[0] > 0) else step.operands[1]


@inlined
def footprint_axes(point: ShadingPoint) -> tuple[Vec3, Vec3]:
    """The sides of a pixel on the surface: the two directions of `Shifted`."""
    # Across a sharp edge in a height map the result depends on these directions, so they are Cycles'.
    n = point.face_normal
    x = normalize_or(cross(Vec3(1.0), n), Vec3(0, 0.70710678, -0.70710678)) * point.footprint
    return x, cross(n, x)


@inlined
def shift_point(point: ShadingPoint, shifted: ShadingPoint, axis: int, width: float) -> None:
    copy(shifted, point)
    x, y = footprint_axes(point)
    offset = (y if axis else x) * width
    if point.instance != NOTHING:  # as in Cycles, a bump that follows an attribute is a dent from behind
        point.context.geometry.slide(point.context.geometry, shifted, -offset if point.backfacing else offset)
    shifted.position = point.position + offset


def is_option(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, IntEnum)


@cache
def instruction(operation: Kernel, options: tuple[int, ...], in_scratch: frozenset[str]) -> Kernel:
    """`operation` with its options fixed, reading its other arguments from a program's memory."""
    names: dict[str, object] = {"operation": operation}
    arguments, chosen, used = [], iter(options), 0

    def operand(hint: Any, direct: bool = False) -> str:
        nonlocal used
        place, name = f"memory + operands[{used}]", f"Type{used}"
        used += 1
        if direct or storage(hint).kind not in ("struct", "pointer"):
            names[name] = hint if direct else Ptr[hint]
            return f"cast({name}, {place})" + ("" if direct else "[0]")
        names[name], names["Addresses"] = hint, Ptr[Int64]
        return f"cast({name}, cast(Addresses, {place})[0])"

    for name, hint in hints(operation).items():
        if is_implicit(name, hint):
            arguments.append(name)
        elif is_option(hint):
            arguments.append(str(next(chosen)))
        elif name != "return":
            arguments.append(operand(hint, direct=name in in_scratch))
    results = ", ".join(map(operand, outputs(operation)))
    source = f"""
def {operation.__name__}(step: Instruction, point: ShadingPoint, surface: Surface, memory: Memory) -> int:
    operands = step.operands
    {results + " = " if results else ""}operation({", ".join(arguments)})
    return 0
"""
    return generate(
        source,
        **names,
        Instruction=Instruction,
        ShadingPoint=ShadingPoint,
        Surface=Surface,
        Memory=Ptr[Byte],
        cast=cast,
    )
