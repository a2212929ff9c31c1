"""The virtual gonioreflectometer: measures a material, or a patch of geometry, into a table."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import prod
from os import PathLike
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import numpy as np

from ..bsdfs.terms.subsurface import Walk
from ..core.aliases import Array
from ..core.memory import Block, compiled
from ..geometry.store import GeometryStore
from ..scene import Scene
from ..shading.material import MaterialTable
from ..spectra.survey import uses
from ..stage import thread_count
from . import halfway, patch
from .bsdf import BSDF
from .directions import direction, even_numbers
from .fitting import Progress
from .halfway import Shape
from .harmonics import Harmonics
from .nowhere import overhead_viewpoint

NO_DATA = -1.0
MOST_SAMPLES = 1 << 16
BATCH = 1 << 15  # evaluations or paths between two reports of progress
GLINTS = 1 << 19
HORIZON = 1e-3


@dataclass(frozen=True)
class Table:
    values: Array  # f in 1/sr by φh, θh, θd, φd and channel; negative below the horizon

    def save(self, path: str | PathLike[str]) -> None:
        """As a NumPy file that the Measured node loads. A render that is reading the old one never sees half of it."""
        path = Path(path)
        if path.suffix.lower() != ".npy":
            raise ValueError(f"cannot write {path}: a table's name ends in .npy")
        partial = path.with_name(f".{path.name}.partial")
        try:
            with partial.open("wb") as file:
                np.save(file, self.values)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


class Instrument:
    """What is measured. `shape` is the table's size at a detail of 1, and `cost` the work for each cell."""

    threads, cost = 1, 1
    shape: Shape

    def evaluate(self, l: Array, v: Array, cells: Array) -> Array:
        raise NotImplementedError

    def glints(self, v: Array, u: Array, first: int) -> tuple[Array, Array]:
        """The directions and weights of perfectly sharp reflections."""
        return v, np.zeros_like(v)


class OnPoint(Instrument):
    def __init__(self, source: BSDF | Harmonics) -> None:
        self.source = source
        isotropic, anisotropic = ((1, 90, 90, 90), (32, 40, 16, 24))
        if isinstance(source, Harmonics):  # it has no fine detail
            isotropic, anisotropic, self.cost = (1, 48, 32, 48), (24, 32, 20, 24), 8
        self.shape = isotropic if self._is_isotropic() else anisotropic

    def _is_isotropic(self) -> bool:
        turns, u = np.array([[0.0], [0.7], [1.9], [4.0]]), even_numbers(256)
        f = self.source.evaluate(*halfway.pair(turns, 0.7 * u[:, 0] ** 2, 0.8 * u[:, 1], np.pi * u[:, 2]))
        return bool(np.abs(f - f.mean(0)).sum() <= 0.02 * np.abs(f).sum())

    def evaluate(self, l: Array, v: Array, cells: Array) -> Array:
        return self.source.evaluate(l, v)

    def glints(self, v: Array, u: Array, first: int) -> tuple[Array, Array]:
        if isinstance(self.source, Harmonics):
            return super().glints(v, u, first)
        found = self.source.sample(v, u)
        return found.direction, found.weight * found.singular[:, None]


def left_out(scene: Scene) -> Iterator[str]:
    """Warnings for what a measurement of a patch does not follow."""
    for material in scene.materials:
        if material.has("volume") or uses(material, Walk):
            yield f"Material '{material.name}': volumes are left out of a patch, and subsurface scattering is matte"


