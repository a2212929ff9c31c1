"""Opens a file of measured reflectance, whose format is told by its first bytes."""

import os
import stat
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from . import merl, rgl

LARGEST_FILE = 2**30
READERS: dict[bytes, Callable[[bytes], rgl.Acquisition | merl.Table]] = {
    rgl.MAGIC: rgl.read_rgl,
    merl.HEADER: merl.read_merl,
    merl.NUMPY_MAGIC: merl.read_numpy,
}


class MeasurementError(ValueError):
    def __init__(self, path: str, cause: str) -> None:
        super().__init__(f"cannot read {path}: {cause}")
        self.path, self.cause = path, cause


class Version(NamedTuple):
    """A file as it is now: the key under which its contents are cached."""

    path: str
    modified: int
    size: int


def version_of(path: str | os.PathLike[str]) -> Version:
    path = os.path.abspath(path)
    try:
        status = os.stat(path)
    except FileNotFoundError:
        raise MeasurementError(path, "there is no such file") from None
    except (OSError, ValueError) as error:
        raise MeasurementError(path, getattr(error, "strerror", None) or str(error)) from None
    if not stat.S_ISREG(status.st_mode):  # a pipe or a device might never end
        raise MeasurementError(path, "it is not a file")
    if status.st_size > LARGEST_FILE:
        raise MeasurementError(path, f"it is too large: {status.st_size:,} bytes, and the limit is 1 GiB")
    return Version(path, status.st_mtime_ns, status.st_size)


@lru_cache(1)
def read(version: Version) -> rgl.Acquisition | merl.Table:
    try:
        with open(version.path, "rb") as file:
            start = file.read(len(rgl.MAGIC))
            for magic, reader in READERS.items():
                if start.startswith(magic):
                    file.seek(0)
                    return reader(file.read(version.size))
    except (OSError, ValueError) as error:
        raise MeasurementError(version.path, getattr(error, "strerror", None) or str(error)) from None
    foreign = "it is not an RGL .bsdf, a MERL .binary or a .npy table"
    raise MeasurementError(version.path, foreign if start else "it is empty")


@lru_cache(1024)
def describe(version: Version) -> tuple[bool, str]:
    """Whether the file can be used, and a few words on what it holds or what is wrong with it."""
    try:
        found = read(version)
    except MeasurementError as error:
        return False, error.cause
    if isinstance(found, rgl.Acquisition):
        colors = "RGB" if found.wavelengths is None else f"{len(found.wavelengths)} wavelengths"
        return True, f"{'Isotropic' if found.is_isotropic else 'Anisotropic'}, {colors}"
    return True, f"{'Isotropic' if len(found) == 1 else 'Anisotropic'}, {found.size // 3:,} cells"
