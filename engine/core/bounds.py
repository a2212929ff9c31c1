"""The debugging mode GONIO_CHECK_BOUNDS=1, in which kernels check every `p[i]` and `p + i`.

A pointer into an inline array, a `local_array` or a constant table carries the number of items left
in its unused high bits. Any other is looked up in a ledger of the arrays that kernels were handed,
after Jones and Kelly 1997, "Backwards-compatible bounds checking for arrays and pointers in C programs".
"""

import ctypes
import os
import threading
import weakref
from functools import cache

import numpy as np

from .aliases import Array
from .language import Byte, Int64, Ptr, Struct, address, array, atomic_add, cast, inlined, outlined, size_of
from .layout import dtype

CHECKED = os.environ.get("GONIO_CHECK_BOUNDS", "0") not in ("", "0")
LEDGER_SYMBOL = "gonio_bounds_ledger"
ADDRESS_BITS = 48
ADDRESS_MASK = (1 << ADDRESS_BITS) - 1
MOST_COUNTED = (1 << 14) - 1  # the high bits hold one more than the items left, or 0
MOVED = 1 << 62  # a counted pointer is no longer at its first item
NULL_PAGE = 4096
MOST_REGIONS = 1 << 16
SCRATCH_BYTES = 1 << 20


class Region(Struct):
    start: Int64
    end: Int64


class Ledger(Struct):
    version: Ptr[int] = array(1)  # odd while Python rewrites the regions
    count: int
    kernel_name: Int64  # of the first violation, as the address of a C string
    index: Int64
    items_left: Int64
    regions: Ptr[Region] = array(MOST_REGIONS)  # sorted
    scratch: Ptr[Byte] = array(SCRATCH_BYTES)  # takes the reads and writes that are out of bounds


# These kernels are called by the checks, so they cannot index pointers themselves.


@inlined
def _region(ledger: Ledger, number: int) -> Region:
    return cast(Region, address(ledger.regions) + number * size_of(Region))


@inlined
def _violation(ledger: Ledger, kernel_name: int, index: int, items_left: int) -> int:
    if ledger.kernel_name == 0:
        ledger.index, ledger.items_left = index, items_left
        ledger.kernel_name = kernel_name
    return address(ledger.scratch)


@outlined
def step(ledger: Ledger, kernel_name: int, pointer: int, index: int, size: int, accesses: bool) -> int:
    """`pointer` moved by `index` items. It may come to rest just past the end unless it `accesses` the item."""
    base, reach = pointer & ADDRESS_MASK, index + int(accesses)
    moved = base + index * size
    left = (pointer >> ADDRESS_BITS & MOST_COUNTED) - 1
    if left >= 0:
        if reach > left or (index < 0 and pointer & MOVED == 0):
            return _violation(ledger, kernel_name, index, left)
        if accesses or left - index >= MOST_COUNTED:
            return moved
        return moved | (left - index + 1) << ADDRESS_BITS | (MOVED if index else pointer & MOVED)
    if base < NULL_PAGE:
        return _violation(ledger, kernel_name, index, 0) if accesses else moved

    version = atomic_add(ledger.version, 0)
    low, high = 0, ledger.count
    while high - low > 1:
        middle = (low + high) >> 1
        if _region(ledger, middle).start <= base:
            low = middle
        else:
            high = middle
    start, end = _region(ledger, low).start, _region(ledger, low).end
    overruns = start <= base <= end and (moved < start or base + reach * size > end)
    if overruns and version & 1 == 0 and atomic_add(ledger.version, 0) == version:
        return _violation(ledger, kernel_name, index, (end - base) // size)
    return moved


_regions: dict[int, tuple[int, int]] = {}  # by the id of the array that owns the memory
_changes: list[None] = []
_lock = threading.RLock()


@cache
def ledger() -> Array:
    return np.zeros(1, dtype(Ledger))


def _publish() -> None:
    with _lock:
        _changes.append(None)
        if len(_changes) > 1:  # the garbage collector interrupted the loop below, which will go round again
            return
        ledger()["version"] += 1
        while _changes:
            regions = np.array(sorted(_regions.copy().values())[:MOST_REGIONS], np.int64).reshape(-1, 2)
            ledger()["regions"][0].view(np.int64)[: regions.size] = regions.ravel()
            ledger()["count"] = len(regions)
            _changes.pop()
        ledger()["version"] += 1


def _forget(key: int) -> None:
    del _regions[key]
    _publish()


def enter(items: Array, whole: bool = False) -> None:
    """Enters the allocation that `items` lies in, for as long as it lives; with `whole`, the rest is padding."""
    owner = items
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    if id(owner) not in _regions:
        extent = items if whole else owner
        _regions[id(owner)] = extent.ctypes.data, extent.ctypes.data + extent.nbytes
        weakref.finalize(owner, _forget, id(owner)).atexit = False
        _publish()


def raise_violation() -> None:
    """After one, no result can be trusted: every later call in the process raises it too."""
    if CHECKED and (name := int(ledger()["kernel_name"][0])):
        index, left = ledger()["index"][0], ledger()["items_left"][0]
        raise IndexError(f"kernel {ctypes.string_at(name).decode()} used index {index} of {left} items")
