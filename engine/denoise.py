"""Denoising with the Open Image Denoise library that Blender ships."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from ctypes import c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .core.aliases import Array

CPU_DEVICE, FLOAT3 = 1, 3
SHORTEST_SIDE = 8  # in a thinner image the network sees mostly its own black padding, and darkens it
QUALITIES = {"fast": 4, "balanced": 5, "high": 6}
Monitor = ctypes.CFUNCTYPE(c_bool, c_void_p, c_double)

SIGNATURES: dict[str, tuple[Any, ...]] = {
    "oidnNewDevice": (c_void_p, c_int),
    "oidnSetDeviceInt": (None, c_void_p, c_char_p, c_int),
    "oidnSetDeviceBool": (None, c_void_p, c_char_p, c_bool),
    "oidnCommitDevice": (None, c_void_p),
    "oidnGetDeviceError": (c_int, c_void_p, ctypes.POINTER(c_char_p)),
    "oidnReleaseDevice": (None, c_void_p),
    "oidnNewFilter": (c_void_p, c_void_p, c_char_p),
    "oidnSetSharedFilterImage": (None, c_void_p, c_char_p, c_void_p, c_int, *[c_size_t] * 5),
    "oidnSetFilterBool": (None, c_void_p, c_char_p, c_bool),
    "oidnSetFilterInt": (None, c_void_p, c_char_p, c_int),
    "oidnSetFilterProgressMonitorFunction": (None, c_void_p, Monitor, c_void_p),
    "oidnCommitFilter": (None, c_void_p),
    "oidnExecuteFilter": (None, c_void_p),
    "oidnReleaseFilter": (None, c_void_p),
}


class Unavailable(Exception):
    """The image cannot be denoised here; the message says why."""


def _candidates() -> Iterator[str]:
    """By bare name, the loader finds the copy that Blender has loaded; the paths are those of official builds."""
    yield from ("libOpenImageDenoise.so.2", "OpenImageDenoise.dll", "libOpenImageDenoise.2.dylib")
    module = getattr(sys.modules.get("bpy"), "__file__", None) or sys.executable
    for folder in {*Path(module).resolve().parents[:5], *Path(sys.executable).resolve().parents[:5]}:
        for pattern in ("lib/libOpenImageDenoise.*", "blender.shared/OpenImageDenoise.dll", "OpenImageDenoise.dll"):
            yield from map(str, folder.glob(pattern))


@cache
def _library() -> ctypes.CDLL | None:
    for name in _candidates():
        try:
            library = ctypes.CDLL(name)
            for function, (result, *arguments) in SIGNATURES.items():
                getattr(library, function).restype, getattr(library, function).argtypes = result, arguments
        except (OSError, AttributeError):
            continue
        return library
    return None


def denoise(
    color: Array,
    albedo: Array,
    normal: Array,
    quality: str = "high",
    threads: int = 0,
    cancelled: Callable[[], bool] = lambda: False,
) -> Array:
    """`color` with its first three channels denoised; unchanged if cancelled, or if it is too thin."""
    oidn = _library()
    if oidn is None:
        raise Unavailable("this Blender was built without OpenImageDenoise")
    if min(color.shape[:2]) < SHORTEST_SIDE:
        return color
    images = {b"color": color, b"albedo": np.clip(albedo, 0, 1), b"normal": np.clip(normal, -1, 1)}
    images = {name: np.ascontiguousarray(image, np.float32) for name, image in images.items()}
    images[b"output"] = images[b"color"].copy()
    monitor = Monitor(lambda *_: not cancelled())
    device = oidn.oidnNewDevice(CPU_DEVICE)
    if not device:
        raise Unavailable("OpenImageDenoise does not support this processor")
    oidn.oidnSetDeviceBool(device, b"setAffinity", False)
    oidn.oidnSetDeviceInt(device, b"numThreads", threads)
    oidn.oidnCommitDevice(device)
    handle = oidn.oidnNewFilter(device, b"RT")
    try:
        if handle:
            for name, image in images.items():
                height, width, _ = image.shape
                place = image.ctypes.data
                oidn.oidnSetSharedFilterImage(handle, name, place, FLOAT3, width, height, 0, image.shape[2] * 4, 0)
            oidn.oidnSetFilterBool(handle, b"hdr", True)
            oidn.oidnSetFilterInt(handle, b"quality", QUALITIES[quality])
            oidn.oidnSetFilterProgressMonitorFunction(handle, monitor, None)
            oidn.oidnCommitFilter(handle)
            oidn.oidnExecuteFilter(handle)
        message = c_char_p()
        if oidn.oidnGetDeviceError(device, ctypes.byref(message)):
            if cancelled():
                return color
            raise Unavailable(f"OpenImageDenoise failed: {(message.value or b'').decode(errors='replace')}")
    finally:
        if handle:
            oidn.oidnReleaseFilter(handle)
        oidn.oidnReleaseDevice(device)
    return images[b"output"]
