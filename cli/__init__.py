"""The `gonio` command."""

import argparse
import importlib
import os
import pkgutil
import sys
from typing import NoReturn

from . import commands, interrupts
from .errors import CommandError


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gonio", description="Renders Blender files and examines reflection models.")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f".{found.name}", commands.__name__)
        summary = (command.__doc__ or "").partition("\n")[0]
        subparser = choices.add_parser(found.name, help=summary, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def run(words: list[str] | None = None) -> int:
    """Runs a command line and returns its exit code."""
    arguments = make_parser().parse_args(words)
    try:
        with interrupts.watched():
            return int(arguments.run(arguments) or 0)
    except CommandError as error:
        print(f"gonio: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("gonio: interrupted", file=sys.stderr)
        return interrupts.exit_code()


def main() -> NoReturn:
    try:
        code = run()
    except Exception:
        sys.excepthook(*sys.exc_info())
        code = 1
    if "bpy" not in sys.modules:
        sys.exit(code)
    from .blender import leave

    leave()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)  # bpy 4.5 can hang for ever in a normal exit
