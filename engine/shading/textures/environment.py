"""What a world's textures tell about where its light comes from, for the map that it is sampled by."""

from dataclasses import dataclass

from ...core.aliases import Triple
from ...core.memory import Block
from ..compiler import CompiledProgram
from .atmosphere import COLUMNS, ROWS
from .image import Texture
from .sky import BakedSky


@dataclass(frozen=True)
class SkyDetail:
    size: tuple[int, int] | None  # of the largest image or baked sky
    suns: list[tuple[Triple, float]]  # each disc's direction and angular radius


def detail_of(program: CompiledProgram) -> SkyDetail:
    skies = {block: None for block in program.resources if isinstance(block, Block) and block.struct is BakedSky}
    images = [block for block in program.resources if isinstance(block, Texture)]
    sizes = [(int(image["width"].max()), int(image["height"].max())) for image in images]
    sizes += [(2 * COLUMNS, ROWS)] * len(skies)
    return SkyDetail(
        max(sizes, key=lambda size: size[0] * size[1], default=None),
        [
            (tuple(sky["sun"][0, :3].tolist()), float(sky["sun_radius"][0]))
            for sky in skies
            if sky["is_upright"][0] and sky["sun_radius"][0] > 0
        ],
    )
