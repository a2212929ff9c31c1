"""What a figure is made of. Lengths are in points, from the top left corner."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...core.aliases import Array

INK, FAINT, GRID, PAPER = "#111111", "#4d4d4d", "#dddddd", "#ffffff"
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


@dataclass(frozen=True)
class Pen:
    color: str = INK
    width: float = 1.0
    dashes: tuple[float, float] | None = None  # the lengths of a dash and of a gap


@dataclass(frozen=True)
class Lines:
    paths: list[Array]  # each (n, 2)
    pen: Pen


@dataclass(frozen=True)
class Text:
    words: str
    x: float
    y: float  # of the baseline
    anchor: float = LEFT
    size: float = 11.0
    color: str = INK
    upward: bool = False


@dataclass(frozen=True)
class Picture:
    pixels: Array  # (height, width, 3) sRGB in 0..1, top row first
    x: float
    y: float
    width: float
    height: float


@dataclass
class Drawing:
    width: float
    height: float
    marks: list[Lines | Text | Picture] = field(default_factory=list)

    def add(self, *marks: Lines | Text | Picture) -> None:
        self.marks += marks

    def stroke(self, pen: Pen, *paths: ArrayLike) -> None:
        self.add(Lines([np.asarray(path, float) for path in paths], pen))


def channels(color: str) -> Array:
    return np.frombuffer(bytes.fromhex(color[1:]), np.uint8) / 255
