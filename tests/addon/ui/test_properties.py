import dataclasses

import bpy

from gonio.addon import versions
from gonio.engine.scene import Integrator, Settings
from gonio.engine.shading.records import Shading


def numbers(settings, name):
    return {item.identifier: item.value for item in settings.bl_rna.properties[name].enum_items}


def test_enums_are_stored_under_the_engines_numbers(blender):
    material = bpy.data.materials.new("material")
    assert numbers(blender.gonio, "integrator") == {member.name: member.value for member in Integrator}
    assert numbers(material.gonio, "shading") == {member.name: member.value for member in Shading}
    assert numbers(blender.gonio, "shading").keys() == {"MATERIAL", *Shading.__members__}


def test_every_setting_that_blender_lacks_is_a_property(blender):
    blenders_own = {"width", "height", "region", "transparent", "passes", "mist", "threads"}
    wanted = {field.name for field in dataclasses.fields(Settings)} - blenders_own
    assert wanted <= set(blender.gonio.bl_rna.properties.keys())


def test_an_old_file_is_migrated_once(blender, tmp_path, monkeypatch):
    path = str(tmp_path / "old.blend")
    blender.gonio.samples = 5
    bpy.ops.wm.save_as_mainfile(filepath=path)

    def double_samples():
        bpy.data.scenes[0].gonio.samples *= 2

    monkeypatch.setattr(versions, "MIGRATIONS", [*versions.MIGRATIONS, double_samples])
    for _ in range(2):
        bpy.ops.wm.open_mainfile(filepath=path)
        assert bpy.context.scene.gonio.samples == 10
        bpy.ops.wm.save_mainfile()
