"""A torch has swept over glow-in-the-dark paint and gone out. A block that has since moved away left its shadow."""

from math import pi, sin

import studio
from studio import Node

LAST_LIT = 36


def build() -> None:
    scene = studio.start(960, 600, samples=256)
    studio.world((0.6, 0.7, 1.0), 0.04)
    studio.floor(0.1)
    studio.add("plane", Node("GonioPhosphorescent", Color=0.4, Storage=0.5, Decay_Time=0.6), (0, 0, 0.01), (3, 1.7, 1))
    block = studio.add("cube", Node("GonioLambert"), (2, 0.1, 0.31), (0.1, 0.1, 0.3))
    block.keyframe_insert("location", frame=LAST_LIT)
    block.location = (0, 1.2, 0.31)
    block.keyframe_insert("location", frame=LAST_LIT + 2)
    torch = studio.light("SPOT", 3500, (0, -1.5, 2.5), (0, 0, 0), spot_size=0.3, spot_blend=0.5, shadow_soft_size=0.02)
    for frame in range(LAST_LIT + 2):
        share = frame / LAST_LIT
        torch.location.xy, torch.hide_render = (4.6 * share - 2.4, 0.8 * sin(3 * pi * share) - 1.3), not 0 < share <= 1
        torch.keyframe_insert("location", frame=frame)
        torch.keyframe_insert("hide_render", frame=frame)
    studio.camera((0, -4.5, 6), (0, 0, 0), lens=40)
    scene.frame_end = 96
    scene.frame_set(LAST_LIT + 4)


if __name__ == "__main__":
    studio.run(build)
