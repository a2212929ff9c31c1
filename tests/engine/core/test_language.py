"""The kernel language against Python's and NumPy's own arithmetic."""

import math
from collections.abc import Callable
from enum import IntEnum

import numpy as np
import pytest

from gonio.engine.core import maths
from gonio.engine.core.lanes import (
    Bytes4,
    Color,
    Float4,
    Float8,
    Int4,
    Packed3,
    Vec3,
    all_lanes,
    bits,
    lane_max,
    lane_min,
    reinterpret,
    select,
    shuffle,
    with_lane,
)
from gonio.engine.core.language import (
    Ptr,
    Ref,
    Struct,
    array,
    atomic_add,
    cast,
    clear,
    copy,
    generate,
    kernel,
    local,
    local_array,
    prefetch,
    size_of,
)
from gonio.engine.core.maths import clamp, cross, dot, double, exp, lerp, normalize, pi, reverse_bits
from gonio.engine.core.memory import Block, compiled
from gonio.engine.core.workers import CompileError

FUNCTIONS = "sqrt floor ceil sin cos tan asin acos atan tanh exp expm1 log log2 log1p erf"
UP = Vec3(0, 0, 1)
PRIMES = np.array([2, 3, 5, 7], np.int32)


class Mode(IntEnum):
    PLAIN = 0
    DOUBLED = 1


class Base(Struct):
    scale: float
    mode: Mode


class Item(Base):
    direction: Vec3
    flag: bool
    values: Ptr[float] = array(4)
    other: Ref["Item"]
    apply: Callable[[Base, Vec3], Vec3]


@kernel
def scaled(base: Base, v: Vec3) -> Vec3:
    return v * base.scale * (2 if base.mode == Mode.DOUBLED else 1)


@kernel
def split(x: float, offset: float = 0.5) -> tuple[float, int]:
    return x + offset, 3


@kernel
def through_structs(item: Item, out: Ptr[Packed3]) -> float:
    spare = local(Item)
    clear(spare)
    copy(spare, item)
    spare.values[2] += 1
    prefetch(item)
    out[0] = item.apply(spare, item.direction)
    out[1] = scaled(item.other, normalize(cross(item.direction, UP))) if item.other and not item.flag else UP
    first, second = split(1, offset=2)
    return spare.values[2] + first + second + split(0.0)[0] + PRIMES[3] + size_of(Base)


def test_structs_plugins_and_tuples():
    other = Block(Item, scale=5)
    item = Block(Item, scale=3, mode=Mode.DOUBLED, direction=(2, 0, 1), values=(0, 0, 10, 0), other=other, apply=scaled)
    out = np.zeros((2, 3), np.float32)
    assert compiled(through_structs)(item, out) == 11 + 3 + 3 + 0.5 + 7 + 8
    assert out.tolist() == [[12, 0, 6], [0, -5, 0]]
    assert item["values"][0, 2] == 10


@kernel
def lane_work(source: Ptr[float], pixels: Ptr[Bytes4], out: Ptr[float]) -> int:
    wide = cast(Ptr[Float8], source)[0]
    cast(Ptr[Float8], out)[0] = shuffle(select(wide > 3, wide**2, -wide), 7, 6, 5, 4, 3, 2, 1, 0)
    cast(Ptr[Color], out + 8)[0] = exp(lerp(Color(0.0), Color(Float4(pixels[0])), 0.5))
    out[12], out[13] = lane_max(wide), lane_min(with_lane(wide, 3, -9.0))
    out[14] = dot(Vec3(2.0), Vec3(1, 2, 3))
    out[15] = reinterpret(float, reinterpret(int, 1.0) + (1 << 23))
    return bits(wide <= 2) + 256 * all_lanes(Vec3(1, 1, 1) > 0) + ((Int4(-1) >> 28) * 512).y


def test_lanes():
    source, out = np.arange(8, dtype=np.float32), np.zeros(16, np.float32)
    assert compiled(lane_work)(source, np.array([0, 1, 2, 3], np.uint8), out) == 7 + 256 + 15 * 512
    assert out[:8].tolist() == np.where(source > 3, source**2, -source)[::-1].tolist()
    assert out[8:] == pytest.approx([*np.exp([0, 0.5, 1, 1.5]), 7, -9, 12, 2])


@kernel
def loops(count: int, counter: Ptr[int]) -> float:
    stack = local_array(float, 16)
    total = 0
    for index in range(count - 1, -1, -1):
        stack[index] = index / 2
    while count > 0:
        count -= 1
        total += stack[count]
        atomic_add(counter, 2)
    for extra in (0.25, 0.5):
        total += extra
    return total


def test_loops_and_stack_memory():
    counter = np.zeros(1, np.int32)
    assert compiled(loops)(10, counter) == 22.5 + 0.75
    assert counter[0] == 20


@pytest.mark.parametrize(
    "expression",
    [
        "a // b",
        "a % b",
        "a / b",
        "a * b - (a << 3) ^ (a >> 1)",
        "min(a, b, 2)",
        "abs(a) ** 3",
        "-3 < a < b",
        "int(a / b)",
    ],
)
def test_integers_behave_as_in_python(expression):
    function = compiled(generate(f"def f(a: int, b: int) -> float:\n    return {expression}"))
    for a, b in ((7, 2), (-7, 2), (7, -2), (-1, 4), (0, 5)):
        assert function(a, b) == eval(expression)


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_functions_match_the_math_module(name):
    function = compiled(generate("def f(x: float) -> float:\n    return g(x)", g=getattr(maths, name)))
    assert function(0.625) == pytest.approx(getattr(math, name)(0.625), rel=1e-6)


@kernel
def precision(x: float, wide: bool) -> float:
    return float((double(x) + 1e-9) - x) if wide else (x + 1e-9) - x


def test_literals_do_not_widen_floats():
    assert compiled(precision)(1.0, False) == 0
    assert compiled(precision)(1.0, True) == pytest.approx(1e-9, rel=1e-5)


@kernel
def bounded_index(x: float) -> int:
    return clamp(int(x), 0, 9) + reverse_bits(1 << 31) - 1 + int(clamp(x, 0.0, pi) < 0)


@pytest.mark.parametrize("x", [math.nan, math.inf, -math.inf, 1e30])
def test_a_clamped_index_is_in_range_for_any_float(x):
    assert 0 <= compiled(bounded_index)(x) <= 9


@kernel
def twice(apply: Callable[[float], float], x: float) -> float:
    return apply(apply(x))


def test_kernels_take_kernels_and_close_over_values():
    def adder(amount):
        @kernel
        def add(x: float) -> float:
            return x + amount

        @kernel
        def entry(x: float) -> float:
            return twice(add, x)

        return compiled(entry)

    assert (adder(1.5)(1), adder(4.0)(1)) == (4, 9)


def test_mistakes_name_the_operation():
    with pytest.raises(CompileError, match=r"\* does not take \(Vec3, Color\)"):
        compiled(generate("def f() -> float:\n    return (Vec3(1.0) * Color(1.0)).x", Vec3=Vec3, Color=Color))


def test_arrays_of_the_wrong_type_are_refused():
    with pytest.raises(TypeError, match="counter"):
        compiled(loops)(1, np.zeros(1, np.int64))
