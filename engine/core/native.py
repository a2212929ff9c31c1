"""Loads compiled kernels into this process and hands out their addresses."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from functools import cache

import llvmlite.binding as llvm

from . import bounds, target, workers
from . import cache as disk
from .language import Kernel

POLL_SECONDS = 0.05

_lock = threading.RLock()
_addresses: dict[str, int] = {}
_compiling: dict[str, Future[bytes]] = {}
_object_code: list[bytes] = []  # LLVM keeps reading the buffers that it was given
_thread = threading.local()
_name = cache(disk.unit_name)


@cache
def _engine() -> llvm.ExecutionEngine:
    machine = target.machine()
    if bounds.CHECKED:
        llvm.add_symbol(bounds.LEDGER_SYMBOL, bounds.ledger().ctypes.data)
    empty = llvm.parse_assembly("")
    empty.triple = machine.triple
    return llvm.create_mcjit_compiler(empty, machine)


def _load(name: str, code: bytes) -> None:
    with _lock:
        if name not in _addresses:
            _object_code.append(code)
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
            _engine().finalize_object()
            _addresses[name] = _engine().get_function_address(name)
        _compiling.pop(name, None)


def request(function: Kernel) -> Future[bytes] | None:
    """Loads a kernel from the cache, or starts compiling it in the background. Never waits."""
    name = _name(function)
    with _lock:
        if name not in _addresses and name not in _compiling:
            if code := disk.read(name):
                _load(name, code)
            else:
                _compiling[name] = workers.submit(function, name)
        return _compiling.get(name)


@contextlib.contextmanager
def while_compiling(poll: Callable[[int], None]) -> Iterator[None]:
    """Whenever this thread waits for the compiler, calls `poll(kernels left)`, which may raise to give up."""
    outer, _thread.poll = getattr(_thread, "poll", None), poll
    try:
        yield
    finally:
        _thread.poll = outer


def address(function: Kernel) -> int:
    """The address of a kernel's machine code, which stays valid for the life of the process."""
    name = _name(function)
    while future := request(function):
        try:
            _load(name, future.result(POLL_SECONDS))
        except TimeoutError:
            if poll := getattr(_thread, "poll", None):
                poll(workers.pending())
        except (CancelledError, workers.CompileError) as error:
            with _lock:
                if _compiling.get(name) is future:
                    del _compiling[name]
            if isinstance(error, workers.CompileError):
                raise
    return _addresses[name]
