"""The words that kernels are written in: markers, structs, pointers and storage types.

A kernel is an annotated Python function that numba compiles (see docs/architecture.md). In a
kernel `float` is 32 bits, `int` is 64 bits, and a `Struct` value is a reference to its memory.
Nothing here imports numba, so declaring kernels costs no start-up time.
"""

# mypy: disable-error-code="empty-body"

import linecache
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from hashlib import sha1
from typing import TYPE_CHECKING, Annotated, Any, Generic, Self, TypeVar

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])
Kernel = Callable[..., Any]


def _mark(function: F, *marks: str) -> F:
    vars(function)["kernel_marks"] = frozenset((*marks, *getattr(function, "kernel_marks", ())))
    return function


def kernel(function: F) -> F:
    """Marks a function as callable from other kernels and as compilable."""
    return _mark(function)


def inlined(function: F) -> F:
    """A kernel that is always expanded in its callers."""
    return _mark(function, "alwaysinline")


def outlined(function: F) -> F:
    """A kernel that is never expanded in its callers: for large or rarely taken code."""
    return _mark(function, "noinline")


def exact(function: F) -> F:
    """A kernel whose own products and sums are rounded one by one, never fused."""
    return _mark(function, "exact")


def is_kernel(value: object) -> bool:
    return hasattr(value, "kernel_marks")


def primitive(function: F) -> F:
    """Marks a signature whose body the compiler supplies."""

    @wraps(function)
    def only_in_kernels(*_: object) -> None:
        raise TypeError(f"{function.__name__}() works only inside a compiled kernel")

    vars(only_in_kernels)["primitive"] = function.__name__
    return only_in_kernels  # type: ignore[return-value]


def generate(source: str, /, **names: object) -> Kernel:
    """The kernel that `source` defines last. `names` are all that it can see: kernels, types and numbers."""
    filename = f"<kernel {sha1(source.encode()).hexdigest()[:10]}>"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    defined: dict[str, Kernel] = {}
    exec(compile(source, filename, "exec"), {"__name__": __name__, **names}, defined)
    function = kernel([*defined.values()][-1])
    vars(function)["generated_from"] = (source, names)
    return function


class Struct:
    """A record with C layout. Annotate its fields; a subclass appends fields and converts to its base."""


class Ptr(Generic[T]):
    """A raw pointer. `p[i]` reads or writes an item, `p + i` moves, and `if p:` tests for null."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...
        def __add__(self, count: int) -> Self: ...


# How a field or an item is stored. A plain `int` takes 32 signed bits and a `Struct` lies inline.
Ref = Annotated[T, "reference"]
Byte = Annotated[int, "u1"]
UInt16 = Annotated[int, "u2"]
UInt32 = Annotated[int, "u4"]
Int64 = Annotated[int, "i8"]
Double = Annotated[float, "f8"]


@dataclass(frozen=True)
class InlineArray:
    count: int


def array(count: int) -> Any:
    """The default of a `Ptr[T]` field that holds `count` items in the struct itself."""
    return InlineArray(count)


@primitive
def local(struct: type[T], /) -> T:
    """An uninitialised struct that lives until the calling kernel returns."""


@primitive
def local_array(item: type[T], count: int, /) -> Ptr[T]:
    """`count` (a constant) uninitialised items that live until the calling kernel returns."""


@primitive
def cast(to: type[T], source: object, /) -> T:
    """A pointer, struct, function or integer address, seen as another pointer, struct or function type."""


@primitive
def address(source: object, /) -> int:
    """The address of a pointer, struct or function."""


@primitive
def size_of(item: type[Any], /) -> int: ...


@primitive
def copy(target: T, source: T, /) -> None:
    """Copies one struct over another."""


@primitive
def clear(target: Struct, /) -> None:
    """Sets all of a struct's bytes to zero."""


@primitive
def prefetch(source: object, /) -> None: ...


@primitive
def atomic_add(counter: Ptr[int], amount: int, /) -> int:
    """Adds to a counter that threads share, and returns its old value."""
