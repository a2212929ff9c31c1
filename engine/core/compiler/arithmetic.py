"""Operators and mathematical functions, on numbers and on lanes alike."""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from .kinds import (
    BOOL,
    DOUBLE,
    FLOAT,
    I32,
    I64,
    INT,
    NUMBERS,
    AddressType,
    Emit,
    LaneType,
    MaskType,
    PointerType,
    Resolved,
    common,
    plain,
)
from .pointers import advance

FLOAT_OPERATIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
BIT_OPERATIONS = {"&": "and_", "|": "or_", "^": "xor"}
INT_OPERATIONS = {"+": "add", "-": "sub", "*": "mul", **BIT_OPERATIONS}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
INSTRUCTIONS = ("sqrt", "floor", "ceil", "trunc", "rint", "fabs", "copysign")  # the rest come from the C library
LONGEST_PRODUCT = 16  # x ** n is multiplied out up to here


def is_real(kind: Any) -> bool:
    return kind in (FLOAT, DOUBLE) or (isinstance(kind, LaneType) and kind.is_float)


def as_real(kind: Any) -> Any:
    return FLOAT if kind in (BOOL, INT) else kind


def splat(builder: Any, value: Any, vector: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    value = builder.trunc(value, I32) if value.type == I64 else value
    first = builder.insert_element(vector(ir.Undefined), value, I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(I32, vector.count)(None))


def combined(kind: Any, given: tuple[Any, ...], result: Any, emit: Emit) -> Resolved:
    """Brings all arguments to `kind`, repeating numbers across lanes, before `emit(builder, *values)`."""
    if not isinstance(kind, LaneType):
        return result, [kind] * len(given), lambda context, builder, *values: emit(builder, *values)
    parameters = [kind.scalar if plain(argument) in NUMBERS else kind for argument in given]
    return (
        result,
        parameters,
        lambda context, builder, *values: emit(builder, *[splat(builder, v, kind.llvm) for v in values]),
    )


def intrinsic(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    suffix = f"v{kind.count}{kind.element.intrinsic_name}" if isinstance(kind, ir.VectorType) else kind.intrinsic_name
    prototype = ir.FunctionType(kind, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, f"llvm.{name}.{suffix}"), values)


def library_call(builder: Any, name: str, kind: Any, *values: Any) -> Any:
    if isinstance(kind, LaneType):
        result = kind.llvm(None)
        for lane in map(I32, range(kind.lanes.used)):
            each = library_call(builder, name, FLOAT, *[builder.extract_element(value, lane) for value in values])
            result = builder.insert_element(result, each, lane)
        return result
    prototype = ir.FunctionType(values[0].type, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, prototype, name + "f" * (kind == FLOAT))
    # "nobuiltin" keeps LLVM from swapping in a function that one platform's C library lacks.
    set.update(function.attributes, ("nounwind", "readnone", "willreturn", "nobuiltin"))
    return builder.call(function, values)


def function(name: str, *given: Any) -> Resolved | None:
    kind = as_real(common(*given))
    if not is_real(kind) or len(given) != 1 + (name in ("atan2", "fmod", "copysign", "pow")):
        return None
    if name in INSTRUCTIONS:
        return combined(kind, given, kind, lambda builder, *values: intrinsic(builder, name, *values))
    return combined(kind, given, kind, lambda builder, *values: library_call(builder, name, kind, *values))


def compare(builder: Any, symbol: str, kind: Any, a: Any, b: Any) -> Any:
    if is_real(kind):
        return (builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered)(symbol, a, b)
    return builder.icmp_signed(symbol, a, b)


def power(base: Any, exponent: Any) -> Resolved | None:
    if not (isinstance(exponent, types.IntegerLiteral) and 1 <= exponent.literal_value <= LONGEST_PRODUCT):
        return function("pow", base, exponent)

    def raised(builder: Any, x: Any, n: int) -> Any:
        multiply = builder.fmul if is_real(plain(base)) else builder.mul
        if n == 1:
            return x
        root = raised(builder, x, n // 2)
        return multiply(multiply(root, root), x) if n % 2 else multiply(root, root)

    return plain(base), [plain(base), INT], lambda context, builder, x, _: raised(builder, x, exponent.literal_value)


def floored_division(symbol: str, builder: Any, a: Any, b: Any) -> Any:
    """Python's // and % on integers. A zero divisor counts as one, where the processor would trap."""
    b = builder.select(builder.icmp_signed("==", b, I64(0)), I64(1), b)
    remainder = builder.srem(a, b)
    signs_differ = builder.icmp_signed("<", builder.xor(remainder, b), I64(0))
    rounded_up = builder.and_(builder.icmp_signed("!=", remainder, I64(0)), signs_differ)
    if symbol == "%":
        return builder.add(remainder, builder.select(rounded_up, b, I64(0)))
    return builder.sub(builder.sdiv(a, b), builder.zext(rounded_up, I64))


def shift(symbol: str, builder: Any, value: Any, count: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        count = builder.and_(count, value.type([31] * value.type.count))
        return (builder.shl if symbol == "<<" else builder.lshr)(value, count)
    return (builder.shl if symbol == "<<" else builder.ashr)(value, builder.and_(count, I64(63)))


def binary(symbol: str, fused: bool, *given: Any) -> Resolved | None:
    if symbol == "+" and isinstance(pointer := given[0], PointerType):
        return (
            pointer,
            [pointer, INT],
            lambda context, builder, base, count: advance(
                context, builder, base, count, pointer.target, accesses=False
            ),
        )
    if symbol == "**":
        return power(*given)
    kind = as_real(common(*given)) if symbol == "/" else common(*given)
    if (kind == BOOL or isinstance(kind, MaskType)) and symbol in BIT_OPERATIONS:
        return combined(kind, given, kind, lambda builder, a, b: getattr(builder, BIT_OPERATIONS[symbol])(a, b))
    kind = INT if kind == BOOL else kind
    if kind not in NUMBERS and not isinstance(kind, LaneType):
        return None
    if symbol in COMPARISONS:
        result = MaskType(kind.lanes.width, kind.lanes.used) if isinstance(kind, LaneType) else BOOL
        return combined(kind, given, result, lambda builder, a, b: compare(builder, symbol, kind, a, b))
    if is_real(kind):
        name, flags = FLOAT_OPERATIONS.get(symbol), ("contract",) if fused else ()
        return (
            combined(kind, given, kind, lambda builder, a, b: getattr(builder, name)(a, b, flags=flags))
            if name
            else None
        )
    if symbol in INT_OPERATIONS:
        return combined(kind, given, kind, lambda builder, a, b: getattr(builder, INT_OPERATIONS[symbol])(a, b))
    if symbol in ("<<", ">>"):
        return combined(kind, given, kind, lambda builder, a, b: shift(symbol, builder, a, b))
    if symbol in ("//", "%") and kind == INT:
        return combined(kind, given, kind, lambda builder, a, b: floored_division(symbol, builder, a, b))
    return None


def truth(given: Any) -> Resolved | None:
    kind = plain(given)
    if isinstance(kind, AddressType) or kind in NUMBERS:
        return BOOL, [kind], lambda context, builder, value: compare(builder, "!=", kind, value, value.type(None))
    return None


def unary(symbol: str, given: Any) -> Resolved | None:
    kind = plain(given)
    if symbol == "not":
        test = truth(kind)
        return test and (BOOL, [kind], lambda context, builder, value: builder.not_(test[2](context, builder, value)))
    if symbol == "~":
        return None if is_real(kind) else (kind, [kind], lambda context, builder, value: builder.not_(value))
    if symbol == "+":
        return kind, [kind], lambda context, builder, value: value
    kind = INT if kind == BOOL else kind
    return kind, [kind], lambda context, builder, x: builder.fneg(x) if is_real(kind) else builder.sub(x.type(None), x)


def absolute(given: Any) -> Resolved | None:
    kind = plain(given)
    if is_real(kind):
        return function("fabs", kind)
    return kind, [kind], lambda context, builder, value: intrinsic(builder, "abs", value, cgutils.false_bit)


def pick(builder: Any, symbol: str, kind: Any, a: Any, b: Any) -> Any:
    """Written so that it becomes one min or max instruction, which gives `b` if either is NaN."""
    return builder.select(compare(builder, symbol, kind, a, b), a, b)


def extreme(symbol: str, *given: Any) -> Resolved | None:
    kind = common(*given)
    if len(given) < 2 or not (kind in NUMBERS or isinstance(kind, LaneType)):
        return None
    return combined(
        kind, given, kind, lambda builder, *all_: reduce(lambda a, b: pick(builder, symbol, kind, a, b), all_)
    )


def to_number(kind: Any, given: Any) -> Resolved | None:
    source = plain(given)
    if source not in NUMBERS:
        return None
    if kind == INT and is_real(source):
        return INT, [source], lambda context, builder, value: freeze(builder, builder.fptosi(value, I64))
    return kind, [source], lambda context, builder, value: context.cast(builder, value, source, kind)


def freeze(builder: Any, value: Any) -> Any:
    """An out-of-range conversion is poison to LLVM, which may then drop the clamp that follows it."""

    class Freeze(ir.Instruction):
        def descr(self, words: list[str]) -> None:
            words.append(f"freeze {value.type} {value.get_reference()}\n")

    instruction = Freeze(builder.block, value.type, "freeze", [value])
    builder._insert(instruction)
    return instruction


def count_bits(name: str, given: Any) -> Resolved:
    defined_at_zero = () if name == "ctpop" else (cgutils.false_bit,)
    return INT, [INT], lambda context, builder, value: intrinsic(builder, name, value, *defined_at_zero)


def reverse_bits(given: Any) -> Resolved:
    if isinstance(given, LaneType):
        return given, [given], lambda context, builder, value: intrinsic(builder, "bitreverse", value)
    return (
        INT,
        [INT],
        lambda context, builder, x: builder.zext(intrinsic(builder, "bitreverse", builder.trunc(x, I32)), I64),
    )
