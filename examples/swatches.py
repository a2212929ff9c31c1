"""A small picture of each model, as in the reference: python examples/swatches.py docs/images/models [MODEL ...]"""

import argparse
from pathlib import Path

import gallery
import studio
from studio import Node

from gonio.engine.bsdfs import catalogue


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("models", nargs="*", default=[*catalogue.models()])
    arguments = parser.parse_args()
    studio.start(112, 112, samples=16)
    studio.floor(Node("TexChecker", Color1=0.16, Color2=0.08, Scale=400))
    studio.lighting()
    studio.camera((0, -7, 3.2), lens=108)
    ball = studio.ball(Node("GonioLambert"), (0, 0, 1.001))
    looks = {shader.kind: shader for step in gallery.STEPS for shader in step}
    for model in map(catalogue.find, arguments.models):
        ball.active_material = studio.material(looks.get(model.name, Node(model.name)))
        studio.context.scene.gonio.use_spectral = model.name == "GonioFluorescent"
        studio.save(arguments.folder / f"{model.name}.webp")
    studio.leave()


if __name__ == "__main__":
    main()
