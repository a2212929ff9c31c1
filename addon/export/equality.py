"""Recognises a part of the scene that came out as it was, so that the session can keep what it built from it."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np

Part = TypeVar("Part")
SMALL_ARRAY = 1 << 16  # bytes; comparing copies is quicker up to here


def kept(old: Part | None, new: Part) -> Part:
    return old if old is not None and same(old, new) else new


def same(first: Any, second: Any) -> bool:
    """Compares dataclasses, containers and arrays by content. Node graphs are deep and share much: no recursion."""
    pairs, seen = [(first, second)], set()
    while pairs:
        a, b = pairs.pop()
        if a is b:
            continue
        if type(a) is not type(b):
            return False
        if isinstance(a, np.ndarray):
            if not _same_bits(a, b):
                return False
        elif isinstance(a, tuple | list):
            if len(a) != len(b):
                return False
            pairs += zip(a, b, strict=True)
        elif isinstance(a, dict):
            if a.keys() != b.keys():
                return False
            pairs += [(a[key], b[key]) for key in a]
        elif names := _field_names(a.__class__):
            if (id(a), id(b)) not in seen:
                seen.add((id(a), id(b)))
                pairs += [(getattr(a, name), getattr(b, name)) for name in names]
        elif a != b:
            return False
    return True


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()


def _same_bits(a: Any, b: Any) -> bool:
    if a.shape != b.shape or a.dtype != b.dtype:
        return False
    if a.nbytes <= SMALL_ARRAY or a.dtype.kind != "f":
        return a.tobytes() == b.tobytes() if a.nbytes <= SMALL_ARRAY else bool((a == b).all())
    return bool((a.view(f"u{a.itemsize}") == b.view(f"u{a.itemsize}")).all())
