"""What each name and piece of syntax in a kernel means."""

from typing import Any

from numba.core import types

from . import arithmetic, pointers, vectors
from .kinds import DOUBLE, I64, INT, LaneType, PointerType, Primitive, Resolved, StructType

FUNCTIONS = (
    "sqrt floor ceil trunc rint sin cos tan asin acos atan atan2 sinh cosh tanh "
    "exp exp2 expm1 log log2 log1p erf fmod copysign"
)
MEMORY = "local local_array cast address size_of copy clear prefetch atomic_add"
MEANINGS: dict[str, tuple[Any, ...]] = {
    **{name: (arithmetic.function, name) for name in FUNCTIONS.split()},
    **{name: (getattr(pointers, name),) for name in MEMORY.split()},
    **{name: (getattr(vectors, name),) for name in ("select", "with_lane", "shuffle", "reinterpret")},
    **dict.fromkeys(("min", "minimum"), (arithmetic.extreme, "<")),
    **dict.fromkeys(("max", "maximum"), (arithmetic.extreme, ">")),
    "abs": (arithmetic.absolute,),
    "double": (arithmetic.to_number, DOUBLE),
    "trailing_zeros": (arithmetic.count_bits, "cttz"),
    "leading_zeros": (arithmetic.count_bits, "ctlz"),
    "bit_count": (arithmetic.count_bits, "ctpop"),
    "reverse_bits": (arithmetic.reverse_bits,),
    "bits": (vectors.mask_bits, "bits"),
    "any_lane": (vectors.mask_bits, "any"),
    "all_lanes": (vectors.mask_bits, "all"),
    "lane_sum": (vectors.reduce_lanes, "+"),
    "lane_min": (vectors.reduce_lanes, "<"),
    "lane_max": (vectors.reduce_lanes, ">"),
}


def named(name: str) -> Primitive:
    return Primitive(name, *MEANINGS[name])


def get_attribute(name: str, owner: Any) -> Resolved | None:
    if isinstance(owner, StructType):
        return pointers.get_field(name, owner)
    if isinstance(owner, LaneType) and name in "xyzw"[: owner.lanes.used]:
        lane = I64("xyzw".index(name))
        return owner.scalar, [owner], lambda context, builder, value: vectors.read_lane(builder, owner, value, lane)
    return None


def get_item(owner: Any, index: Any) -> Resolved | None:
    if isinstance(owner, PointerType):
        return pointers.get_item(owner)
    if isinstance(owner, LaneType):
        return (
            owner.scalar,
            [owner, INT],
            lambda context, builder, value, lane: vectors.read_lane(builder, owner, value, lane),
        )
    if isinstance(owner, types.BaseTuple) and isinstance(index, types.IntegerLiteral):
        position = range(len(owner))[index.literal_value]
        return owner[position], [owner, INT], lambda context, builder, value, _: builder.extract_value(value, position)
    return None
