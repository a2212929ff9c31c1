"""`gonio plot`, `gonio check` and `gonio fit`."""

import numpy as np
import pytest
from support import commands

from gonio import cli, lab


def test_plot_takes_models_and_formulas_and_loads_no_blender(tmp_path):
    words = ["plot", "lambert", "color=0.1,0.2,0.3", "k * dot(n, v)", "k=0.5", "-o", str(tmp_path / "plot.csv")]
    script = f"import sys; from gonio import cli; sys.exit(cli.run({words!r}) or 'bpy' in sys.modules)"
    code, _, errors = commands.python("-c", script)
    assert code == 0, errors
    numbers = np.loadtxt(tmp_path / "plot.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(numbers[numbers[:, 0] == 60][0, 1:5], [*np.divide((0.1, 0.2, 0.3), np.pi), 0.25], 1e-4)


def test_check_says_its_verdict_in_the_exit_code(capsys):
    assert cli.run(["check", "phong"]) == 3 and "Reciprocity  FAIL" in capsys.readouterr().out
    assert cli.run(["check", "cook-torrance", "distribution=ggx", "masking=smith"]) == 0


@pytest.mark.parametrize(
    "truth",
    [
        {"diffuse": (0.3, 0.1, 0.05), "specular": (0.8, 0.6, 0.4), "slope": 0.13, "ior": 1.7, "distribution": "GGX"},
        {"diffuse": (0.1, 0.2, 0.4), "specular": (0.5, 0.5, 0.5), "slope": 0.3, "ior": 1.4, "masking": "SMITH"},
    ],
)
def test_fit_recovers_a_measured_cook_torrance(truth, tmp_path, capsys):
    lab.measure(lab.bsdf("cook-torrance", **truth)).save(tmp_path / "table.npy")
    assert cli.run(["fit", str(tmp_path / "table.npy"), "lambert", "cook-torrance"]) == 0
    _, name, *settings = capsys.readouterr().out.splitlines()[1].split()
    found = dict(setting.split("=") for setting in settings)
    assert name == "Cook-Torrance"
    for name, value in truth.items():
        if isinstance(value, str):
            assert found[name] == value
        else:
            np.testing.assert_allclose(np.array(found[name].split(","), float), value, 0.02)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check fong", "no model 'fong'"),
        ("check exponent=3", "must follow"),
        ("check phong exponent=high", "takes a number"),
        ("check phong diffuse=1,2", "one or three numbers"),
        ("check phong shine=1", "no parameter 'shine'"),
        ("fit absent.bsdf", "absent.bsdf"),
        ("plot lambert -o plot.pdf", "saved as"),
    ],
)
def test_mistakes_take_one_line(words, message, capsys):
    assert cli.run(words.split()) == 1
    assert message in capsys.readouterr().err
