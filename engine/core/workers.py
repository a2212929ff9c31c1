"""Compiles kernels in background processes: several at once, and without holding this interpreter's lock."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import CancelledError, Future

from . import cache, shipping
from .cores import usable_cores
from .language import Kernel

IDLE_SECONDS = 15  # a worker waits this long for more work; its start costs about a second
LAST_IDLE_SECONDS = 600  # the last one waits longer, for the next formula that is typed
MOST_WORKERS = min(usable_cores(), 6)

START_WORKER = """
import importlib.util, pickle, sys
root, sys.path[:] = pickle.load(sys.stdin.buffer)
spec = importlib.util.spec_from_file_location("gonio", root + "/__init__.py", submodule_search_locations=[root])
sys.modules["gonio"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["gonio"])
importlib.import_module("gonio.engine.core.compiler.serve").serve()
"""


class CompileError(Exception):
    """A kernel is not valid in the kernel language."""


class _Worker(threading.Thread):
    """Feeds one compiler process from the queue."""

    def __init__(self) -> None:
        super().__init__(name="gonio-compiler", daemon=True)
        self.process: subprocess.Popen[bytes] | None = None
        self.stopped = False

    def run(self) -> None:
        while job := self.next_job():
            function, name, future = job
            try:
                code = cache.read(name) or self.compile_apart(function, name) or self.compile_here(function, name)
                cache.write(name, code)
                future.set_result(code)
            except Exception as error:
                future.set_exception(error)
            _jobs.task_done()
        self.end_process()

    def next_job(self) -> "_Job | None":
        with _changed:
            for seconds in (IDLE_SECONDS, LAST_IDLE_SECONDS):
                if _changed.wait_for(lambda: self.stopped or not _jobs.empty(), seconds) or len(_workers) > 1:
                    break
            if not self.stopped and not _jobs.empty():
                return _jobs.get()
            _workers.discard(self)
            return None

    def compile_apart(self, function: Kernel, name: str) -> bytes | None:
        """None where no other process can do it: none starts, or it cannot import the same source."""
        try:
            request = (name, shipping.pack(function))
        except (pickle.PicklingError, AttributeError, TypeError):
            return None
        try:
            if not self.process:
                self.process = subprocess.Popen(
                    [sys.executable, "-c", START_WORKER],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                    start_new_session=True,  # Ctrl-C is for the parent to handle
                )
                self.send((str(shipping.ROOT), sys.path))
            self.send(request)
            assert self.process.stdout
            code, mistake = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.end_process()
            return None
        if mistake:
            raise CompileError(mistake)
        return code if isinstance(code, bytes) else None

    def send(self, message: object) -> None:
        if self.stopped or not self.process or not self.process.stdin:
            raise EOFError
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def compile_here(self, function: Kernel, name: str) -> bytes:
        if self.stopped:
            raise CancelledError
        from .compiler.unit import compile_unit

        try:
            return compile_unit(function, name)
        except Exception as error:
            raise CompileError(str(error)) from error

    def end_process(self) -> None:
        process, self.process = self.process, None
        if process:
            process.kill()
            with contextlib.suppress(OSError, ValueError):
                process.communicate()


_Job = tuple[Kernel, str, Future[bytes]]
_jobs: queue.Queue[_Job] = queue.Queue()
_workers: set[_Worker] = set()
_changed = threading.Condition()


def submit(function: Kernel, name: str) -> Future[bytes]:
    future: Future[bytes] = Future()
    with _changed:
        _jobs.put((function, name, future))
        if len(_workers) < min(_jobs.unfinished_tasks, MOST_WORKERS):
            worker = _Worker()
            _workers.add(worker)
            worker.start()
        _changed.notify_all()
    return future


def pending() -> int:
    """How many kernels are being compiled or are waiting to be."""
    return _jobs.unfinished_tasks


def stop() -> None:
    """Abandons all compiling and ends the workers. A later `submit` starts new ones."""
    with _changed:
        while not _jobs.empty():
            _jobs.get()[2].cancel()
            _jobs.task_done()
        stopping = [*_workers]
        _workers.clear()
        for worker in stopping:
            worker.stopped = True
            if process := worker.process:
                process.kill()
        _changed.notify_all()
    for worker in stopping:
        worker.join(timeout=2)
