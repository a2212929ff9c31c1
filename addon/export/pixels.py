"""Reads an image's pixels, from a file or from Blender's memory, into the form that Cycles would hold them in."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.shading.textures.image import Encoding, srgb_to_linear
from ..variants import bundled_module
from .color_spaces import encoding_of, to_scene_linear
from .scratch import scratch_data

STRIP = 1 << 16  # pixels worked on at a time, to stay within the processor's cache
HALF_MAX = float(np.finfo(np.float16).max)


@dataclass(frozen=True)
class Pixels:
    values: Array  # (height, width, 1 or 4), bottom row first
    encoding: Encoding

    def linear_rgba(self) -> "Pixels":
        """The same picture in the one format that any other can be brought to."""
        values = _as_rgba(self.values)
        values = values.astype(np.float32) / np.float32(_white(values))
        if self.encoding.is_srgb:
            values[..., :3] = srgb_to_linear(values[..., :3])
        if self.encoding.primaries:
            values[..., :3] = values[..., :3] @ np.array(self.encoding.primaries, np.float32)
        return Pixels(values, Encoding())


def is_premultiplied(image: Any) -> bool:
    """Whether the stored colours are multiplied by alpha. Data and packed channels are left alone."""
    return not image.colorspace_settings.is_data and image.alpha_mode in ("STRAIGHT", "PREMUL")


def from_memory(image: Any) -> Pixels:
    """The buffer that Blender holds, or loads, for an image."""
    was_loaded = image.has_data
    try:
        (width, height), channels = image.size, image.channels
        if not width * height * channels:
            raise OSError("it has no pixels")
        values = np.empty((height, width, channels), np.float32)
        image.pixels.foreach_get(values.ravel())
        if image.is_float:  # Blender has made it linear and premultiplied
            return Pixels(_cleaned(_as_rgba(values), image, multiplies=False), Encoding())
        whole = np.empty(values.shape, np.uint8)
        for rows in _strips(values):
            whole[rows] = values[rows] * np.float32(255) + np.float32(0.5)
        return _interpreted(_as_rgba(whole), image, is_straight=True)
    finally:
        if not was_loaded and not image.is_dirty:
            image.buffers_free()


def from_file(path: str, image: Any, frame: int | None = None) -> Pixels:
    """A picture, or a frame of a movie. Nothing is added to the user's file."""
    with open(path, "rb"):  # raises with the system's own reason
        pass
    if frame is None and image.colorspace_settings.name and (values := _decoded(path)) is not None:
        return _interpreted(values, image, is_straight=image.alpha_mode == "STRAIGHT")
    with scratch_data() as scratch:
        source = _set_like(scratch.images.load(path), image)
        if frame is not None and all(source.size):
            source.scale(*source.size, frame=frame)  # the one call that makes a frame the current one
        return from_memory(source)


def from_packed(data: bytes, image: Any) -> Pixels:
    with scratch_data() as scratch:
        source = scratch.images.new("tile", 1, 1)
        source.pack(data=data, data_len=len(data))
        source.source = "FILE"
        return from_memory(_set_like(source, image))


def from_generated(tile: Any, image: Any) -> Pixels:
    with scratch_data() as scratch:
        source = scratch.images.new("tile", tile.generated_width, tile.generated_height, alpha=True)
        for setting in ("use_generated_float", "generated_type", "generated_color"):
            setattr(source, setting, getattr(tile, setting))
        return from_memory(_set_like(source, image))


def _set_like(source: Any, image: Any) -> Any:
    if space := image.colorspace_settings.name:  # it has none until Blender first loads a movie or a late file
        source.colorspace_settings.name = space
    source.alpha_mode = image.alpha_mode
    return source


@cache
def _open_image_io() -> Any:
    """The decoder that Blender's own builds ship; None in builds without it."""
    return bundled_module("OpenImageIO")


def _decoded(path: str) -> Array | None:
    """A file's own values at their own depth, which spares the 16 bytes a pixel that `Image.pixels` goes through."""
    if (library := _open_image_io()) is None:
        return None
    request = library.ImageSpec()
    request.attribute("oiio:UnassociatedAlpha", 1)
    if (file := library.ImageInput.open(path, request)) is None:
        library.geterror()
        return None
    try:
        spec = file.spec()
        depth = str(spec.format) if str(spec.format) in ("uint8", "uint16", "half") else "float"
        values = None if spec.deep else file.read_image(0, 0, 0, min(spec.nchannels, 4), depth)
    finally:
        file.geterror()
        file.close()
    if values is None or values.ndim != 3 or not values.size:
        return None
    return np.ascontiguousarray(values[::-1]) if values.shape[2] in (1, 4) else _as_rgba(values[::-1])


def _interpreted(values: Array, image: Any, is_straight: bool) -> Pixels:
    space = image.colorspace_settings
    encoding = Encoding() if space.is_data else encoding_of(space.name)
    if encoding is None or (encoding.is_srgb and values.dtype.kind == "f" and not values.max() <= 1):
        values = _as_rgba(values)
        linear = values.astype(np.float32) / np.float32(_white(values))
        linear[..., :3] = to_scene_linear(linear[..., :3], space.name)
        values = linear if values.dtype == np.float32 else linear.clip(-HALF_MAX, HALF_MAX).astype(np.float16)
        encoding = Encoding()
    return Pixels(_cleaned(values, image, multiplies=is_straight and is_premultiplied(image)), encoding)


def _cleaned(values: Array, image: Any, multiplies: bool) -> Array:
    """Applies the alpha mode and blacks out what is not finite, in place."""
    white, ignores_alpha = _white(values), image.alpha_mode == "NONE"
    for rows in _strips(values):
        strip = values[rows]
        if strip.shape[2] == 4 and ignores_alpha:
            strip[..., 3] = white
        elif strip.shape[2] == 4 and multiplies and (strip[..., 3] != white).any():
            if values.dtype.kind == "f":
                with np.errstate(all="ignore"):
                    strip[..., :3] *= strip[..., 3:]
            else:
                strip[..., :3] = strip[..., :3] * strip[..., 3:].astype(np.uint32) // np.uint32(white)
        if values.dtype.kind == "f" and not (finite := np.isfinite(strip)).all():
            strip[~finite.all(axis=2)] = 0
    return values


def _white(values: Array) -> int:
    return 1 if values.dtype.kind == "f" else np.iinfo(values.dtype).max


def _strips(values: Array) -> list[slice]:
    step = max(STRIP // values.shape[1], 1)
    return [slice(start, start + step) for start in range(0, len(values), step)]


def _as_rgba(values: Array) -> Array:
    channels = values.shape[2]
    if channels == 4:
        return values
    rgba = np.empty((*values.shape[:2], 4), values.dtype)
    for rows in _strips(values):
        for channel in range(3):
            rgba[rows, :, channel] = values[rows, :, channel if channels == 3 else 0]
        rgba[rows, :, 3] = values[rows, :, 1] if channels == 2 else _white(values)
    return rgba
