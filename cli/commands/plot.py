"""Plot reflection models, formulas or measured materials.

Example: gonio plot phong exponent=50 cook-torrance distribution=ggx --log -o lobes.png
"""

import argparse
from pathlib import Path

from .. import options, subjects

KINDS = ("polar", "albedo", "fresnel", "slice", "sphere", "lobe", "furnace")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    subjects.add_subjects(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, help="a .png, .svg or .csv file; for a lobe also .obj")
    add("--kind", choices=KINDS, default="polar", help="default: %(default)s")
    add("--incidence", type=float, default=45.0, metavar="DEGREES", help="of the light from the normal; default: 45")
    add("--azimuth", type=float, default=0.0, metavar="DEGREES", help="of the plane of incidence from the tangent")
    add("--log", action="store_true", help="use a logarithmic scale")
    add("--cosine", action="store_true", help="multiply by the cosine")
    add("--size", type=options.whole_number(64, 4096), default=900, metavar="PIXELS", help="of a .png; default: 900")


def run(arguments: argparse.Namespace) -> None:
    from ... import lab

    chosen = {name: getattr(arguments, name) for name in ("kind", "incidence", "azimuth", "log", "cosine")}
    with subjects.plain_errors():
        subjects.save(lab.plot(subjects.load(arguments.subjects), **chosen), arguments.output, arguments.size)
