import numpy as np
import pytest
from support import commands

from gonio.engine.core import bounds
from gonio.engine.core.language import Ptr, Struct, array, kernel, local_array, outlined
from gonio.engine.core.memory import Block, compiled

TABLE = np.arange(4, dtype=np.float32)


class Shelf(Struct):
    inline: Ptr[float] = array(4)
    neighbour: float
    heap: Ptr[float]
    nothing: Ptr[float]


@outlined
def poke(items: Ptr[float], index: int) -> float:
    items[index] = 7.0
    return items[index]


@kernel
def reach(shelf: Shelf, place: int, index: int) -> float:
    if place == 0:
        return poke(shelf.inline, index)
    if place == 1:
        return poke(local_array(float, 4), index)
    if place == 2:
        return poke(shelf.heap, index)
    if place == 3:
        return poke(shelf.inline + 2, index - 2)
    if place == 4:
        return TABLE[index] + 7 - index
    return shelf.nothing[index]


def test_overruns_become_errors(monkeypatch):
    if not bounds.CHECKED:
        monkeypatch.setenv("GONIO_CHECK_BOUNDS", "1")
        code, said, errors = commands.python("-m", "pytest", __file__, "-p", "no:cacheprovider")
        assert code == 0 and "1 passed" in said, said + errors
        return
    shelf = Block(Shelf, heap=np.zeros(4, np.float32))
    for place in range(5):
        assert [compiled(reach)(shelf, place, index) for index in range(4)] == [7] * 4
    for place, index in [(0, 4), (0, -1), (1, 4), (1, -1), (2, 4), (2, -1), (2, 1 << 40), (3, 4), (4, 4), (5, 0)]:
        with pytest.raises(IndexError, match=f"kernel {'poke' if place < 4 else 'reach'} used index"):
            compiled(reach)(shelf, place, index)
        bounds.ledger()["kernel_name"] = 0
    assert shelf["neighbour"] == 0