class OnPatch(Instrument):
    shape = (24, 24, 12, 16)

    def __init__(self, scene: Scene, samples: int) -> None:
        if samples not in range(1, MOST_SAMPLES + 1):
            raise ValueError(f"the number of samples is from 1 to {MOST_SAMPLES}, not {samples}")
        self.cost, self.threads = samples, thread_count(scene.settings)
        table, viewpoint = MaterialTable(scene.materials), overhead_viewpoint()
        geometry = GeometryStore().build(scene.instances, table, viewpoint)
        low, high = np.asarray(geometry.bounds, float)
        size, rounding = high - low, 1e-5 * np.abs(geometry.bounds).max()
        if not size[:2].min() > 8 * rounding:
            raise ValueError("the patch covers no area: lay it in the XY plane, facing +Z")
        margin = np.array([rounding, rounding, -rounding - 1e-3 * size.max()])  # no ray slips through the seams
        self.tile = Block(patch.Tile, low=low + margin, high=high - margin)
        self._contexts: SimpleQueue[Block] = SimpleQueue()
        for _ in range(self.threads):
            context = table.context(geometry.block, viewpoint)
            context.link()
            self._contexts.put(context)
        self._observe, self._find_glints = compiled(patch.observe), compiled(patch.find_glints)

    def _run(self, function: Callable[..., None], *arguments: Any) -> None:
        context = self._contexts.get()
        try:
            function(context, self.tile, *arguments)
        finally:
            self._contexts.put(context)

    def evaluate(self, l: Array, v: Array, cells: Array) -> Array:
        values = np.zeros_like(l)
        self._run(self._observe, l, v, cells.astype(np.int32), len(l), self.cost, values)
        return values

    def glints(self, v: Array, u: Array, first: int) -> tuple[Array, Array]:
        l, weights = np.zeros_like(v), np.zeros_like(v)
        self._run(self._find_glints, v, first, len(v), l, weights)
        return l, weights


def measure(
    source: BSDF | Harmonics | Scene, detail: float = 1.0, samples: int = 128, progress: Progress = lambda share: None
) -> Table:
    """`detail` scales the number of cells along each axis. A patch gets `samples` paths for each cell."""
    if not 0.25 <= detail <= 2:
        raise ValueError(f"the detail is from 0.25 to 2, not {detail}")
    instrument = OnPatch(source, samples) if isinstance(source, Scene) else OnPoint(source)
    shape: Any = tuple(round(count * detail) if count > 1 else 1 for count in instrument.shape)
    table = np.full((prod(shape), 3), NO_DATA, np.float32)
    step = max(BATCH // instrument.cost, 1)

    def fill(first: int) -> None:
        cells = np.arange(first, min(first + step, len(table)))
        l, v = (w.astype(np.float32) for w in halfway.cells(shape, cells))
        above = np.minimum(l[:, 2], v[:, 2]) > HORIZON
        values = instrument.evaluate(l[above], v[above], cells[above])
        table[cells[above]] = np.clip(np.nan_to_num(values), 0, 1e12)

    pool = ThreadPoolExecutor(instrument.threads, "gonio-measure")
    try:
        for done, _ in enumerate((pool.map if instrument.threads > 1 else map)(fill, range(0, len(table), step))):
            progress(0.95 * done * step / len(table))
    finally:
        pool.shutdown(cancel_futures=True)
    for cells, values in _glints(instrument, shape):
        np.add.at(table, cells, values * (table[cells] >= 0))
        progress(0.95)
    return Table(table.reshape(*shape, 3))


def _glints(instrument: Instrument, shape: Shape) -> Iterator[tuple[Array, Array]]:
    """Spreads the light of each sharp reflection over the cell that it falls in, as a real detector's width does."""
    numbers = even_numbers(GLINTS)
    for first in range(0, GLINTS, BATCH):
        u = numbers[first : first + BATCH]
        v = direction(np.arcsin(np.sqrt(u[:, 0])), 2 * np.pi * u[:, 1]).astype(np.float32)
        l, weights = instrument.glints(v, np.random.default_rng(first).random(u.shape), first)
        found = (l[:, 2] > 0) & weights.any(-1)
        if not found.any():
            return
        l, v, weights = l[found], v[found], weights[found]
        # A flat mirror has no φh or φd of its own: a nudge far below a cell's size spreads it evenly over them.
        cells = halfway.cell_of(shape, l + np.random.default_rng(first).normal(0, 1e-5, l.shape), v)
        cosines = np.prod([w[:, 2] for w in halfway.cells(shape, cells)], 0)
        sizes = halfway.cell_sizes(shape, cells) * np.maximum(cosines, HORIZON)
        yield cells, weights * (np.pi / GLINTS / sizes)[:, None]
