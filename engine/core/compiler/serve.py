"""The loop of a compiler process: kernels in on standard input, object code out."""

import contextlib
import gc
import os
import pickle
import sys

from .. import cache, shipping
from .unit import compile_unit


def answer(name: str, packed: bytes) -> tuple[bytes | None, str | None]:
    """The object code or the kernel's mistake; neither if this process cannot see the same source."""
    try:
        function = shipping.unpack(packed)
        if cache.unit_name(function) != name:
            return None, None
    except Exception:
        return None, None
    try:
        return compile_unit(function, name), None
    except Exception as error:
        return None, f"cannot compile {function.__name__}: {type(error).__name__}: {error}"


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # whatever an imported file prints must not reach the pipe
    gc.freeze()
    gc.set_threshold(200_000)  # lowering allocates millions of small objects, and few of them die
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            replies.write(pickle.dumps(answer(*pickle.load(sys.stdin.buffer))))
    os._exit(0)
