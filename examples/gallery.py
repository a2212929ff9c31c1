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
        Node("GonioRetroreflective", Diffuse=(0.35, 0.4, 0.01), Specular=(0.55, 0.6, 0.1)),
        Node("GonioToon", Diffuse=(0.7, 0.14, 0.02), Specular=1.0, Bands=2),
        Node("GonioDisney", Base_Color=(0.02, 0.3, 0.5), Metallic=0.6, Roughness=0.4, Clearcoat=1.0),
    ),
    (
        Node("GonioCookTorrance", preset="COPPER", Specular=(1.0, 0.62, 0.45), Slope=0.22),
        Node("GonioMirror", Color=0.9),
        Node("GonioCoat", Base=FLAKES, Roughness=0.0, IOR=1.6),
        Node("GonioConductor", preset="GOLD", Roughness=0.2),
        Node("GonioDielectric", Interior_Color=(0.7, 0.93, 0.9)),
        Node("GonioThinFilm", Film_IOR=1.9, Film_Thickness=Node("MapRange", SWIRLS, 0.25, 0.75, 130, 420)),
    ),
)
SPACING, RISE, TREAD = 2.55, 2.05, 3.4


def title(shader: Node) -> str:
    node: Any = bpy.types.Node.bl_rna_get_subclass_py(shader.kind)
    return str(node.bl_label)


def build() -> None:
    studio.start(1600, 800)
    stone = studio.material(Node("GonioCookTorrance", Diffuse=(0.075, 0.078, 0.088), Slope=0.3), name="Stone")
    for step, shaders in enumerate(reversed(STEPS)):
        y, top = step * TREAD, step * RISE
        studio.add("cube", stone, (0, y + 8.7, top - 2), (60, 10, 2)).modifiers.new("Bevel", "BEVEL").width = 0.002
        for place, shader in enumerate(shaders):
            x = (place - (len(shaders) - 1) / 2) * SPACING
            studio.ball(shader, (x, y, top + 1.001)).name = title(shader)
            studio.label(title(shader), (x, y - 1.31, top - 0.27), size=0.27, color=0.75)
    studio.add("cube", stone, (0, 11, 5), (60, 0.1, 6))
    studio.lighting(3.6, (0, 2, 3))
    studio.camera((0, -36, 9.5), (0, 3, 3.0), lens=73)


if __name__ == "__main__":
    studio.run(build)
