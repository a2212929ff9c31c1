"""The `.bsdf` files of the RGL material database (Dupuy and Jakob 2018): a container of named arrays."""

import struct
from dataclasses import dataclass
from math import pi, prod
from typing import Any

import numpy as np

from ..core.aliases import Array

MAGIC = b"tensor_file\0"
TYPES = dict(enumerate(("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"), 1))
MOST_FIELDS, MOST_AXES = 256, 8
LARGEST_VALUE = 1e18


@dataclass(frozen=True, eq=False)
class Acquisition:
    """The last two axes of each table are φ and θ of the half vector, or what `vndf` warps them to."""

    phi_i: Array
    theta_i: Array
    ndf: Array
    sigma: Array  # the facets' projected area
    vndf: Array  # (φi, θi, y, x)
    luminance: Array  # (φi, θi, y, x)
    values: Array  # (φi, θi, channel, y, x)
    wavelengths: Array | None  # of the channels; None for linear sRGB
    has_jacobian: bool  # whether the values are divided by ndf / 4σ

    @property
    def is_isotropic(self) -> bool:
        return len(self.phi_i) <= 2

    @property
    def symmetry(self) -> int:
        """How many times the measured range of φi goes into the full circle."""
        return 1 if self.is_isotropic else round(2 * pi / float(self.phi_i[-1] - self.phi_i[0]))


def read_rgl(content: bytes) -> Acquisition:
    fields = _fields(content)
    phi_i, theta_i = _axis(fields, "phi_i"), _axis(fields, "theta_i")
    wavelengths = _axis(fields, "wavelengths") if "spectra" in fields else None
    slices = len(phi_i), len(theta_i)
    name, channels = ("rgb", 3) if wavelengths is None else ("spectra", len(wavelengths))
    acquisition = Acquisition(
        phi_i,
        theta_i,
        _grids(fields, "ndf"),
        _grids(fields, "sigma"),
        _grids(fields, "vndf", *slices),
        _grids(fields, "luminance", *slices),
        _grids(fields, name, *slices, channels),
        wavelengths,
        bool(fields["jacobian"].any()) if "jacobian" in fields else True,
    )
    if acquisition.symmetry not in (1, 2, 4):
        raise ValueError("its phi_i spans neither the whole circle nor a half or a quarter of it")
    return acquisition


def _fields(content: bytes) -> dict[str, Array]:
    position = len(MAGIC)

    def take(form: str) -> tuple[Any, ...]:
        nonlocal position
        start, position = position, position + struct.calcsize(form)
        if position > len(content):
            raise ValueError("it is cut off within its header")
        return struct.unpack_from(form, content, start)

    major, minor, count = take("<BBI")
    if (major, minor) != (1, 0):
        raise ValueError(f"its format has the version {major}.{minor}, and only 1.0 is known")
    if count > MOST_FIELDS:
        raise ValueError(f"its header is damaged: it lists {count:,} fields")
    fields = {}
    for _ in range(count):
        name = take(f"<{take('<H')[0]}s")[0][:40].decode("ascii", "replace")
        rank, kind, offset = take("<HBQ")
        if rank > MOST_AXES or kind not in TYPES:
            raise ValueError(f"its header is damaged at the field {name!r}")
        shape, item = take(f"<{rank}Q"), np.dtype("<" + TYPES[kind])
        if offset + prod(shape) * item.itemsize > len(content):
            raise ValueError(f"it is cut off: the field {name!r} reaches past its end")
        if prod(shape):
            fields[name] = np.frombuffer(content, item, prod(shape), offset).reshape(shape)
    return fields


def _floats(fields: dict[str, Array], name: str) -> Array:
    if name not in fields or fields[name].dtype.kind != "f":
        raise ValueError(f"it has no field {name!r} of floats")
    if not (np.isfinite(fields[name]).all() and float(abs(fields[name]).max()) < LARGEST_VALUE):
        raise ValueError(f"its field {name!r} holds values that are not finite, or absurdly large")
    return fields[name].astype(np.float32)


def _axis(fields: dict[str, Array], name: str) -> Array:
    axis = _floats(fields, name)
    if axis.ndim != 1 or not (np.diff(axis) > 1e-6).all():
        raise ValueError(f"its field {name!r} is not a rising list")
    return axis


def _grids(fields: dict[str, Array], name: str, *leading: int) -> Array:
    grids = _floats(fields, name)
    if grids.ndim != len(leading) + 2 or grids.shape[:-2] != leading or min(grids.shape[-2:]) < 2:
        wanted = " x ".join([*map(str, leading), "2 or more", "2 or more"])
        raise ValueError(f"its field {name!r} has the shape {grids.shape}, not {wanted}")
    return grids
