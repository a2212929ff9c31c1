"""What the layers and frames of one final render share, so that what has not changed is not built again."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from ...engine.core import native
from ...engine.session import Session
from ..export.cancelling import Cancelled
from ..export.scene import Exporter
from . import lifetime, reports

T = TypeVar("T")

_session_makers: list[Callable[[], Session]] = [Session]


@contextlib.contextmanager
def sessions_from(make: Callable[[], Session]) -> Iterator[None]:
    """Gives the final renders that start meanwhile another kind of session."""
    _session_makers.append(make)
    try:
        yield
    finally:
        _session_makers.pop()


class Job:
    def __init__(self) -> None:
        self.exporter = Exporter()
        self.session = _session_makers[-1]()
        self.told: set[reports.Report] = set()
        self.baked: set[str] = set()  # the objects that a bake has done
        self.kernels_left = 0
        self.solved: float | None = None  # how far radiosity has come, while it is being solved
        self.closed = threading.Event()
        self._helper = ThreadPoolExecutor(1, "gonio-job")
        self._task: Future[Any] | None = None

    def begin(self, work: Callable[[], T]) -> Future[T]:
        """Does long work on another thread, so that the caller can answer Esc."""

        def poll(kernels_left: int) -> None:
            self.kernels_left = kernels_left
            if self.closed.is_set():
                raise Cancelled

        def run() -> T:
            with native.while_compiling(poll):
                return work()

        self.kernels_left, self.solved = 0, None
        self._task = self._helper.submit(run)
        return self._task

    def watch(self, fraction: float) -> None:
        self.solved = fraction
        if self.closed.is_set():
            raise Cancelled

    def close(self, stop_compiling: bool = False) -> None:
        """Never waits for abandoned work, which keeps the session until it ends."""
        self.closed.set()
        busy = self._task is not None and not self._task.done()
        self._task = None
        self._helper.submit(self._free, busy and stop_compiling)
        self._helper.shutdown(wait=not busy)
        lifetime.ending.add(self)

    def _free(self, stop_compiling: bool) -> None:
        self.session.close()
        if stop_compiling:
            lifetime.stop_unwanted_compiling()

    def join(self) -> None:
        self._helper.shutdown()
