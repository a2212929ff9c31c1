"""The instructions of the bounds-checking mode (see `bounds.py`). With it off, none of this is called."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from .. import bounds
from .functions import instance
from .kinds import I1, I8, I64, POINTER


def counted(builder: Any, pointer: Any, count: int) -> Any:
    """A pointer that knows that it has `count` items."""
    if count >= bounds.MOST_COUNTED:
        return pointer
    tag = I64(count + 1 << bounds.ADDRESS_BITS)
    return builder.inttoptr(builder.or_(builder.ptrtoint(pointer, I64), tag), POINTER)


def bare(builder: Any, pointer: Any) -> Any:
    return builder.inttoptr(builder.and_(builder.ptrtoint(pointer, I64), I64(bounds.ADDRESS_MASK)), POINTER)


def step(context: Any, builder: Any, base: Any, index: Any, size: int, accesses: bool) -> Any:
    module, name = builder.module, builder.function.name.partition(".")[0]
    ledger = module.globals.get(bounds.LEDGER_SYMBOL) or ir.GlobalVariable(module, I8, bounds.LEDGER_SYMBOL)
    text = module.globals.get("kernel_name") or cgutils.global_constant(
        module, "kernel_name", cgutils.make_bytearray(name.encode() + b"\0"), linkage="private"
    )
    numbers = builder.ptrtoint(text, I64), builder.ptrtoint(base, I64), index, I64(size), I1(accesses)
    return builder.inttoptr(instance(bounds.step).emit_call(context, builder, ledger, *numbers), POINTER)
