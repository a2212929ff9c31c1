"""Names output files, and writes them so that each is either whole or absent."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from .errors import CommandError

FORMATS = {".png": "PNG", ".exr": "OPEN_EXR", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}


def frame_path(pattern: Path, frame: int, one_of_many: bool) -> Path:
    """As in Blender, the last run of # in the name becomes the frame number; an animation without one gets four."""
    stem = pattern.stem + "####" if one_of_many and "#" not in pattern.stem else pattern.stem
    numbered = re.sub(r"#+(?=[^#]*$)", lambda run: f"{frame:0{len(run[0])}}", stem)
    return pattern.with_name(numbered + pattern.suffix)


@contextlib.contextmanager
def partial_file(path: Path) -> Iterator[Path]:
    """A temporary name beside `path`."""
    partial = path.with_name(f".gonio-{os.urandom(6).hex()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
    except OSError as error:
        reason = "Not a directory" if isinstance(error, FileExistsError) else error.strerror or error
        raise CommandError(f"cannot write {path}: {reason}") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def check_image_path(path: Path) -> None:
    """Finds out before rendering what would fail after it."""
    if path.suffix.lower() not in FORMATS:
        raise CommandError(f"cannot write {path}: its name must end in one of {', '.join(FORMATS)}")
    with partial_file(path) as partial:
        if path.is_dir():
            raise IsADirectoryError("it is a folder")
        partial.touch()


def write(content: bytes, path: Path) -> None:
    with partial_file(path) as partial:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)


def deliver(source: Path, path: Path) -> None:
    write(source.read_bytes(), path)
