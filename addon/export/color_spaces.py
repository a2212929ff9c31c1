"""Learns from Blender how a colour space's values become the scene's linear colours."""

import os
from functools import cache

import numpy as np

from ...engine.core.aliases import Array
from ...engine.core.colorimetry import REC709, RgbSpace
from ...engine.shading.textures.image import Encoding, srgb_to_linear
from .nodes.working_space import working_space
from .scratch import scratch_data

TOLERANCE = 1e-3
USUAL_SPACES = {"sRGB": Encoding(is_srgb=True), "Linear Rec.709": Encoding()}


def is_usual() -> bool:
    """Whether the scene's colours are linear Rec. 709, under Blender's own configuration."""
    return working_space() is REC709 and not {"OCIO", "BLENDER_OCIO"} & os.environ.keys()


def to_scene_linear(colors: Array, space: str) -> Array:
    """Converts (height, width, 3) floats. Blender does so only when it loads a file, so they become one in memory."""
    height, width, _ = colors.shape
    pixels = np.ones((height, width, 4), np.float32)
    pixels[..., :3] = colors
    with scratch_data() as scratch:
        image = scratch.images.new("colors", width, height, alpha=True, float_buffer=True, is_data=True)
        image.pixels.foreach_set(pixels.ravel())
        image.pack()
        image.colorspace_settings.name = space
        image.pixels.foreach_get(pixels.ravel())
    return pixels[..., :3]


def encoding_of(space: str) -> Encoding | None:
    """None if the space is more than a change of primaries, with or without the sRGB curve."""
    return USUAL_SPACES[space] if space in USUAL_SPACES and is_usual() else _measure(space, working_space())


@cache
def _measure(space: str, _working_space: RgbSpace) -> Encoding | None:
    probes = np.concatenate([np.eye(3), np.random.default_rng(0).random((61, 3)) ** 2])
    linear = to_scene_linear(probes[None], space)[0]
    primaries = linear[:3]
    for is_srgb in (False, True):
        if np.allclose((srgb_to_linear(probes) if is_srgb else probes) @ primaries, linear, rtol=0, atol=TOLERANCE):
            same = np.allclose(primaries, np.eye(3), rtol=0, atol=TOLERANCE)
            return Encoding(is_srgb, None if same else tuple(map(tuple, primaries.tolist())))  # type: ignore[arg-type]
    return None
