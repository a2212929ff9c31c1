"""Skin, marble and milk from measured coefficients, lit mostly from behind."""

import studio
from studio import Node

COEFFICIENTS = {  # the node's presets: reduced scattering and absorption, per millimetre
    "Skin": ((0.74, 0.88, 1.01), (0.032, 0.17, 0.48)),
    "Marble": ((2.19, 2.62, 3.00), (0.0021, 0.0041, 0.0071)),
    "Whole milk": ((2.55, 3.21, 3.77), (0.0011, 0.0024, 0.014)),
}


def build() -> None:
    studio.start(480, 200, samples=24)
    studio.camera((0, -12, 1.6), (0, 0, 0.75), lens=48)
    studio.floor(0.05)
    studio.world(0.06)
    studio.light("AREA", 900, (1, 4, 4), size=4)
    studio.light("AREA", 160, (-5, -5, 4), size=4)
    for index, (name, (scattering, absorption)) in enumerate(COEFFICIENTS.items()):
        shader = Node("GonioSubsurface", Scattering=scattering, Absorption=absorption, Scale=90)
        head = studio.add("monkey", shader, ((index - 1) * 2.9, 0, 1.1))
        head.modifiers.new("Smooth", "SUBSURF")
        head.data.shade_smooth()
        studio.label(name, ((index - 1) * 2.3, -2.5, 0.01), 0.25).location.z = 0.15


if __name__ == "__main__":
    studio.run(build)
