"""How an export hears of the Esc key."""

import time
from collections.abc import Callable
from typing import Any

POLL_SECONDS = 0.05


class Cancelled(Exception):
    """The user no longer wants this render."""


def poller(engine: Any) -> Callable[[], None]:
    """A function that is cheap to call often, and raises `Cancelled`."""
    due = 0.0

    def poll() -> None:
        nonlocal due
        if engine is not None and time.monotonic() >= due:
            due = time.monotonic() + POLL_SECONDS
            if engine.test_break():
                raise Cancelled

    return poll
