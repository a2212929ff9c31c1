"""Spectral mode: a prism and a gem split the light of white bars, above black bodies and single wavelengths."""

from math import radians

import studio
from studio import Node


def build() -> None:
    studio.start(960, 600, samples=256).gonio.use_spectral = True
    studio.world(1.0, 0.01)
    studio.floor(0.25)
    for height in (0.9, 1.7, 2.5, 3.3, 4.1):
        studio.add("cube", Node("Emission", Strength=3), (0, 3, height), (6, 0.02, 0.035))
    flint = Node("GonioDielectric", IOR=1.62, Abbe_Number=8)  # four times the dispersion of real flint glass
    prism = studio.add("cylinder", flint, (-1.15, 0, 1.35), vertices=3, radius=0.8, depth=2.1)
    prism.scale, prism.rotation_euler = (0.3, 1, 1), (0, radians(90), 0)
    prism.rotation_euler.rotate_axis("Z", radians(90))
    studio.add(
        "ico_sphere", Node("GonioDielectric", IOR=2.42, Abbe_Number=25), (1.3, 0, 1.35), subdivisions=2, radius=0.85
    )
    glows = [Node("GonioSpectralEmission", Temperature=kelvins) for kelvins in (1500, 2700, 4500, 6500, 12000)]
    glows += [Node("GonioSpectralEmission", spectrum="LINE", Wavelength=each) for each in (450, 490, 532, 589, 635)]
    for index, glow in enumerate(glows):
        studio.add("uv_sphere", glow, (0.46 * (index - 4.5), -1, 0.14), radius=0.14)
    studio.camera((0, -7, 1.6), (0, 0, 1.05), lens=46)


if __name__ == "__main__":
    studio.run(build)
