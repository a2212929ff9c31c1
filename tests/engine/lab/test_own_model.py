"""A model in a user's file: the manual's example, under the package's name in Blender, and files with mistakes."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import declared, manual

import gonio
from gonio.engine.bsdfs import catalogue
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.lab.formula import formula
from gonio.engine.lab.own_model import read_model

AS_AN_EXTENSION = """
import importlib, sys, types
for name in ("bl_ext", "bl_ext.user_default", "bl_ext.user_default.gonio"):
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__path__ = [sys.argv[1]]
path = [*sys.path]
model = importlib.import_module(name + ".engine.lab.own_model").read_model(sys.argv[2])
importlib.import_module(name + ".engine.core.native").address(model.lobes[1].albedo)
assert sys.path == path and not {"gonio", "numba"} & sys.modules.keys()  # another process compiled it
"""


def test_the_manuals_model(tmp_path):
    bsdf, v = BSDF(read_model(manual.own_model(tmp_path)), exponent=30), direction(0.8)
    head_on = np.array([0.1, 0.2, 0.5]) / np.pi + 0.05 * 31 / (8 * np.pi)
    assert bsdf.evaluate((0, 0, 1), (0, 0, 1)) == pytest.approx(head_on, 1e-5)
    samples = bsdf.sample(v, np.random.default_rng(0).random((50_000, 3)))
    assert declared.chi_square(samples, bsdf.pdf(declared.SPHERE, v)) > 1e-4


def test_the_manuals_formulas():
    inputs = [[*formula(text).declared] for text in manual.blocks("own-models.md", "")]
    assert inputs == [["color", "ks", "e"], ["kd", "alpha", "ior"]]


def test_it_loads_and_compiles_where_the_package_has_another_name(tmp_path):
    command = [sys.executable, "-c", AS_AN_EXTENSION, manual.ROOT, manual.own_model(tmp_path)]
    subprocess.run(command, check=True, env=os.environ | {"GONIO_CACHE_DIR": str(tmp_path), "PYTHONPATH": ""})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("MODEL =", "OTHER ="), "must set MODEL"),
        (("class Polished(Closure)", "class Polished(Nothing)"), "line 5: NameError"),
        (("def pdf", "df pdf"), "SyntaxError.*line 24"),
        (('"Polished"', '"ShaderNodeMath"'), "belongs to"),
        (("exponent: float", "exponent: str"), "cannot hold"),
    ],
)
def test_a_mistake_names_the_file(tmp_path, edit, message):
    path = manual.own_model(tmp_path)
    path.write_text(path.read_text().replace(*edit))
    with pytest.raises(ValueError, match=f"polished.py.*{message}"):
        gonio.load_model(path)
    assert "Polished" not in catalogue.models()
