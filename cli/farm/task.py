"""The Dask task. Workers run tasks on threads and bpy needs a main thread, so each order gets a process."""

import pickle
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from distributed import get_worker

from .orders import Delivery, Order

POLL_SECONDS = 0.5


def is_wanted() -> bool:
    """Dask cannot interrupt a task that is cancelled; it only marks it."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is not None and task.state != "cancelled"


def fulfil(order: Order) -> Delivery:
    with tempfile.TemporaryDirectory(prefix="gonio-farm-") as name:
        folder = Path(name)
        (folder / "order").write_bytes(pickle.dumps(order))
        command = [sys.executable, "-m", f"{__package__}.process", name]
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log) as process,
        ):
            while process.returncode is None and is_wanted():
                try:
                    process.wait(POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    continue
        if process.returncode == 0:
            delivery: Delivery = pickle.loads((folder / "delivery").read_bytes())
        else:
            last_words = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            delivery = Delivery(error=f"frame {order.frame} ended with exit code {process.returncode}: {last_words}")
    if delivery.error:
        delivery.error = f"on {socket.gethostname()}: {delivery.error}"
    return delivery
