"""A Cornell box under the Radiosity integrator. The red wall is flat-shaded, which shows its patches."""

import numpy as np
import studio
from studio import Node


def matte(color: object, shading: str = "PHONG") -> object:
    material = studio.material(Node("GonioLambert", Color=color))
    material.gonio.shading = shading
    return material


def build() -> None:
    scene = studio.start(400, 400, samples=16)
    scene.gonio.integrator, scene.gonio.patch_size = "RADIOSITY", 0.12
    studio.camera((0, -3.9, 1), (0, 0, 1), lens=51)
    studio.light("AREA", 20, (0, -0.2, 1.97), (0, -0.2, 0), size=0.7, color=(1, 0.92, 0.8))
    studio.add("plane", matte(Node("TexChecker", Node("TexCoord", output="UV"), Color1=0.75, Color2=0.45, Scale=6)))
    studio.add("plane", matte(0.7), (0, 0, 2))
    studio.add("plane", matte(0.7), (0, 1, 1), rotation=(np.pi / 2, 0, 0))
    studio.add("plane", matte((0.65, 0.06, 0.05), "FLAT"), (-1, 0, 1), rotation=(0, np.pi / 2, 0))
    studio.add("plane", matte((0.12, 0.5, 0.15)), (1, 0, 1), rotation=(0, np.pi / 2, 0))
    studio.add("cube", matte(0.7), (-0.38, 0.3, 0.6), (0.3, 0.3, 0.6), rotation=(0, 0, 0.35))
    for shader, at, radius in ((Node("GonioMirror"), (0.55, 0.2, 0.35), 0.35), (matte(0.8), (0.1, -0.55, 0.24), 0.24)):
        studio.add("ico_sphere", shader, at, subdivisions=4, radius=radius).data.shade_smooth()


if __name__ == "__main__":
    studio.run(build)
