"""Settings that change Cycles' picture and not Gonio's are named in a warning."""

import bpy
import pytest
from support import kit
from support.kit import N
from support.likeness import view_context

from gonio.addon.export.scene import Exporter


def warnings():
    exporter = Exporter()
    exporter.final(bpy.context.evaluated_depsgraph_get())
    return [*map(str, exporter.warnings)]


@pytest.mark.parametrize(
    ("setting", "value", "word"),
    [("film_exposure", 2.0, "exposure"), ("use_fast_gi", True, "Fast GI"), ("caustics_refractive", False, "Caustics")],
)
def test_settings_of_cycles_that_set_the_look(blender, setting, value, word):
    kit.camera()
    assert warnings() == []
    setattr(blender.cycles, setting, value)
    blender.update_tag()
    (warning,) = warnings()
    assert word in warning


def test_passes_that_are_not_delivered(blender):
    kit.camera()
    layer = bpy.context.view_layer
    layer.use_pass_z = layer.use_pass_vector = layer.use_pass_cryptomatte_object = True
    layer.aovs.add()
    (warning,) = warnings()
    assert "'ViewLayer'" in warning and warning.endswith("Vector, Cryptomatte Object, shader AOVs")


def test_spherical_stereo(blender):
    camera = kit.camera(type="PANO", panorama_type="EQUIRECTANGULAR")
    camera.data.stereo.use_spherical_stereo = True
    assert warnings() == []
    blender.render.use_multiview = True
    (warning,) = warnings()
    assert "Spherical stereo" in warning and camera.name in warning


@pytest.mark.skipif(bpy.app.version < (5, 2), reason="the option is newer")
def test_a_normal_map_on_the_original_of_a_displaced_surface(blender):
    kit.camera()
    material = kit.material(N("BsdfDiffuse", Normal=N("NormalMap", base="ORIGINAL")))
    kit.feed(material.node_tree, material.node_tree.get_output_node("ALL").inputs["Displacement"], N("Displacement"))
    kit.add("plane", material)
    assert warnings() == []
    material.displacement_method = "DISPLACEMENT"
    (warning,) = warnings()
    assert "Normal Map" in warning and "original surface" in warning


def test_the_viewport_warns_of_the_camera_that_it_looks_through(blender):
    def shown():
        exporter = Exporter()
        exporter.viewport(bpy.context.evaluated_depsgraph_get(), view)
        return " ".join(map(str, exporter.warnings))

    kit.camera(type="PANO", panorama_type="MIRRORBALL")
    view, blender.cycles.film_exposure = view_context(), 2
    assert "exposure" in shown() and "panorama" not in shown()
    view.region_data.view_perspective = "CAMERA"
    assert "panorama" in shown()
