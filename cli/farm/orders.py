"""What goes to a worker, and what comes back."""

import argparse
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...engine.shares import Piece


@dataclass
class Order:
    arguments: argparse.Namespace  # of `gonio render`, with an absolute path to the file
    digest: str  # of that file
    frame: int
    share: tuple[int, int] | None = None  # which one of how many; None is the whole frame


@dataclass
class Delivery:
    images: list[bytes] = field(default_factory=list)  # of a whole frame: the file of each view
    pieces: "list[Piece]" = field(default_factory=list)  # of a share: one for each view layer and view
    warnings: list[str] = field(default_factory=list)
    error: str = ""


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha1").hexdigest()
