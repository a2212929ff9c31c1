"""How the lab's commands name what they examine."""

import argparse
import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import output
from .errors import CommandError

SETTING = re.compile(r"([A-Za-z_]\w*)=(?!=)(.*)", re.DOTALL)
HELP = "a model's name, a measured file, a model's .py file or a formula; each may be followed by NAME=VALUE settings"


def add_subjects(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("subjects", nargs="+", metavar="SUBJECT", help=HELP)


def _value(text: str) -> Any:
    """A number, three of them, a switch, or else the name of a choice."""
    try:
        numbers = tuple(int(part) if part.isdecimal() else float(part) for part in text.split(","))
    except ValueError:
        return {"TRUE": True, "FALSE": False}.get(text.upper(), text.upper())
    return numbers[0] if len(numbers) == 1 else numbers


def grouped(words: list[str]) -> list[tuple[str, dict[str, Any]]]:
    """Each subject with the settings that follow it."""
    groups: list[tuple[str, dict[str, Any]]] = []
    for word in words:
        if not (setting := SETTING.fullmatch(word)):
            groups.append((word, {}))
        elif groups:
            groups[-1][1][setting[1]] = _value(setting[2])
        else:
            raise CommandError(f"{word} must follow the model that it sets")
    return groups


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    """Turns bad input into one line, and says so if the compiler makes the user wait."""
    from ..engine.core import native, workers

    told = not sys.stderr.isatty()

    def waiting(kernels_left: int) -> None:
        nonlocal told
        if not told:
            told = True
            print("Compiling kernels, once only…", file=sys.stderr)

    try:
        with native.while_compiling(waiting):
            yield
    except (ValueError, TypeError, LookupError, OSError, workers.CompileError) as error:
        raise CommandError(str(error)) from None


def load(words: list[str]) -> list[Any]:
    """Subjects of the same name are told apart by their settings."""
    from .. import lab

    groups = grouped(words)
    bsdfs = [lab.bsdf(source, **values) for source, values in groups]
    labels = [bsdf.label for bsdf in bsdfs]
    for bsdf, (_, values) in zip(bsdfs, groups, strict=True):
        if labels.count(bsdf.label) > 1:
            bsdf.named(" ".join([bsdf.label, *(f"{name}={value}" for name, value in values.items())]))
    return bsdfs


def save(plot: Any, path: Path, size: int = 900) -> None:
    output.write(plot.encode(path.suffix, size), path)
