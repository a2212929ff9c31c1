"""SIMD values with ordinary operators. LLVM maps them to AVX, SSE or NEON, whichever the machine has.

`Vec3(x, y, z)` builds one, `Vec3(s)` repeats a number, and `Color(v)` converts lane by lane between
types of one width. Numbers mix freely with lanes; two different lane types do not mix.
"""

# mypy: disable-error-code="empty-body, override"

from typing import TYPE_CHECKING, Annotated, ClassVar, Self, TypeVar

from .language import primitive


class Mask:
    """The result of comparing lanes."""

    if TYPE_CHECKING:

        def __and__(self, other: Self) -> Self: ...
        def __or__(self, other: Self) -> Self: ...
        def __xor__(self, other: Self) -> Self: ...
        def __invert__(self) -> Self: ...


class Lanes:
    """Outside kernels an instance only holds a constant, which kernels can read from a global."""

    width: ClassVar[int] = 4  # lanes in the register
    used: ClassVar[int] = 4  # lanes that mean something
    element: ClassVar[str] = "f4"

    def __init__(self, *values: "float | Lanes") -> None:
        self.values = values * self.width if len(values) == 1 else values + (0,) * (self.width - len(values))

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.values[: self.used]}"

    if TYPE_CHECKING:

        def __add__(self, other: Self | float) -> Self: ...
        def __radd__(self, other: float) -> Self: ...
        def __sub__(self, other: Self | float) -> Self: ...
        def __rsub__(self, other: float) -> Self: ...
        def __mul__(self, other: Self | float) -> Self: ...
        def __rmul__(self, other: float) -> Self: ...
        def __neg__(self) -> Self: ...
        def __abs__(self) -> Self: ...
        def __lt__(self, other: Self | float) -> Mask: ...
        def __le__(self, other: Self | float) -> Mask: ...
        def __gt__(self, other: Self | float) -> Mask: ...
        def __ge__(self, other: Self | float) -> Mask: ...
        def __eq__(self, other: Self | float) -> Mask: ...
        def __ne__(self, other: Self | float) -> Mask: ...


class FloatLanes(Lanes):
    if TYPE_CHECKING:
        x: float
        y: float
        z: float
        w: float

        def __getitem__(self, lane: int) -> float: ...
        def __truediv__(self, other: Self | float) -> Self: ...
        def __rtruediv__(self, other: float) -> Self: ...
        def __pow__(self, other: Self | float) -> Self: ...


class IntLanes(Lanes):
    """32-bit integers that wrap. They compare and read as signed; `>>` shifts in zeros."""

    element = "i4"

    if TYPE_CHECKING:
        x: int
        y: int
        z: int
        w: int

        def __getitem__(self, lane: int) -> int: ...
        def __and__(self, other: Self | int) -> Self: ...
        def __or__(self, other: Self | int) -> Self: ...
        def __xor__(self, other: Self | int) -> Self: ...
        def __lshift__(self, other: Self | int) -> Self: ...
        def __rshift__(self, other: Self | int) -> Self: ...
        def __invert__(self) -> Self: ...


class Vec3(FloatLanes):
    """A point, a direction, or an RGB value in a node graph."""

    used = 3


class Color(FloatLanes):
    """Light at four wavelengths. In RGB mode the lanes are red, green, blue and green again."""


class Float4(FloatLanes):
    pass


class Float8(FloatLanes):
    width = used = 8


class Int4(IntLanes):
    pass


class Int8(IntLanes):
    width = used = 8


# Compact storage, for fields and pointers.
Packed3 = Annotated[Vec3, "packed"]  # three floats with no padding
Bytes4 = Annotated[Int4, "bytes"]

# A kernel whose annotations use a type variable is compiled once for each type that it is called with.
Real = TypeVar("Real", float, Vec3, Color, Float4, Float8)
Value = TypeVar("Value")
L = TypeVar("L", bound=Lanes)


@primitive
def select(condition: Mask | bool, a: Value, b: Value, /) -> Value:
    """`a` where the condition holds and `b` elsewhere, without a branch."""


@primitive
def bits(mask: Mask, /) -> int:
    """Bit i says whether lane i is set."""


@primitive
def any_lane(mask: Mask, /) -> bool: ...


@primitive
def all_lanes(mask: Mask, /) -> bool: ...


@primitive
def with_lane(value: L, lane: int, replacement: float, /) -> L: ...


@primitive
def shuffle(value: L, /, *order: int) -> L:
    """The lanes in another order, given as constants."""


@primitive
def lane_sum(value: FloatLanes, /) -> float: ...


@primitive
def lane_min(value: FloatLanes, /) -> float: ...


@primitive
def lane_max(value: FloatLanes, /) -> float: ...


@primitive
def reinterpret(to: type[Value], value: object, /) -> Value:
    """The same 32 bits a lane as another type: `float` and `int` (unsigned), or two lane types of one width."""
