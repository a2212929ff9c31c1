"""Materials, and the table of their programs that kernels read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.aliases import Array
from ..core.layout import round_up
from ..core.memory import CACHE_LINE, Block, zeros
from . import effects
from .compiler import CompiledProgram
from .graph import Role, Shader, Value
from .records import BumpShadows, Context, MaterialRecord, Program, Shading

RGB_LANES = {"red": (1, 0, 0, 0), "green": (0, 1, 0, 1), "blue": (0, 0, 1, 0), "wavelengths": (630, 532, 465, 532)}
RGB_LANES |= {"to_red": (1, 0, 0, 0), "to_green": (0, 1, 0, 0), "to_blue": (0, 0, 1, 0)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Material:
    """The graphs of a surface, a lamp or the world."""

    name: str = ""
    surface: Shader = None
    volume: Shader = None
    displacement: Value | None = None  # a world-space offset that moves the vertices
    shading: Shading = Shading.PHONG
    pass_index: int = 0
    corrects_bumps: bool = True
    bump_shadows: BumpShadows = BumpShadows.NARROW
    samples_emission: bool = True  # whether surfaces that glow with it are sampled as lights

    @cached_property
    def programs(self) -> dict[str, CompiledProgram]:
        """Raises ValueError, with the reason, if a graph is past the limits."""
        surface = effects.transparent() if self.is_bare else self.surface
        return {
            "surface": CompiledProgram(surface),
            "emission": CompiledProgram(surface, Role.EMISSION),
            "transparency": CompiledProgram(surface, Role.TRANSPARENCY),
            "volume": CompiledProgram(self.volume),
            "displacement": CompiledProgram(None if self.displacement is None else effects.result(self.displacement)),
        }

    @property
    def attributes(self) -> set[str]:
        return set().union(*(program.attributes for program in self.programs.values()))

    def has(self, program: str) -> bool:
        return len(self.programs[program].instructions) > 0

    @property
    def veils(self) -> bool:
        """Whether shadow rays may pass through."""
        return self.has("transparency")

    @property
    def is_bare(self) -> bool:
        """Whether it is a medium with no surface around it."""
        return self.surface is None and self.volume is not None


class MaterialTable:
    """The scene's materials, ready for kernels. Building it starts the compiler; `context` waits for it."""

    def __init__(self, materials: Sequence[Material], shading: Shading | None = None) -> None:
        self.materials = tuple(materials)
        self.records = Block(MaterialRecord, len(materials))
        self.veils = np.array([material.veils for material in materials], np.uint8)
        self._placed: list[tuple[int, CompiledProgram]] = []
        self._size = 0
        for index, material in enumerate(materials):
            self.records.set(
                index,
                **{
                    name: self._place(program)
                    for name, program in material.programs.items()
                    if len(program.instructions)
                },
                shading=material.shading if shading is None else shading,
                pass_index=material.pass_index,
                corrects_bumps=material.corrects_bumps,
                bump_shadows=material.bump_shadows,
                is_bare=material.is_bare,
            )

    def _place(self, program: CompiledProgram) -> Block:
        offset = self._size
        self._placed.append((offset, program))
        self._size = round_up(offset + program.size, CACHE_LINE)
        return Block(Program, instructions=program.instructions, count=len(program.instructions), memory=offset)

    def thread_memory(self) -> Array:
        memory = zeros(self._size, np.uint8)
        for offset, program in self._placed:
            memory[offset : offset + program.size] = program.memory()
        return memory

    def context(
        self, geometry: Block | None = None, viewpoint: Block | None = None, struct: type[Context] = Context
    ) -> Block:
        """A context in RGB mode. Each thread needs one of its own."""
        fields = {
            "geometry": geometry,
            "viewpoint": viewpoint,
            "materials": self.records,
            "memory": self.thread_memory(),
        }
        return Block(struct, **fields, **RGB_LANES)
