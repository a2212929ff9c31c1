"""Phong against Torrance-Sparrow. Each half of the floor mirrors three suns, at three heights.

Seen steeply, in front, the two highlights are alike. Toward grazing angles Phong's keeps its width and brightness,
while the facets' narrows into a streak and flares up, as on a wet road.
"""

from math import hypot

import studio
from studio import Node

EYE = (0.0, -3.0, 2.6)
DIFFUSE = (0.03, 0.045, 0.09)
SHADERS = {
    "Phong": Node("GonioPhong", Diffuse=DIFFUSE, Specular=0.9, Exponent=600),
    "Torrance-Sparrow": Node(
        "GonioCookTorrance", Diffuse=DIFFUSE, Specular=0.05, Slope=0.029, distribution="GAUSSIAN", masking="V_GROOVE"
    ),
}


def build() -> None:
    studio.start(800, 450, samples=4).gonio.integrator = "LOCAL"
    studio.world((0.75, 0.85, 1.0), 0.02)
    for side, (name, shader) in zip((-1, 1), SHADERS.items(), strict=True):
        studio.add("plane", shader, (side * 1000.01, 990, 0), (1000, 1000, 1))
        studio.label(name, (side * 1.15, -0.85, 0.001), size=0.17, upright=False)
        for distance in (2.9, 5.8, 18.0):
            x = side * 0.3 * hypot(distance, EYE[2])
            studio.light("SUN", 2.0, (x, distance, EYE[2]), (0, 0, 0), angle=0.01, color=(1, 0.8, 0.55))
    studio.camera(EYE, (0, 2.6, 0), lens=18)


if __name__ == "__main__":
    studio.run(build)
