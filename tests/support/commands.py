"""Runs Python in a process of its own, where `import gonio` is this checkout."""

import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from .extension import ROOT


@cache
def _parent():
    folder = tempfile.TemporaryDirectory(prefix="gonio-path-")
    Path(folder.name, "gonio").symlink_to(ROOT)
    return folder


def start(*arguments, output=subprocess.PIPE):
    environment = os.environ | {"PYTHONPATH": _parent().name}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, cwd=_parent().name, env=environment, stdout=output, stderr=output, text=True)


def python(*arguments):
    """The exit code, standard output and standard error."""
    with start(*arguments) as process:
        try:
            output, errors = process.communicate(timeout=600)
        finally:
            process.kill()
    return process.returncode, output, errors
