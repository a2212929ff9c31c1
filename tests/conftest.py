"""Makes the checkout importable as `gonio`, whatever its folder is called, and offers Blender to tests."""

import importlib.util
import os
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SESSION = pytest.StashKey()

spec = importlib.util.spec_from_file_location("gonio", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)])
gonio = sys.modules["gonio"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(gonio)

PROFILE = tempfile.TemporaryDirectory(prefix="gonio-profile-")  # tests never touch the user's own Blender settings
os.environ["BLENDER_USER_RESOURCES"] = PROFILE.name


@pytest.fixture
def blender():
    """An empty scene under a black world, with Gonio registered and chosen. Gives the scene."""
    import bpy
    from support import kit

    gonio.register()
    kit.start()
    bpy.context.scene.render.engine = "GONIO"
    return bpy.context.scene


def pytest_sessionfinish(session):
    session.config.stash[SESSION] = session


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    """bpy 4.5 can hang for ever in a normal exit, so the process ends here, with pytest's own exit code."""
    if "bpy" in sys.modules and SESSION in config.stash:
        gonio.unregister()
        PROFILE.cleanup()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(config.stash[SESSION].exitstatus))
