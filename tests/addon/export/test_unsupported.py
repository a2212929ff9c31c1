"""Settings that change Cycles' picture and not Gonio's are named in a warning."""

import bpy
import pytest
from support import kit

from gonio.addon.export.scene import Exporter


@pytest.mark.parametrize(
    ("setting", "value", "word"),
    [("film_exposure", 2.0, "exposure"), ("use_fast_gi", True, "Fast GI"), ("caustics_refractive", False, "Caustics")],
)
def test_settings_of_cycles_that_set_the_look(blender, setting, value, word):
    def warnings():
        exporter = Exporter()
        exporter.final(bpy.context.evaluated_depsgraph_get())
        return [*map(str, exporter.warnings)]

    kit.camera()
    assert warnings() == []
    setattr(blender.cycles, setting, value)
    blender.update_tag()
    (warning,) = warnings()
    assert word in warning
