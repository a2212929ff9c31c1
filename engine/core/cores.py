"""How many threads or processes to use."""

import os


def usable_cores() -> int:
    """A container or a farm manager may grant fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
