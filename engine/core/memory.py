"""Builds the memory that kernels read, keeps it alive, and calls kernels on it."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import bounds, native
from .aliases import Array
from .language import Kernel, Struct, is_kernel
from .layout import Storage, dtype, hints, layout, numpy_type, storage

CACHE_LINE = 64


def zeros(count: int, item: DTypeLike) -> Array:
    """Like `np.zeros`, but starting on a cache line."""
    item = np.dtype(item)
    raw = np.zeros(count * item.itemsize + CACHE_LINE, np.uint8)
    items: Array = np.ndarray((count,), item, raw, -raw.ctypes.data % CACHE_LINE)
    if bounds.CHECKED:
        bounds.enter(items, whole=True)
    return items


class Block:
    """`count` zeroed structs, and everything that they point to.

    A pointer or reference field takes a NumPy array, another `Block` or None; a function field takes
    a kernel, which starts compiling at once and is waited for only when the block is used.
    """

    def __init__(self, struct: type[Struct], count: int = 1, /, **fields: Any) -> None:
        self.struct = struct
        self.data = zeros(count, dtype(struct))
        self._kept: dict[int, object] = {}  # by the byte offset of the field that points to it
        self._linked = True
        if fields:
            self.set(0, **fields)

    def __len__(self) -> int:
        return len(self.data)

    @property
    def address(self) -> int:
        return int(self.data.ctypes.data)

    def __getitem__(self, field: str) -> Array:
        """One field of all the structs, as a writable view."""
        return self.data[field]

    def set(self, index: int = 0, /, **fields: Any) -> None:
        shape = layout(self.struct)
        for name, value in fields.items():
            offset, field = shape.fields[name]
            offset += range(len(self))[index] * shape.size
            if field.kind == "struct" and isinstance(value, Block):  # copied now: later changes to it are not seen
                self._kept.update({offset + inner: kept for inner, kept in value._kept.items()})
                self._linked &= value._linked
                value = value.data[0]
            elif field.is_address:
                self._kept[offset] = value
                if is_kernel(value):
                    native.request(value)
                self._linked &= not (is_kernel(value) or isinstance(value, Block))
                value = 0 if is_kernel(value) else checked_address(value, field, name)
            elif field.kind == "lanes" and np.ndim(value) and len(value) == 3:
                value = (*value, 0)
            self.data[name][index] = value

    def keep(self, *things: object) -> None:
        """Keeps alive things whose addresses were written in bulk. Blocks among them are linked along with this one."""
        for thing in things:
            self._kept[-id(thing)] = thing
            self._linked = False

    def copy(self, **fields: Any) -> "Block":
        """A copy that points to the same things, with some fields of its first struct changed."""
        twin = Block(self.struct, len(self))
        twin.data[:], twin._kept, twin._linked = self.data, dict(self._kept), self._linked
        twin.set(**fields)
        return twin

    def link(self) -> None:
        """Waits for the kernels that this block and those below it name, and writes in their addresses.

        Blocks are linked once: after giving a kernel to an inner block, `set` that block again.
        """
        if self._linked:
            return
        words = self.data.view(np.uint8)
        for offset, kept in [*self._kept.items()]:
            if isinstance(kept, Block):
                kept.link()
            elif is_kernel(kept):
                words[offset : offset + 8].view(np.uint64)[0] = native.address(kept)  # type: ignore[arg-type]
        self._linked = True


def checked_address(value: object, expected: Storage, name: str) -> int:
    """Checks that `value` is what a kernel expects behind a pointer, since the kernel cannot."""
    if value is None or isinstance(value, int | np.integer):
        return int(value or 0)
    item = expected.of if expected.kind == "pointer" else Storage("struct", expected.of)
    if isinstance(value, Block):
        if item.kind == "struct" and issubclass(value.struct, item.of):
            return value.address
    elif isinstance(value, np.ndarray) and value.flags.c_contiguous:
        wanted = numpy_type(item)
        whole_items = not wanted.shape or value.ndim == 1 or value.shape[-1:] == wanted.shape
        if value.dtype == wanted.base and whole_items:
            if bounds.CHECKED:
                bounds.enter(value)
            return int(value.ctypes.data)
    found = f"{value.dtype}{value.shape}" if isinstance(value, np.ndarray) else getattr(value, "struct", type(value))
    raise TypeError(f"{name} takes contiguous {getattr(item.of, '__name__', item.of)} items, not {found}")


def _c_type(item: Storage) -> Any:
    if item.kind == "scalar":
        return {"f4": ctypes.c_float, "f8": ctypes.c_double, "?": ctypes.c_bool}.get(item.of, ctypes.c_int64)
    if item.is_address or item.kind == "struct":
        return ctypes.c_void_p
    if item.kind == "void":
        return None
    raise TypeError("a kernel that Python calls takes and returns only numbers, pointers and structs")


@cache
def compiled(function: Kernel) -> Callable[..., Any]:
    """A kernel as a Python function of numbers, arrays, blocks and kernels. It runs without the GIL."""
    parameters = {name: storage(hint) for name, hint in hints(function).items()}
    result = parameters.pop("return")
    entry = ctypes.CFUNCTYPE(_c_type(result), *map(_c_type, parameters.values()))(native.address(function))

    def convert(name: str, value: Any) -> Any:
        if parameters[name].kind == "scalar":
            return value
        if isinstance(value, Block):
            value.link()
        return native.address(value) if is_kernel(value) else checked_address(value, parameters[name], name)

    def call(*arguments: Any) -> Any:
        answer = entry(*[convert(name, value) for name, value in zip(parameters, arguments, strict=True)])
        bounds.raise_violation()
        return answer

    return call
