"""The manual's page of models is current."""

import re
import runpy
from pathlib import Path

from gonio.engine.bsdfs import catalogue

ROOT = Path(__file__).parents[3]


def test_the_reference_is_what_the_declarations_say():
    written = (ROOT / "docs" / "models.md").read_text("utf-8")
    assert written == runpy.run_path(ROOT / "tools" / "model_reference.py")["page"](), "run tools/model_reference.py"
    assert all(f"`{model.name}`" in written for model in catalogue.built_in())
    assert all((ROOT / "docs" / picture).exists() for picture in re.findall(r"images/[\w/]+\.webp", written))
