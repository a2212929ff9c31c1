"""Draws into pixels, with antialiasing, and encodes them as PNG."""

import struct
import zlib
from math import ceil

import numpy as np

from ...core.aliases import Array
from . import font
from .marks import PAPER, Drawing, Lines, Pen, Picture, Text, channels

PIECE = 2.0  # pixels: lines are cut this short, so that each piece touches only a small square


def rasterize(drawing: Drawing, scale: float = 1.0) -> Array:
    """(height, width, 3) sRGB in 0..1, top row first, at `scale` pixels to a point."""
    canvas = np.empty((round(drawing.height * scale), round(drawing.width * scale), 3), np.float32)
    canvas[:] = channels(PAPER)
    for mark in drawing.marks:
        if isinstance(mark, Picture):
            _paste(canvas, mark, scale)
        else:
            _stroke(canvas, _outline(mark) if isinstance(mark, Text) else mark, scale)
    return canvas


def png(pixels: Array) -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    height, width = pixels.shape[:2]
    rows = np.pad(np.rint(np.clip(pixels, 0, 1) * 255).astype(np.uint8).reshape(height, -1), ((0, 0), (1, 0)))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows.tobytes(), 9)) + chunk(b"IEND", b"")


def _outline(text: Text) -> Lines:
    turn = np.array([[0, -1], [-1, 0]] if text.upward else [[1, 0], [0, -1]])
    start = text.anchor * font.width(text.words, text.size), 0
    paths = [(path - start) @ turn + (text.x, text.y) for path in font.strokes(text.words, text.size)]
    return Lines(paths, Pen(text.color, text.size / 11))


def _pieces(paths: list[Array], scale: float) -> tuple[Array, Array]:
    """The start of each short piece, and the step to its end."""
    starts = np.concatenate([path[:-1] for path in paths]) * scale
    steps = np.concatenate([path[1:] for path in paths]) * scale - starts
    counts = np.maximum(np.ceil(np.hypot(*steps.T) / PIECE), 1).astype(int)
    numbers = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    steps = np.repeat(steps / counts[:, None], counts, 0)
    return np.repeat(starts, counts, 0) + numbers[:, None] * steps, steps


def _dashed(path: Array, dash: float, gap: float) -> list[Array]:
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    places = np.arange(0, along[-1], dash + gap)[:, None] + np.linspace(0, dash, 4)
    return [*np.stack([np.interp(places, along, axis) for axis in path.T], -1)]


def _stroke(canvas: Array, lines: Lines, scale: float) -> None:
    """A pixel is covered by how far its centre lies inside the nearest piece."""
    pen, (height, width) = lines.pen, canvas.shape[:2]
    paths = [dash for path in lines.paths for dash in _dashed(path, *pen.dashes)] if pen.dashes else lines.paths
    if not paths:
        return
    starts, steps = (part.astype(np.float32)[:, :, None, None] for part in _pieces(paths, scale))
    reach = pen.width * scale / 2 + 0.5
    square = np.arange(ceil(PIECE + 2 * reach) + 1, dtype=np.float32)
    corners = np.floor(np.minimum(starts, starts + steps) - reach)
    x, y = np.broadcast_arrays(corners[:, 0] + square, corners[:, 1] + square[:, None])
    dx, dy, sx, sy = x + 0.5 - starts[:, 0], y + 0.5 - starts[:, 1], steps[:, 0], steps[:, 1]
    along = np.clip((dx * sx + dy * sy) / (sx * sx + sy * sy + 1e-12), 0, 1)
    cover = np.minimum(reach - np.hypot(dx - along * sx, dy - along * sy), min(pen.width * scale, 1))
    kept = (cover > 0) & (x >= 0) & (x < width) & (y >= 0) & (y < height)
    places, cover = y[kept].astype(int) * width + x[kept].astype(int), cover[kept]
    touched, which = np.unique(places, return_inverse=True)
    strongest = np.zeros(len(touched), np.float32)
    np.maximum.at(strongest, which, cover)
    flat = canvas.reshape(-1, 3)
    flat[touched] += strongest[:, None] * (channels(pen.color) - flat[touched])


def _paste(canvas: Array, picture: Picture, scale: float) -> None:
    pixels, box = picture.pixels, []
    for axis, (start, length) in enumerate(((picture.y, picture.height), (picture.x, picture.width))):
        first, last, count = round(start * scale), round((start + length) * scale), pixels.shape[axis]
        places = np.clip((np.arange(last - first) + 0.5) * count / (last - first) - 0.5, 0, count - 1)
        share = np.expand_dims(places % 1, (1 - axis, 2))
        below = places.astype(int)
        pixels = pixels.take(below, axis) * (1 - share) + pixels.take(below + 1, axis, mode="clip") * share
        box.append(slice(first, last))
    canvas[tuple(box)] = pixels
