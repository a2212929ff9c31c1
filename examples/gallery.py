"""Every reflection model, side by side."""

from typing import Any

import bpy
import studio
from studio import Node

SWIRLS = Node("TexNoise", Vector=Node("TexCoord", output="Object"), Scale=0.8, Detail=1.5, Distortion=1.4)
FLAKES = Node("GonioCookTorrance", Diffuse=(0.2, 0.0, 0.005), Specular=(0.6, 0.01, 0.02), Slope=0.35, fresnel="NONE")

# From the top step down.
STEPS = (
    (
        Node("GonioLambert", Color=(0.75, 0.72, 0.66)),
        Node("GonioOrenNayar", Color=(0.72, 0.26, 0.12), Sigma=0.7),
        Node("GonioLommelSeeliger", Color=(1.0, 0.98, 0.92)),
        Node("GonioMinnaert", Color=(0.25, 0.5, 0.85), Darkening=1.9),
        Node("GonioDiffuseTransmission", Diffuse=(0.3, 0.42, 0.1), Transmission=(0.5, 0.55, 0.1)),
        Node("GonioSheen", Diffuse=(0.09, 0.005, 0.06), Sheen=(1.0, 0.45, 0.8), Roughness=0.45),
    ),
    (
        Node("GonioPhong", Diffuse=(0.02, 0.12, 0.55), Specular=0.9, Exponent=25),
        Node("GonioBlinnPhong", Diffuse=(0.01, 0.33, 0.27), Specular=0.07, Exponent=400, form="NORMALIZED"),
        Node("GonioLafortune", Diffuse=(0.22, 0.08, 0.42), Specular=(1.2, 1.0, 1.3), Cz=1.0, Exponent=30),
        Node("GonioWard", Diffuse=0.03, Specular=(0.75, 0.77, 0.8), Sigma_X=0.06, Sigma_Y=0.35),
        Node("GonioRetroreflective", Diffuse=(0.3, 0.2, 0.005), Specular=(0.7, 0.55, 0.05), Roughness=0.3),
        Node("GonioToon", Diffuse=(0.6, 0.1, 0.02), Specular=1.0, Bands=2, Size=0.4),
        Node("GonioDisney", Base_Color=(0.02, 0.3, 0.5), Metallic=0.6, Roughness=0.4, Clearcoat=1.0),
    ),
    (
        Node("GonioCookTorrance", preset="COPPER", Specular=(1.0, 0.58, 0.42), Slope=0.22),
        Node("GonioMirror", Color=0.9),
        Node("GonioCoat", Base=FLAKES, Roughness=0.0, IOR=1.6),
        Node("GonioConductor", preset="GOLD", Roughness=0.2),
        Node("GonioDielectric", Interior_Color=(0.85, 0.97, 0.96)),
        Node("GonioThinFilm", Film_IOR=1.9, Film_Thickness=Node("MapRange", SWIRLS, 0.25, 0.75, 130, 420)),
    ),
)
SPACING, RISE, TREAD = 2.55, 2.2, 3.25
EYE = (0, -36, 11.5)


def title(shader: Node) -> str:
    node: Any = bpy.types.Node.bl_rna_get_subclass_py(shader.kind)
    return str(node.bl_label)


def build() -> None:
    studio.start(1440, 720)
    stone = studio.material(Node("GonioLambert", Color=(0.07, 0.074, 0.088)), name="Stone")
    squares = Node("TexChecker", Vector=Node("NewGeometry"), Color1=(0.4, 0.39, 0.38), Color2=0.15, Scale=1.54)
    tiles = studio.material(Node("GonioLambert", Color=squares), name="Tiles")
    for step, shaders in enumerate(reversed(STEPS)):
        y, top = step * TREAD, step * RISE + 0.1
        block = studio.add("cube", stone, (0, y + 8.7, top - 2), (60, 10, 2)).data
        block.materials.append(tiles)
        max(block.polygons, key=lambda face: face.normal.z).material_index = 1
        for place, shader in enumerate(shaders):
            x = (place - (len(shaders) - 1) / 2) * SPACING
            studio.ball(shader, (x, y, top + 1.001)).name = title(shader)
            studio.label(title(shader), (x * 0.975, y - 1.31, top - 0.25), size=0.28, color=0.8)
    studio.add("cube", stone, (0, 2 * TREAD + 2.2, 5), (60, 0.1, 6))
    studio.floor((0.5, 0.47, 0.43)).location.z = -1.5
    studio.lighting(3.6, (0, 2, 3))
    studio.light("SUN", 0.06, EYE, (0, 3, 3))  # for the retroreflector
    studio.camera(EYE, (0, 3, 3.05), lens=74)


if __name__ == "__main__":
    studio.run(build)
