"""Four dyes and a plain white ball: under white light on the left, and under a black light on the right."""

import studio
from studio import Node

BANDS = ((360, 440), (400, 520), (420, 575), (440, 630))  # the peaks of absorption and of emission


def build() -> None:
    studio.start(960, 600, samples=128).gonio.use_spectral = True
    studio.floor(0.3)
    studio.add("cube", Node("GonioLambert", Color=0.05), (0, 0, 1), (0.02, 6, 3.5))
    dyes = [Node("GonioFluorescent", Absorption_Peak=taken, Emission_Peak=given) for taken, given in BANDS]
    places = ((-0.6, 1.1), (0.6, 1.1), (-0.6, -1.1), (0.6, -1.1), (0, 0))
    for side in (-1.5, 1.5):
        for shader, (x, y) in zip((*dyes, Node("GonioLambert")), places, strict=True):
            studio.ball(shader, (side + x, y, 0.45), 0.45)
    studio.light("AREA", 90, (-2, -1.5, 4), (-1.5, 0, 0), size=1.5)
    black_light = studio.light("AREA", 420, (2, -1.5, 4), (1.5, 0, 0), size=1.5).data.gonio
    black_light.spectrum, black_light.wavelength = "LINE", 375
    studio.camera((0, -6.5, 6), (0, 0, 0.3), lens=52)


if __name__ == "__main__":
    studio.run(build)
