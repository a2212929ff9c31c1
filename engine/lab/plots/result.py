"""A finished plot, and the files that it is saved as."""

import csv
import io
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from ...core.aliases import Array
from ..drawing.marks import Drawing
from ..drawing.raster import png, rasterize
from ..drawing.svg import svg


@dataclass(frozen=True)
class Plot:
    drawing: Drawing
    columns: list[tuple[str, Array]]  # the numbers that it shows
    meshes: tuple[tuple[str, Array, Array], ...] = ()  # of lobes: name, vertices and quads

    def pixels(self, size: int = 900) -> Array:
        """(size, size, 3) sRGB in 0..1, top row first."""
        return rasterize(self.drawing, size / self.drawing.width)

    def encode(self, suffix: str, size: int = 900) -> bytes:
        match suffix.lower():
            case ".png":
                return png(self.pixels(size))
            case ".svg":
                return svg(self.drawing).encode()
            case ".csv":
                return self._csv().encode()
            case ".obj" if self.meshes:
                return self._obj().encode()
        raise ValueError("a plot is saved as .png, .svg or .csv, and a lobe also as .obj")

    def save(self, path: str | PathLike[str], size: int = 900) -> None:
        """In the format that the name ends in. `size` is a PNG's width."""
        Path(path).write_bytes(self.encode(Path(path).suffix, size))

    def _repr_svg_(self) -> str:
        """For notebooks."""
        return svg(self.drawing)

    def _csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(name for name, _ in self.columns)
        np.savetxt(text, np.column_stack([values.ravel() for _, values in self.columns]), "%.7g", ",")
        return text.getvalue()

    def _obj(self) -> str:
        text, first = io.StringIO(), 1
        for name, vertices, quads in self.meshes:
            text.write(f"o {'_'.join(name.split())}\n")
            np.savetxt(text, vertices, "v %.6g %.6g %.6g")
            np.savetxt(text, quads + first, "f %d %d %d %d")
            first += len(vertices)
        return text.getvalue()
