"""Made-up files in the formats of measured materials."""

import struct
from math import pi

import numpy as np

from gonio.engine.lab.directions import direction


def container(fields):
    """The bytes of an RGL tensor file."""
    offset = 18 + sum(13 + len(name) + 8 * array.ndim for name, array in fields.items())
    offset += -offset % 8
    header, body = b"tensor_file\0" + struct.pack("<BBI", 1, 0, len(fields)), b""
    for name, array in fields.items():
        kind = 1 if array.dtype == np.uint8 else 10
        header += struct.pack(f"<H{len(name)}sHBQ", len(name), name.encode(), array.ndim, kind, offset + len(body))
        header += struct.pack(f"<{array.ndim}Q", *array.shape)
        body += array.astype("u1" if kind == 1 else "<f4").tobytes()
        body += bytes(-len(body) % 8)
    return header.ljust(offset, b"\0") + body


def acquisition(span=0.0, wavelengths=None, seed=0):
    """The fields of an RGL file with random tables. φi runs from −π over `span`; none makes it isotropic."""
    random = np.random.default_rng(seed)
    phi_i = np.linspace(-pi, span - pi, 5) if span else np.zeros(1)
    slices = len(phi_i), 4
    fields = {
        "description": np.frombuffer(b"made up", np.uint8),
        "jacobian": np.ones(1, np.uint8),
        "phi_i": phi_i,
        "theta_i": np.array([0, 0.5, 1.2, pi / 2]),
        "ndf": random.uniform(0.5, 1, (6, 9)),
        "sigma": random.uniform(0.5, 1, (6 if span else 1, 9)) * np.ones((6, 1)),
        "vndf": random.uniform(0.3, 1, (*slices, 7, 10)) * np.linspace(0, 1, 10) ** 3,
        "luminance": random.uniform(0.3, 1, (*slices, 5, 5)),
    }
    if wavelengths is None:
        return fields | {"rgb": random.uniform(0.1, 0.9, (*slices, 3, 5, 5))}
    spectra = random.uniform(0.1, 0.9, (*slices, len(wavelengths), 5, 5))
    return fields | {"wavelengths": np.array(wavelengths, float), "spectra": spectra}


def tabulate(brdf, shape):
    """`brdf(l, v)` at the centres of a table's cells, and −1 below the horizon."""
    a, b, c, d = np.meshgrid(*[(np.arange(n) + 0.5) / n for n in shape], indexing="ij", sparse=True)
    phi_h, theta_h = 2 * pi * a, pi / 2 * b**2
    h, south, east = direction(theta_h, phi_h), direction(theta_h + pi / 2, phi_h), direction(pi / 2, phi_h + pi / 2)
    local = direction(pi / 2 * c, pi * d)
    aside, along = local[..., :1] * south + local[..., 1:2] * east, local[..., 2:] * h
    l, v = along + aside, along - aside
    return np.where(np.minimum(l, v)[..., 2:] > 0, brdf(l, v), -1).astype(np.float32)
