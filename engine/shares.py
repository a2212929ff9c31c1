"""Splits one picture among machines.

A sample depends only on its pixel, index and seed, so each machine takes all the samples of some tiles.
Unlike ranges of samples, tiles add up without rounding, and the whole film crosses the network only once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .core.aliases import Array
from .film import Film
from .scene import Scene
from .session import Progress, Session
from .stage import method_of

SMALLEST_TILE, LARGEST_TILE = 16, 128  # pixels a side
TILES_EACH = 8  # scattered over the picture, so that shares take about equally long
MARGIN = 4  # pixels around a tile that are sampled too, because adaptive sampling looks at neighbours


@dataclass(frozen=True)
class Share:
    index: int
    count: int

    def pixels(self, film: Film, margin: int = 0) -> NDArray[np.bool_]:
        side = min(max(isqrt(film.width * film.height // (self.count * TILES_EACH)), SMALLEST_TILE), LARGEST_TILE)
        corners = [(x, y) for y in range(0, film.height, side) for x in range(0, film.width, side)]
        mask = np.zeros((film.height, film.width), np.bool_)
        for x, y in corners[self.index :: self.count]:
            mask[max(y - margin, 0) : y + side + margin, max(x - margin, 0) : x + side + margin] = True
        return mask


@dataclass
class Piece:
    """A share of one view layer and view."""

    share: Share
    sums: Array  # (pixels, slots, 4)
    warnings: list[str]


class ShareSession(Session):
    """Renders one share of each scene that it is given, and appends it to `pieces`."""

    def __init__(self, share: Share, pieces: list[Piece]) -> None:
        super().__init__()
        self._share, self._pieces = share, pieces

    def _render(self) -> None:
        film = self.film
        assert film
        film.converged[:] = ~self._share.pixels(film, MARGIN * self.settings.use_adaptive_sampling).ravel()
        super()._render()
        self._pieces.append(Piece(self._share, film.sums[self._share.pixels(film)], self.warnings))

    def denoised(self, *_: Any, **__: Any) -> Array:
        return self.image()  # only the whole picture can be denoised


class MergingSession(Session):
    """Traces nothing: each update fills the film with the next set of pieces."""

    def __init__(self, pictures: Iterator[tuple[Piece, ...]]) -> None:
        super().__init__()
        self._pictures = pictures

    def update(self, scene: Scene, watch: object = None) -> None:
        self.settings = method_of(scene.settings).suited(scene).settings
        self.film = film = Film(self.settings)
        pieces = next(self._pictures, ())
        masks = [piece.share.pixels(film) for piece in pieces]
        if not pieces or [p.sums.shape for p in pieces] != [(m.sum(), *film.sums.shape[2:]) for m in masks]:
            raise ValueError("The workers rendered another picture; they need this machine's Gonio and Blender")
        for piece, mask in zip(pieces, masks, strict=True):
            film.sums[mask] = piece.sums
        self._stage.warnings = [*dict.fromkeys(warning for piece in pieces for warning in piece.warnings)]
        self.progress = Progress(self.settings.samples, 1.0, 0.0)

    def start(self) -> None:
        pass
