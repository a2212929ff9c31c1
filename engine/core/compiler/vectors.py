"""Building, reading and reducing SIMD values."""

from typing import Any

from llvmlite import ir
from numba.core import types

from ..layout import Storage
from .arithmetic import combined, freeze, pick, splat, to_number, truth
from .kinds import BOOL, FLOAT, I32, I64, INT, Annotation, LaneType, MaskType, Resolved, common, plain, value_type


def construct(item: Storage, *given: Any) -> Resolved | None:
    """A call of a type: `float(n)`, `Vec3(x, y, z)`, `Color(0.0)` or `Int4(floats)`."""
    kind = value_type(item)
    if not isinstance(kind, LaneType):
        return None if len(given) != 1 else truth(*given) if kind == BOOL else to_number(kind, *given)
    if len(given) == 1 and isinstance(source := given[0], LaneType):

        def convert(context: Any, builder: Any, value: Any) -> Any:
            if source.is_float == kind.is_float:
                return value
            return (
                builder.sitofp(value, kind.llvm) if kind.is_float else freeze(builder, builder.fptosi(value, kind.llvm))
            )

        return (kind, given, convert) if source.lanes.width == kind.lanes.width else None
    if len(given) == 1:
        return kind, [kind.scalar], lambda context, builder, value: splat(builder, value, kind.llvm)

    def fill(context: Any, builder: Any, *values: Any) -> Any:
        result = kind.llvm(None)
        for lane, value in enumerate(values):
            result = builder.insert_element(result, value if kind.is_float else builder.trunc(value, I32), I32(lane))
        return result

    return kind, [kind.scalar] * kind.lanes.used, fill


def read_lane(builder: Any, kind: LaneType, value: Any, lane: Any) -> Any:
    element = builder.extract_element(value, builder.and_(lane, I64(kind.lanes.width - 1)))
    return element if kind.is_float else builder.sext(element, I64)


def with_lane(kind: Any, lane: Any, replacement: Any) -> Resolved:
    def emit(context: Any, builder: Any, value: Any, index: Any, new: Any) -> Any:
        numbers = ir.VectorType(I32, kind.lanes.width)
        chosen = builder.icmp_signed("==", numbers([*range(kind.lanes.width)]), splat(builder, index, numbers))
        return builder.select(chosen, splat(builder, new, kind.llvm), value)

    return kind, [kind, INT, kind.scalar], emit


def reorder(builder: Any, value: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(I32, len(order))(order))


def shuffle(kind: Any, *order: Any) -> Resolved | None:
    if not all(isinstance(lane, types.IntegerLiteral) for lane in order):
        return None
    lanes = [lane.literal_value for lane in order]
    return kind, [kind] + [INT] * kind.lanes.width, lambda context, builder, value, *_: reorder(builder, value, lanes)


def reduce_lanes(symbol: str, kind: Any) -> Resolved | None:
    def join(builder: Any, a: Any, b: Any, of: Any) -> Any:
        return (
            builder.fadd(a, b)
            if symbol == "+" and kind.is_float
            else builder.add(a, b)
            if symbol == "+"
            else pick(builder, symbol, of, a, b)
        )

    def emit(context: Any, builder: Any, value: Any) -> Any:
        if kind.lanes.used == 3:
            x, y, z = (builder.extract_element(value, I32(lane)) for lane in range(3))
            return join(builder, join(builder, x, y, FLOAT), z, FLOAT)
        while (half := value.type.count // 2) > 0:
            low, high = (reorder(builder, value, [*range(start, start + half)]) for start in (0, half))
            value = join(builder, low, high, kind)
        return read_lane(builder, kind, value, I64(0))

    return (kind.scalar, [kind], emit) if isinstance(kind, LaneType) else None


def mask_bits(test: str, mask: Any) -> Resolved | None:
    def emit(context: Any, builder: Any, value: Any) -> Any:
        full = I64((1 << mask.used) - 1)
        found = builder.and_(builder.zext(builder.bitcast(value, ir.IntType(value.type.count)), I64), full)
        if test == "bits":
            return found
        return builder.icmp_unsigned("==", found, full) if test == "all" else builder.icmp_unsigned("!=", found, I64(0))

    return (INT if test == "bits" else BOOL, [mask], emit) if isinstance(mask, MaskType) else None


def select(condition: Any, *given: Any) -> Resolved | None:
    kind = common(*given)
    if kind is None or (isinstance(condition, MaskType) and not isinstance(kind, LaneType)):
        return None
    _, parameters, both = combined(kind, given, kind, lambda builder, *values: values)
    chooser = condition if isinstance(condition, MaskType) else BOOL
    return (
        kind,
        [chooser, *parameters],
        lambda context, builder, test, *pair: builder.select(test, *both(context, builder, *pair)),
    )


def reinterpret(to: Any, given: Any) -> Resolved | None:
    source, kind = plain(given), value_type(to.details[0]) if isinstance(to, Annotation) else None
    if (source, kind) == (FLOAT, INT):
        return INT, [to, FLOAT], lambda context, builder, _, value: builder.zext(builder.bitcast(value, I32), I64)
    if (source, kind) == (INT, FLOAT):
        return (
            FLOAT,
            [to, INT],
            lambda context, builder, _, value: builder.bitcast(builder.trunc(value, I32), ir.FloatType()),
        )
    if isinstance(source, LaneType) and isinstance(kind, LaneType) and source.lanes.width == kind.lanes.width:
        return kind, [to, source], lambda context, builder, _, value: builder.bitcast(value, kind.llvm)
    return None
