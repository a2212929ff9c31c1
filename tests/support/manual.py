"""The examples in the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [text for kind, text in found if kind == language]


def own_model(folder):
    (folder / "polished.py").write_text(blocks("own-models.md", "python")[0])
    return folder / "polished.py"
