"""A digest of everything that a kernel's machine code depends on, so that its cache cannot go stale.

It covers the bytecode, annotations and defaults of the kernel and of all that it calls, the
constants they read and the struct fields they name. Comments, line numbers and the package's name
are not in it.
"""

import dis
from enum import Enum
from functools import cache
from hashlib import sha1
from types import ModuleType
from typing import Any, TypeVar, get_args, get_origin

import numpy as np

from .lanes import Lanes
from .language import Kernel, Struct, is_kernel
from .layout import Storage, hints, layout


@cache
def _parts(function: Kernel) -> tuple[bytes, tuple[object, ...]]:
    """A kernel's own code, and the values that it refers to."""
    code = function.__code__
    used: list[object] = [*hints(function).values(), *(function.__defaults__ or ())]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for name in code.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, ModuleType):
            used.append(tuple(vars(value).get(attribute) for attribute in code.co_names))
        elif value is not None and _reads_global(function, name):
            used.append(value)
    constants = code.co_consts[1:] if function.__doc__ and code.co_consts[0] == function.__doc__ else code.co_consts
    marks = sorted(vars(function)["kernel_marks"])
    own = (code.co_name, code.co_names, code.co_varnames, constants, marks, [*hints(function)])
    return code.co_code + repr(own).encode(), tuple(used)


def _reads_global(function: Kernel, name: str) -> bool:
    """Tells a global from an attribute of the same name, without the cost of `dis.get_instructions`."""
    code, index, extended = function.__code__.co_code, function.__code__.co_names.index(name), 0
    for operation, low in zip(code[::2], code[1::2], strict=True):
        argument = extended | low
        if operation == dis.opmap["LOAD_GLOBAL"] and argument >> 1 == index:
            return True
        extended = argument << 8 if operation == dis.EXTENDED_ARG else 0
    return False


class _Walk:
    def __init__(self) -> None:
        self.digest = sha1()
        self.seen: dict[object, int] = {}
        self.names: set[str] = set()
        self.structs: list[type[Struct]] = []

    def add(self, *words: object) -> None:
        self.digest.update(repr(words).encode())

    def first_visit(self, value: object) -> bool:
        new = value not in self.seen
        self.add(self.seen.setdefault(value, len(self.seen)))
        return new

    def visit(self, value: Any) -> None:
        if is_kernel(value):
            if self.first_visit(value):
                own, used = _parts(value)
                self.digest.update(own)
                self.names.update(value.__code__.co_names)
                self.visit(used)
        elif isinstance(value, tuple | list):
            self.add(len(value))
            for item in value:
                self.visit(item)
        elif isinstance(value, Storage):
            self.visit((value.kind, value.count, value.of))
        elif get_origin(value) is not None:
            self.visit((get_origin(value), get_args(value)))
        elif isinstance(value, type) and issubclass(value, Struct):
            if self.first_visit(value):
                self.add(value.__name__, layout(value).size, layout(value).alignment)
                self.structs.append(value)
        elif isinstance(value, type) and issubclass(value, Enum):
            self.add([(name, member.value) for name, member in value.__members__.items()])
        elif isinstance(value, np.ndarray):
            self.add(value.dtype.str, value.shape)
            self.digest.update(value.tobytes())
        elif isinstance(value, type | TypeVar) or callable(value):
            self.add(getattr(value, "__name__", type(value).__name__))
        elif isinstance(value, float | int | str | Lanes | np.generic | None):
            self.add(value)

    def visit_named_fields(self) -> None:
        for struct in self.structs:  # grows as the fields lead to further structs
            for name, field in layout(struct).fields.items():
                if name in self.names:
                    self.visit((name, *field))


@cache
def fingerprint(function: Kernel) -> str:
    walk = _Walk()
    walk.visit(function)
    walk.visit_named_fields()
    return walk.digest.hexdigest()
