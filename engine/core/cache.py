"""Compiled units on disk. Several processes may fill one cache at once, and a damaged entry is ignored."""

import contextlib
import importlib.util
import os
import sys
import tempfile
from functools import cache
from hashlib import sha1
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from . import bounds
from .fingerprint import fingerprint
from .language import Kernel
from .target import processor

CHECKSUM_BYTES = 20


def folder() -> Path:
    if chosen := os.environ.get("GONIO_CACHE_DIR"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or tempfile.gettempdir(), "gonio", "cache")
    if sys.platform == "darwin":
        return Path(os.path.expanduser("~/Library/Caches/gonio"))
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "gonio")


@cache
def _toolchain() -> bytes:
    """All that shapes machine code other than the kernel itself."""
    here = Path(__file__).parent
    sources = [here / name for name in ("lanes.py", "layout.py", "target.py")] + sorted(here.glob("compiler/*.py"))
    if bounds.CHECKED:
        sources.append(here / "bounds.py")
    else:
        sources.remove(here / "compiler/checks.py")
    numba = importlib.util.find_spec("numba")  # its version, without the time that importing it takes
    if numba and numba.origin:
        sources += Path(numba.origin).parent.glob("_version.py")
    versions = (sys.version_info[:2], llvmlite.__version__, llvm.get_process_triple(), processor())
    return sha1(repr(versions).encode() + b"".join(path.read_bytes() for path in sources)).digest()


def unit_name(function: Kernel) -> str:
    """The name of a kernel's cache entry and of its exported symbol."""
    return f"{function.__name__}_{sha1(_toolchain() + fingerprint(function).encode()).hexdigest()[:24]}"


def read(name: str) -> bytes | None:
    try:
        stored = (folder() / f"{name}.unit").read_bytes()
    except OSError:
        return None
    code = stored[CHECKSUM_BYTES:]
    return code if sha1(name.encode() + code).digest() == stored[:CHECKSUM_BYTES] else None


def write(name: str, code: bytes) -> None:
    """Where the cache cannot be written, the unit is simply compiled again next time."""
    partial = folder() / f"{name}.{os.urandom(6).hex()}.partial"
    try:
        folder().mkdir(parents=True, exist_ok=True)
        partial.write_bytes(sha1(name.encode() + code).digest() + code)
        partial.replace(folder() / f"{name}.unit")
    except OSError:
        with contextlib.suppress(OSError):
            partial.unlink()
