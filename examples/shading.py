"""Constant, flat, Gouraud and Phong shading. The cylinders have vertices only at their rims."""

import studio
from studio import Node

MODES = ("CONSTANT", "FLAT", "GOURAUD", "PHONG")


def build() -> None:
    scene = studio.start(880, 400)
    scene.gonio.integrator, scene.gonio.ambient = "LOCAL", (0.1, 0.1, 0.1)
    scene.view_settings.view_transform = "Standard"
    studio.world(0.015)
    studio.camera((0, -30, 0), (0, 0, 0), type="ORTHO", ortho_scale=13.2)
    studio.light("POINT", 24_000, (-8, -26, 0.2))
    color = (0.6, 0.08, 0.04)
    for index, mode in enumerate(MODES):
        x = 3.25 * (index - 1.5)
        paint = studio.material(Node("GonioPhong", Ambient=color, Diffuse=color, Specular=0.8, Exponent=400))
        paint.gonio.shading = mode
        ball = studio.add("uv_sphere", paint, (x - 0.5, 0, 0.3), segments=16, ring_count=10)
        cylinder = studio.add("cylinder", paint, (x + 1.05, 0, 0.3), vertices=24, radius=0.4, depth=4.6)
        for thing in (ball, cylinder):
            thing.data.shade_smooth()
        cylinder.data.set_sharp_from_angle(angle=1)
        studio.label(mode.title(), (x, 0, -2.5), 0.42)


if __name__ == "__main__":
    studio.run(build)
