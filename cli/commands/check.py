"""Check whether a model, a formula or a measured material is physical, and measure its gloss.

The exit code is 3 if a law is broken. Example: gonio check phong form=normalized
"""

import argparse
from pathlib import Path

from .. import subjects

BROKEN_LAW = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    subjects.add_subjects(parser)
    parser.add_argument("--furnace", type=Path, metavar="FILE.png", help="also render a white furnace")


def run(arguments: argparse.Namespace) -> int:
    from ... import lab

    with subjects.plain_errors():
        bsdfs = subjects.load(arguments.subjects)
        reports = [lab.check(bsdf) for bsdf in bsdfs]
        print(*reports, sep="\n")
        if arguments.furnace:
            subjects.save(lab.plot(bsdfs, "furnace"), arguments.furnace)
    return 0 if all(report.passed for report in reports) else BROKEN_LAW
