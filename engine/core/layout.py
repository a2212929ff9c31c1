"""How annotated types lie in memory, for both the compiler and NumPy."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from .lanes import Lanes
from .language import InlineArray, Ptr, Struct

SCALARS = {float: "f4", int: "i4", bool: "?"}


@dataclass(frozen=True)
class Storage:
    """`kind` says what `of` holds:

    scalar: a NumPy type code. lanes, packed, bytes: a `Lanes` class. struct, reference: a `Struct`
    class. pointer, array: the item's `Storage`. function: the arguments' and then the result's.
    """

    kind: str
    of: Any = None
    count: int = 0

    @property
    def is_address(self) -> bool:
        return self.kind in ("pointer", "reference", "function")


VOID = Storage("void")


def storage(annotation: Any) -> Storage:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is None or annotation is type(None):
        return VOID
    if origin is Annotated:
        base, tag = arguments[:2]
        return Storage("scalar", tag) if base in SCALARS else Storage(tag, base)
    if origin is Ptr:
        return Storage("pointer", storage(arguments[0]))
    if origin is Callable:
        return Storage("function", tuple(map(storage, (*arguments[0], arguments[1]))))
    if origin is tuple:
        return Storage("tuple", tuple(map(storage, arguments)))
    if isinstance(annotation, type):
        if annotation in SCALARS or issubclass(annotation, IntEnum):
            return Storage("scalar", SCALARS.get(annotation, "i4"))
        if issubclass(annotation, Lanes):
            return Storage("lanes", annotation)
        if issubclass(annotation, Struct):
            return Storage("struct", annotation)
    raise TypeError(f"a kernel cannot hold a {annotation!r}")


T = TypeVar("T")


def _by_class(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """`cache`, whose own annotations refuse a class as the key."""
    return cache(function)


@_by_class
def hints(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner, include_extras=True)


@dataclass(frozen=True)
class Layout:
    fields: dict[str, tuple[int, Storage]]  # name -> offset and storage
    size: int
    alignment: int


@_by_class
def layout(struct: type[Struct]) -> Layout:
    base = struct.__bases__[0]
    inherited = Layout({}, 0, 4) if base is Struct else layout(base)
    fields, end, widest = dict(inherited.fields), inherited.size, inherited.alignment
    for name, annotation in hints(struct).items():
        if name in fields:
            continue
        field = storage(annotation)
        if isinstance(default := getattr(struct, name, None), InlineArray):
            field = Storage("array", field.of, default.count)
        offset = round_up(end, alignment(field))
        fields[name] = (offset, field)
        end, widest = offset + numpy_type(field).itemsize, max(widest, alignment(field))
    return Layout(fields, round_up(end, widest), widest)


def round_up(size: int, step: int) -> int:
    return -(-size // step) * step


def alignment(item: Storage) -> int:
    if item.kind == "struct":
        return layout(item.of).alignment
    if item.kind == "array":
        return alignment(item.of)
    return numpy_type(item).itemsize if item.kind == "lanes" else numpy_type(item).base.itemsize


@cache
def numpy_type(item: Storage) -> np.dtype[Any]:
    match item.kind:
        case "scalar":
            return np.dtype(item.of)
        case "lanes":
            return np.dtype((item.of.element, (item.of.width,)))
        case "packed":
            return np.dtype(("f4", (3,)))
        case "bytes":
            return np.dtype(("u1", (item.of.width,)))
        case "array":
            inner = numpy_type(item.of)
            return np.dtype((inner.base, (item.count, *inner.shape)))
        case "struct":
            shape = layout(item.of)
            offsets = [offset for offset, _ in shape.fields.values()]
            formats = [numpy_type(field) for _, field in shape.fields.values()]
            return np.dtype({"names": [*shape.fields], "formats": formats, "offsets": offsets, "itemsize": shape.size})
    return np.dtype("u8")


def dtype(struct: type[Struct]) -> np.dtype[Any]:
    return numpy_type(Storage("struct", struct))
