"""The Image texture: pixels with their encoding, read flat, as UDIM tiles or from the sides of a box."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.aliases import Array, Triple
from ...core.frames import combine, transform_transposed
from ...core.lanes import Float4, Vec3, all_lanes, select, shuffle
from ...core.language import Ptr, inlined, local
from ...core.maths import clamp, lane_sum, maximum, saturate, sqrt
from ...core.memory import Block
from ...geometry.records import InstanceInfo
from ..graph import Value, apply
from ..operations.inputs import Owner, placement
from ..records import ShadingPoint
from .raster import Extension, Interpolation, Raster, Texel, look_up, set_raster, texel_kind

MAGENTA = (1.0, 0.0, 1.0)
FIRST_TILE, LAST_TILE, TILES_ACROSS = 1001, 2000, 10


@dataclass(frozen=True)
class Encoding:
    """How stored values become the scene's linear colours."""

    is_srgb: bool = False
    primaries: tuple[Triple, Triple, Triple] | None = None  # red, green and blue, if they are not the scene's


class Texture(Block):
    """One image, or UDIM tiles by number, as (height, width, 1 or 4) arrays of finite values."""

    def __init__(self, pixels: Array | Mapping[int, Array], encoding: Encoding, premultiplied: bool = False) -> None:
        self.is_tiled = isinstance(pixels, Mapping)
        tiles = pixels if isinstance(pixels, Mapping) else {FIRST_TILE: pixels}
        kinds = {texel_kind(tile) for tile in tiles.values()}
        if len(kinds) != 1 or not FIRST_TILE <= min(tiles) <= max(tiles) <= LAST_TILE:
            raise ValueError(f"tiles share one pixel format and are numbered from {FIRST_TILE} to {LAST_TILE}")
        super().__init__(Raster, max(tiles) - FIRST_TILE + 1)
        for number, tile in tiles.items():
            set_raster(self, number - FIRST_TILE, tile)
        self.texel, self.encoding, self.premultiplied = kinds.pop(), encoding, premultiplied
        self.size_in_bytes = sum(tile.nbytes for tile in tiles.values())


def srgb_to_linear(encoded: Array) -> Array:
    """IEC 61966-2-1."""
    return np.where(encoded < 0.04045, encoded / 12.92, ((np.maximum(encoded, 0) + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(linear: Array) -> Array:
    return np.where(linear < 0.0031308, linear * 12.92, 1.055 * np.maximum(linear, 0) ** (1 / 2.4) - 0.055)


@inlined
def _from_srgb(encoded: Vec3) -> Vec3:
    """For values up to 1. The power 2.4 is a square times a polynomial in the root, within 0.004%."""
    t = (encoded + 0.055) * (1 / 1.055)
    s = sqrt(t)
    root = 0.03708112 + 1.32459546 * s + t * (-0.76269116 + 0.69585018 * s + t * (-0.38810285 + 0.09326725 * s))
    return select(encoded < 0.04045, encoded * (1 / 12.92), t * t * root)


@inlined
def _decode(stored: Float4, straightens: bool, is_srgb: bool) -> tuple[Vec3, float]:
    """Filtering comes first, on the stored values, as in Cycles."""
    color, alpha = Vec3(stored), stored.w
    if straightens and alpha != 0:
        color /= alpha
    return _from_srgb(color) if is_srgb else color, alpha


@inlined
def flat_image(
    texel: Texel, filter: Interpolation, extension: Extension, straightens: bool, is_srgb: bool, raster: Raster, p: Vec3
) -> tuple[Vec3, float]:
    return _decode(look_up(raster, texel, filter, extension, p.x, p.y), straightens, is_srgb)


@inlined
def tiled_image(
    texel: Texel,
    filter: Interpolation,
    extension: Extension,
    straightens: bool,
    is_srgb: bool,
    tiles: Ptr[Raster],
    count: int,
    p: Vec3,
) -> tuple[Vec3, float]:
    column, row = int(clamp(p.x, -1.0, TILES_ACROSS)), int(clamp(p.y, -1.0, LAST_TILE))
    index = row * TILES_ACROSS + column
    if not (0 <= column < TILES_ACROSS and 0 <= index < count and tiles[index].width):
        return Vec3(1, 0, 1), 1.0
    return _decode(look_up(tiles[index], texel, filter, extension, p.x - column, p.y - row), straightens, is_srgb)


@inlined
def box_weights(point: ShadingPoint, owner: Owner, blend: float) -> Vec3:
    """The shares of the three axes, each with the sign of the object-space normal."""
    normal = transform_transposed(placement(point, owner, local(InstanceInfo)).to_world, point.normal)
    n = abs(normal) / maximum(lane_sum(abs(normal)), 1e-30)
    limit = 0.5 * (1 + blend)
    second, third = shuffle(n, 1, 2, 0, 3), shuffle(n, 2, 0, 1, 3)
    alone = (n > limit * (n + second)) & (n > limit * (n + third))
    absent = n < (1 - limit) * (second + third)
    if not all_lanes(~alone):
        weights = select(alone, Vec3(1.0), Vec3(0.0))
    elif blend <= 0:
        weights = Vec3(1, 0, 0)
    elif all_lanes(~absent):
        weights = ((2 - limit) * n + limit - 1) / blend
    else:
        pair = select(absent, Vec3(0.0), n)
        weights = saturate((pair / lane_sum(pair) - (1 - limit)) / blend)
    return select(normal < 0, -weights, weights)


@inlined
def box_image(
    texel: Texel,
    filter: Interpolation,
    extension: Extension,
    straightens: bool,
    is_srgb: bool,
    raster: Raster,
    weights: Vec3,
    p: Vec3,
) -> tuple[Vec3, float]:
    across = Vec3(p.y, p.x, p.y)
    across, up = select(weights * Vec3(-1, 1, 1) > 0, 1 - across, across), Vec3(p.z, p.z, p.x)
    color, alpha = Vec3(0.0), 0.0
    for axis in range(3):
        if weights[axis] != 0:
            stored = look_up(raster, texel, filter, extension, across[axis], up[axis])
            side, opacity = _decode(stored, straightens, is_srgb)
            color += side * abs(weights[axis])
            alpha += opacity * abs(weights[axis])
    return color, alpha


def sample(
    texture: Texture,
    place: Value,
    interpolation: Interpolation = Interpolation.LINEAR,
    extension: Extension = Extension.REPEAT,
    uses_alpha: bool = False,
    box: Value | None = None,
) -> tuple[Value, Value]:
    """The colour and the alpha. The colour stays premultiplied unless the graph uses the alpha too."""
    shared = texture.texel, interpolation, extension, texture.premultiplied and uses_alpha, texture.encoding.is_srgb
    if box is not None:
        if not texture["width"][0]:
            return MAGENTA, 1.0
        color, alpha = apply(box_image, *shared, texture, box, place)
    elif texture.is_tiled:
        color, alpha = apply(tiled_image, *shared, texture, len(texture), place)
    else:
        color, alpha = apply(flat_image, *shared, texture, place)
    return apply(combine, color, *texture.encoding.primaries) if texture.encoding.primaries else color, alpha
