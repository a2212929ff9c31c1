"""Reading and writing memory through raw pointers and structs."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from ..bounds import CHECKED
from ..layout import Storage, alignment, layout, numpy_type
from . import checks
from .kinds import (
    I8,
    I32,
    I64,
    INT,
    POINTER,
    AddressType,
    Annotation,
    PointerType,
    Resolved,
    StructType,
    plain,
    value_type,
)

FLOATS = {"f4": ir.FloatType(), "f8": ir.DoubleType()}
HELD_INLINE = ("struct", "array")


def size(item: Storage) -> int:
    return numpy_type(item).itemsize


def counted(builder: Any, pointer: Any, count: int) -> Any:
    return checks.counted(builder, pointer, count) if CHECKED else pointer


def bare(builder: Any, pointer: Any) -> Any:
    return checks.bare(builder, pointer) if CHECKED else pointer


def advance(context: Any, builder: Any, base: Any, count: Any, item: Storage, accesses: bool = True) -> Any:
    if CHECKED:
        return checks.step(context, builder, base, count, size(item), accesses)
    return builder.gep(base, [builder.mul(count, I64(size(item)))], inbounds=True)


def stored_type(item: Storage) -> Any:
    if item.kind == "scalar":
        return FLOATS.get(item.of) or ir.IntType(8 * size(item))
    if item.kind == "packed":
        return ir.VectorType(ir.FloatType(), 3)
    if item.kind == "bytes":
        return ir.VectorType(I8, item.of.width)
    return value_type(item).llvm


def load(context: Any, builder: Any, where: Any, item: Storage) -> Any:
    if item.kind in HELD_INLINE:
        return counted(builder, where, item.count) if item.kind == "array" else where
    value = builder.load(builder.bitcast(where, stored_type(item).as_pointer()), align=min(alignment(item), 4))
    if item.kind == "packed":
        return builder.shuffle_vector(value, value.type(None), ir.VectorType(I32, 4)([0, 1, 2, 3]))
    if item.kind == "bytes":
        return builder.zext(value, value_type(item).llvm)
    if item.kind != "scalar" or item.of in (*FLOATS, "i8"):
        return value
    if item.of == "?":
        return builder.icmp_unsigned("!=", value, I8(0))
    return (builder.sext if item.of == "i4" else builder.zext)(value, I64)


def store(builder: Any, where: Any, item: Storage, value: Any) -> None:
    kind = stored_type(item)
    if item.kind == "packed":
        value = builder.shuffle_vector(value, value, ir.VectorType(I32, 3)([0, 1, 2]))
    elif value.type != kind:
        value = (builder.zext if item.of == "?" else builder.trunc)(value, kind)
    builder.store(value, builder.bitcast(where, kind.as_pointer()), align=min(alignment(item), 4))


def get_field(name: str, struct: StructType) -> Resolved | None:
    if name not in layout(struct.target).fields:
        return None
    offset, item = layout(struct.target).fields[name]

    def emit(context: Any, builder: Any, base: Any) -> Any:
        return load(context, builder, builder.gep(base, [I64(offset)], inbounds=True), item)

    return value_type(item), [struct], emit


def set_field(name: str, struct: Any, given: Any) -> Resolved | None:
    offset, item = layout(struct.target).fields.get(name, (0, None)) if isinstance(struct, StructType) else (0, None)
    if item is None or item.kind in HELD_INLINE:
        return None

    def emit(context: Any, builder: Any, base: Any, value: Any) -> None:
        store(builder, builder.gep(base, [I64(offset)], inbounds=True), item, value)

    return types.none, [struct, value_type(item)], emit


def get_item(pointer: PointerType) -> Resolved:
    def emit(context: Any, builder: Any, base: Any, index: Any) -> Any:
        return load(context, builder, advance(context, builder, base, index, pointer.target), pointer.target)

    return value_type(pointer.target), [pointer, INT], emit


def set_item(pointer: Any, index: Any, given: Any) -> Resolved | None:
    if not isinstance(pointer, PointerType) or pointer.target.kind in HELD_INLINE:
        return None

    def emit(context: Any, builder: Any, base: Any, position: Any, value: Any) -> None:
        store(builder, advance(context, builder, base, position, pointer.target), pointer.target, value)

    return types.none, [pointer, INT, value_type(pointer.target)], emit


def allocate(builder: Any, item: Storage, count: int) -> Any:
    with builder.goto_entry_block():  # numba's `alloca_once` would also fill it with zeros
        memory = builder.alloca(ir.ArrayType(I8, size(item) * count))
    memory.align = max(alignment(item), 16)
    return builder.bitcast(memory, POINTER)


def local(struct: Annotation) -> Resolved:
    item = struct.details[0]
    return StructType(item.of), [struct], lambda context, builder, _: allocate(builder, item, 1)


def local_array(of: Annotation, count: Any) -> Resolved | None:
    item = of.details[0]
    if not isinstance(count, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, *_: Any) -> Any:
        return counted(builder, allocate(builder, item, count.literal_value), count.literal_value)

    return PointerType(item), [of, INT], emit


def cast(to: Annotation, source: Any) -> Resolved | None:
    kind = value_type(to.details[0])
    if not isinstance(kind, AddressType):
        return None
    if isinstance(source, AddressType):
        return kind, [to, source], lambda context, builder, _, value: bare(builder, value)
    return kind, [to, INT], lambda context, builder, _, value: builder.inttoptr(value, POINTER)


def address(source: Any) -> Resolved | None:
    if not isinstance(source, AddressType):
        return None
    return INT, [source], lambda context, builder, value: builder.ptrtoint(bare(builder, value), I64)


def size_of(of: Annotation) -> Resolved:
    return INT, [of], lambda *_: I64(size(of.details[0]))


def copy(target: StructType, source: Any) -> Resolved:
    def emit(context: Any, builder: Any, to: Any, origin: Any) -> None:
        cgutils.raw_memmove(builder, to, origin, I64(1), layout(target.target).size)

    return types.none, [target, target], emit


def clear(target: StructType) -> Resolved:
    return (
        types.none,
        [target],
        lambda context, builder, to: cgutils.memset(builder, to, I64(layout(target.target).size), 0),
    )


def prefetch(source: Any) -> Resolved:
    def emit(context: Any, builder: Any, where: Any) -> None:
        prototype = ir.FunctionType(ir.VoidType(), [POINTER, I32, I32, I32])
        builder.call(
            cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0"), [where, *map(I32, (0, 3, 1))]
        )

    return types.none, [plain(source)], emit


def atomic_add(counter: PointerType, amount: Any) -> Resolved:
    kind = stored_type(counter.target)

    def emit(context: Any, builder: Any, where: Any, value: Any) -> Any:
        old = builder.atomic_rmw(
            "add", builder.bitcast(bare(builder, where), kind.as_pointer()), builder.trunc(value, kind), "seq_cst"
        )
        return builder.sext(old, I64)

    return INT, [counter, INT], emit
