"""Three media: fog in the world, a cloud from a noise texture, and glass that absorbs."""

import studio
from studio import Node


def build() -> None:
    studio.start(480, 270, samples=32)
    studio.camera((0, -8.5, 1.9), (0, 0, 1.35), lens=42)
    studio.floor(0.3)
    studio.world(0.0, volume=Node("VolumeScatter", Color=0.9, Density=0.025, Anisotropy=0.3))
    studio.light("SPOT", 2600, (-4, 1, 6), (-1.2, 0, 0.6), spot_size=0.55, spot_blend=0.25, color=(1, 0.85, 0.65))
    studio.light("AREA", 260, (4, -2, 5), (1.5, 0, 1), size=3, color=(0.7, 0.82, 1))

    place = Node("TexCoord", output="Object")
    distance = Node("VectorMath", place, operation="LENGTH", output="Value")
    fullness = Node("Math", Node("TexNoise", place, Scale=2.2, Detail=2), distance, operation="SUBTRACT")
    cloud = Node("VolumePrincipled", Color=0.97, Density=Node("MapRange", fullness, -0.3, -0.15, 0.0, 9.0))
    studio.ball(studio.material(None, cloud), (-1.5, 0, 1.6), 1.1)
    amber = Node("VolumeAbsorption", Color=(0.95, 0.55, 0.1), Density=1.5)
    studio.ball(studio.material(Node("BsdfGlass", Roughness=0.0), amber), (1.6, 0, 1.001))


if __name__ == "__main__":
    studio.run(build)
