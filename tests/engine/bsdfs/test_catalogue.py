"""Models are found by being files."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

from gonio.engine.bsdfs import catalogue, lambert

ROOT = Path(__file__).parents[3]


def test_every_file_is_a_model_with_a_name_of_its_own():
    files = {
        path.stem for path in Path(catalogue.__file__).parent.glob("*.py") if "\nMODEL = " in path.read_text("utf-8")
    }
    assert len({model.name for model in catalogue.built_in()}) == len(files) >= 19


def test_names_are_found_however_they_are_spelt():
    assert {catalogue.find(name).name for name in ("oren_nayar", "Oren-Nayar", "GonioOrenNayar")} == {"GonioOrenNayar"}
    with pytest.raises(LookupError, match="'Gouraud'.*Lambert"):
        catalogue.find("Gouraud")


@pytest.mark.parametrize("change", [{}, {"name": "My Model"}, {"name": "Mine", "lobes": ()}])
def test_a_model_that_could_not_work_is_refused(change):
    with pytest.raises(ValueError, match="name|lobes"):
        catalogue.add(dataclasses.replace(lambert.MODEL, **change))


def test_reading_the_declarations_loads_no_compiler():
    script = (
        f"import sys, types; sys.modules['gonio'] = package = types.ModuleType('gonio')\n"
        f"package.__path__ = [{str(ROOT)!r}]\n"
        "from gonio.engine.bsdfs.catalogue import models\n"
        "assert models() and not {'numba', 'llvmlite', 'bpy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
