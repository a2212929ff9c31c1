"""Finds where each of Blender's images has its pixels, and keeps them between exports."""

import os
import re
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

import bpy

from ...engine.shading.textures.image import FIRST_TILE, TILES_ACROSS, Texture
from . import pixels
from .nodes.working_space import working_space

GENERATOR = ("generated_type", "generated_width", "generated_height", "use_generated_float")
Warn = Callable[[str], None]


@dataclass(frozen=True)
class Source:
    """One picture of an image: all of it, a frame or a tile."""

    name: str
    stamp: Hashable  # changes when the pixels do
    read: Callable[[], pixels.Pixels]


class ImageCache:
    def __init__(self) -> None:
        self._textures: WeakValueDictionary[Hashable, Texture] = WeakValueDictionary()
        self._problems: dict[Hashable, list[str]] = {}
        self._latest: dict[int, set[Texture]] = {}  # for each image, what the last export that used it asked for
        self._asked: dict[int, set[Texture]] = {}
        self._edits: Counter[int] = Counter()

    def begin(self) -> None:
        """Starts an export."""
        self._latest.update(self._asked)
        self._asked = {}

    def prune(self) -> None:
        """Ends an export: lets go of earlier frames and versions, and of images that nothing uses any more."""
        self.begin()
        used = {image.session_uid for image in bpy.data.images if image.users}
        self._latest = {key: textures for key, textures in self._latest.items() if key in used}
        self._problems = {key: problems for key, problems in self._problems.items() if key in self._textures}

    def invalidate(self, image: Any) -> None:
        """Notes that the pixels in Blender's memory may have changed. Files are watched by their time and size."""
        self._edits[image.original.session_uid] += 1

    def get(self, image: Any, user: Any, depsgraph: Any, warn: Warn) -> Texture | None:
        """None, after a warning, if it cannot be read. `user` is the node's image user, which picks the frame."""
        image = image.original
        sources = self._sources(image, user, depsgraph, warn)
        settings = image.session_uid, image.source, image.colorspace_settings.name, image.alpha_mode, working_space()
        key = *settings, *((number, source.stamp) for number, source in sources.items())
        if (texture := self._textures.get(key)) is None:
            texture, self._problems[key] = _load(image, sources)
        for problem in self._problems[key]:
            warn(problem)
        if texture is not None:
            self._textures[key] = texture
            self._asked.setdefault(image.session_uid, set()).add(texture)
        return texture

    def _sources(self, image: Any, user: Any, depsgraph: Any, warn: Warn) -> dict[int, Source]:
        path = os.path.normpath(bpy.path.abspath(image.filepath_raw, library=image.library))
        frame = depsgraph.scene.frame_current
        if image.source == "MOVIE":
            return {FIRST_TILE: _file(path, image, frame_number(user, frame))}
        if image.source == "SEQUENCE":
            return {FIRST_TILE: _file(_numbered(path, frame_number(user, frame)), image)}
        # A script may repaint an image for each frame of an animation, and no update tells of that.
        edits = self._edits[image.session_uid], frame if image.is_dirty and depsgraph.mode == "RENDER" else None
        generator = [*(getattr(image, setting) for setting in GENERATOR), *image.generated_color]
        stamp = edits, image.is_dirty, image.packed_file and image.packed_file.size, *generator
        held = Source(image.name, stamp, partial(pixels.from_memory, image))
        if image.source != "TILED":
            is_file = image.source == "FILE" and not (image.packed_file or image.is_dirty)
            return {FIRST_TILE: _file(path, image) if is_file else held}
        tiles = {tile.number: _tile(path, image, tile, edits) for tile in image.tiles}
        if image.is_dirty:
            tiles[image.tiles[0].number] = held
            if len(tiles) > 1:
                warn(f'Unsaved painting shows only on the first tile of "{image.name}": save or pack the image')
        return tiles


def frame_number(user: Any, scene_frame: int) -> int:
    """The frame of a sequence or a movie that shows at a frame of the scene."""
    length, elapsed = user.frame_duration, scene_frame - user.frame_start
    if length <= 0:
        return 0
    return (elapsed % length + 1 if user.use_cyclic else min(max(elapsed + 1, 0), length)) + user.frame_offset


def _numbered(path: str, frame: int) -> str:
    folder, name = os.path.split(path)
    stem, extension = os.path.splitext(name)
    stem = re.sub(r"\d+(?=\D*$)", lambda digits: str(max(frame, 0)).zfill(len(digits[0])), stem)
    return os.path.join(folder, stem + extension)


def _file(path: str, image: Any, frame: int | None = None) -> Source:
    try:
        status = os.stat(path)
        version = status.st_mtime_ns, status.st_size
    except (OSError, ValueError):
        version = 0, 0
    return Source(path, (path, version, frame), partial(pixels.from_file, path, image, frame))


def _tile(path: str, image: Any, tile: Any, edits: Hashable) -> Source:
    name = f"{image.name} {tile.number}"
    if packed := next((file.packed_file for file in image.packed_files if file.tile_number == tile.number), None):
        return Source(name, (edits, packed.size), lambda: pixels.from_packed(packed.data, image))
    if getattr(tile, "is_generated_tile", not image.filepath_raw):
        stamp = *(getattr(tile, setting) for setting in GENERATOR), *tile.generated_color
        return Source(name, stamp, partial(pixels.from_generated, tile, image))
    row, column = divmod(tile.number - FIRST_TILE, TILES_ACROSS)
    return _file(path.replace("<UDIM>", str(tile.number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}"), image)


def _load(image: Any, sources: dict[int, Source]) -> tuple[Texture | None, list[str]]:
    tiles, problems = {}, []
    for number, source in sources.items():
        try:
            tiles[number] = source.read()
        except (OSError, RuntimeError, ValueError, MemoryError) as error:
            reason = "out of memory" if isinstance(error, MemoryError) else getattr(error, "strerror", None) or error
            problems.append(f'The image "{source.name}" cannot be read ({str(reason).strip()}), so it is magenta')
    if not tiles:
        return None, problems
    if len({(tile.values.dtype, tile.values.shape[2], tile.encoding) for tile in tiles.values()}) > 1:
        tiles = {number: tile.linear_rgba() for number, tile in tiles.items()}
    first = next(iter(tiles.values()))
    values = {number: tile.values for number, tile in tiles.items()} if image.source == "TILED" else first.values
    return Texture(values, first.encoding, pixels.is_premultiplied(image)), problems
