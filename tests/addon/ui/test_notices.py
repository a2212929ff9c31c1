import bpy
from support import kit


def test_a_warning_selects_its_object_or_a_user_of_its_material(blender):
    first, second = kit.add("cube"), kit.add("cube", kit.diffuse())
    second.data.materials.append(material := kit.material())
    bpy.ops.gonio.select_culprit(object=first.name)
    assert bpy.context.selected_objects == [first] and bpy.context.object == first
    bpy.ops.gonio.select_culprit(material=material.name)
    assert bpy.context.selected_objects == [second] and second.active_material == material
    assert bpy.ops.gonio.select_culprit(object="gone") == {"CANCELLED"}
