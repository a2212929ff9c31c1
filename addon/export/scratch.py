"""Data-blocks that exist for a moment, outside the user's file."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy


@contextmanager
def scratch_data() -> Iterator[Any]:
    """An empty `bpy.data`, freed with all that was put into it."""
    with bpy.data.temp_data() as data:  # type: ignore[attr-defined]
        # The context holds a reference that Blender does not count, and freeing it twice corrupts memory.
        if sys.getrefcount(data) < 3:
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(data))
        yield data
