"""Tables over the half and difference angles: MERL's `.binary` (Matusik et al. 2003), and `.npy` of any size.

A table is float32 (φh, θh, θd, φd, 3) and holds f in 1/sr at the centres of its cells, or a negative number where
there is no data. φh spans 2π, θd π/2 and φd π evenly; θh spans π/2 with the square of its index.
"""

import re
import struct
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ..core.aliases import Array
from ..shading.model import LARGEST

Table = Array

SHAPE = (90, 90, 180)
HEADER = struct.pack("<3i", *SHAPE)
SCALES = np.array([1.0, 1.15, 1.66]) / 1500
NUMPY_MAGIC = b"\x93NUMPY"
NUMPY_HEADER = re.compile(
    rb"\{'descr': '(<f[48])', 'fortran_order': (False|True), 'shape': \(((?:\d{1,9}, ){4}3)\), \} *\n"
)


def read_merl(content: bytes) -> Table:
    _expect_size(content, len(HEADER) + 3 * 8 * prod(SHAPE))
    planes = np.frombuffer(content, "<f8", offset=len(HEADER)).reshape(3, 1, *SHAPE)
    return _checked(np.moveaxis(planes, 0, -1), SCALES)


def read_numpy(content: bytes) -> Table:
    """NumPy's own reader would evaluate the header, and allocate whatever that asks for."""
    if not (header := NUMPY_HEADER.match(content, 10)):
        raise ValueError("it is not a table of floats with the shape (φh, θh, θd, φd, 3)")
    item, shape = np.dtype(header[1].decode()), [*map(int, header[3].split(b","))]
    if 0 in shape:
        raise ValueError("its table is empty")
    _expect_size(content, header.end() + item.itemsize * prod(shape))
    values = np.frombuffer(content, item, offset=header.end())
    return _checked(values.reshape(shape, order="F" if header[2] == b"True" else "C"), 1.0)


def _expect_size(content: bytes, size: int) -> None:
    if len(content) != size:
        fault = "cut off" if len(content) < size else "too long"
        raise ValueError(f"it is {fault}: it has {len(content):,} bytes, and its header asks for {size:,}")


def _checked(values: Table, scales: ArrayLike) -> Table:
    if not (np.isfinite(values).all() and -(LARGEST**2) < values.min() <= values.max() < LARGEST**2):
        raise ValueError("it holds values that are not finite, or absurdly large")
    return np.ascontiguousarray(values * scales, np.float32)
