"""Fit analytic models to a measured material, and rank them.

The first subject is the target. Those after it are the models to fit, by default all; their settings stay fixed.
Example: gonio fit paper.bsdf ward cook-torrance distribution=ggx
"""

import argparse
from pathlib import Path

from .. import subjects

PLOTTED = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    subjects.add_subjects(parser)
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="also plot the target with the best fits")


def run(arguments: argparse.Namespace) -> None:
    from ... import lab

    with subjects.plain_errors():
        (source, values), *models = subjects.grouped(arguments.subjects)
        target = lab.bsdf(source, **values)
        fits = [lab.fit(target, model, **fixed) for model, fixed in models] or lab.rank(target)
        fits.sort(key=lambda fit: fit.error)
        print(" error  model and parameters", *fits, sep="\n")
        if arguments.plot:
            subjects.save(lab.plot([target, *(fit.bsdf for fit in fits[:PLOTTED])], log=True), arguments.plot)
