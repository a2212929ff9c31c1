"""Makes the checkout importable as `gonio`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

spec = importlib.util.spec_from_file_location("gonio", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)])
sys.modules["gonio"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["gonio"])
