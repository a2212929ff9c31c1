"""Draws the pictures of the lab's manual, without Blender: python examples/lab_plots.py FOLDER"""

import sys
from pathlib import Path

import numpy as np

from gonio import lab
from gonio.engine.lab.drawing.raster import png

SIZE = 300
FORMULA = "color / pi + ks * max(dot(n, h), 0) ** e"


def main(folder: Path) -> None:
    values = {"color": (0.2, 0.03, 0.02), "ks": 2, "e": 60}
    first = lab.bsdf(f"{FORMULA} / dot(n, l)", **values).named("Divided")
    second = lab.bsdf(FORMULA, **values).named("Mended")
    plots = lab.plot([first, second]), lab.plot([first, second], "albedo", log=True), lab.plot(second, "sphere")
    (folder / "lab-tutorial.png").write_bytes(png(np.hstack([plot.pixels(SIZE) for plot in plots])))
    print(lab.check(first), lab.check(second), sep="\n")

    plastic, phong = lab.bsdf("cook-torrance", distribution="GGX"), lab.bsdf("phong")
    glass = lab.bsdf("dielectric", roughness=0.45).named("Rough glass")
    top = [lab.plot([plastic, phong, glass], kind, log=kind == "polar") for kind in ("polar", "albedo")]
    top.append(lab.plot(lab.bsdf("conductor").named("Gold"), "fresnel"))
    bottom = [lab.plot(plastic, "slice"), lab.plot(phong, "lobe"), lab.plot(glass, "furnace")]
    rows = [np.hstack([plot.pixels(SIZE) for plot in row]) for row in (top, bottom)]
    (folder / "lab-plots.png").write_bytes(png(np.vstack(rows)))


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
