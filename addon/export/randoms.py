"""The random numbers that Cycles gives objects, curves, points and islands."""

from typing import Any

import numpy as np

from ...engine.core.aliases import Array


def hashed(*keys: Any) -> Array:
    """Bob Jenkins' lookup3 of one or two arrays of 32-bit words."""
    words = [np.atleast_1d(key).astype(np.uint32) for key in keys]
    state = [np.full(words[0].shape, 0xDEADBEEF + 4 * len(words) + 13, np.uint32) for _ in range(3)]
    for register, word in zip(state, words, strict=False):
        register += word
    for step, turn in enumerate((14, 11, 25, 16, 4, 14, 24)):
        target, source = state[(step + 2) % 3], state[(step + 1) % 3]
        target ^= source
        target -= (source << np.uint32(turn)) | (source >> np.uint32(32 - turn))
    return state[2]


def name_key(name: str) -> int:
    key = 0
    for byte in name.encode(errors="surrogateescape"):
        key = (key * 37 + byte) & 0xFFFFFFFF
    return key


def to_unit(words: Array) -> Array:
    return words.astype(np.float32) * np.float32(2.0**-32)


def by_index(indices: Array) -> Array:
    return to_unit(hashed(indices, 0))
