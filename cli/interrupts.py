"""Ctrl-C and SIGTERM. Blender swallows exceptions that are raised in its callbacks, so they are also remembered."""

import contextlib
import signal
from collections.abc import Iterator

_received: list[int] = []


def _interrupt(number: int, frame: object) -> None:
    _received.append(number)
    signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
    raise KeyboardInterrupt


@contextlib.contextmanager
def watched() -> Iterator[None]:
    _received.clear()
    before = {number: signal.signal(number, _interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def check() -> None:
    if _received:
        raise KeyboardInterrupt


def exit_code() -> int:
    return 128 + (_received[0] if _received else signal.SIGINT)
