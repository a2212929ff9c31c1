"""One scene under each integrator, side by side. A .blend output holds the scene alone."""

import tempfile
from pathlib import Path

import numpy as np
import studio
from studio import Node

INTEGRATORS = ("LOCAL", "WHITTED", "DISTRIBUTED", "PATH")


def matte(color: object) -> Node:
    return Node("GonioLambert", Color=color)


def build() -> None:
    scene = studio.start(240, 260, samples=64)
    scene.gonio.ambient = (0.2, 0.2, 0.2)
    studio.camera((0, -3.9, 0.92), (0, 0, 0.92), lens=47)
    studio.light("AREA", 17, (0, -0.2, 1.97), (0, -0.2, 0), size=0.7, color=(1, 0.92, 0.8))
    tiles = Node("TexChecker", Node("TexCoord", output="UV"), Color1=0.75, Color2=0.3, Scale=6)
    studio.add("plane", matte(tiles))
    studio.add("plane", matte(0.7), (0, 0, 2))
    studio.add("plane", matte(0.7), (0, 1, 1), rotation=(np.pi / 2, 0, 0))
    for x, color in ((-1, (0.65, 0.06, 0.05)), (1, (0.12, 0.5, 0.15))):
        studio.add("plane", matte(color), (x, 0, 1), rotation=(0, np.pi / 2, 0))
    studio.ball(Node("GonioMirror"), (-0.5, 0.4, 0.42), 0.42)
    studio.ball(Node("GonioDielectric"), (0.5, -0.35, 0.36), 0.35)
    blue = (0.05, 0.15, 0.6)
    studio.ball(Node("GonioPhong", Ambient=blue, Diffuse=blue, Exponent=60), (-0.3, -0.6, 0.22), 0.22)


def write(path: Path) -> None:
    if path.suffix == ".blend":
        studio.save(path)
        return
    scene, frames = studio.context.scene, []
    caption = studio.label("Caption", (0, -1, -0.11), 0.16)
    with tempfile.TemporaryDirectory() as folder:
        for integrator in INTEGRATORS:
            scene.gonio.integrator, caption.data.body = integrator, integrator.title()
            studio.save(file := Path(folder, f"{integrator}.exr"))
            frame = studio.context.blend_data.images.load(str(file))
            frames.append(np.reshape(frame.pixels[:], (frame.size[1], frame.size[0], 4)))
    pixels = np.hstack(frames)
    strip = studio.context.blend_data.images.new("Strip", pixels.shape[1], pixels.shape[0], float_buffer=True)
    strip.pixels = pixels.ravel()
    scene.render.image_settings.file_format = studio.FORMATS[path.suffix]
    strip.save_render(str(path.absolute()))


if __name__ == "__main__":
    studio.run(build, write)
