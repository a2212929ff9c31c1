"""The nodes as an artist meets them: sockets, presets, notes, files, animation and what they render."""

import dataclasses

import bpy
import numpy as np
import pytest
from support import kit, pictures
from support.kit import N

import gonio
from gonio.addon.nodes import groups, registry
from gonio.addon.nodes.node import FORMAT_VERSION
from gonio.engine.bsdfs import catalogue, lambert
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.shading.model import parameter
from gonio.engine.shading.records import Event

pytestmark = pytest.mark.usefixtures("blender")
VIEW, TOWARD_SUN = direction(0.6), direction(0.75, 3.0)


def node_of(material):
    return next(node for node in material.node_tree.nodes if node.bl_idname.startswith("Gonio"))


def new(kind, **named):
    material = kit.material(N(kind, **named))
    material.use_fake_user = True
    return node_of(material)


def shown(node):
    return [socket.name for socket in node.inputs if socket.enabled]


def hidden_groups():
    return [group for group in bpy.data.node_groups if groups.DIGEST in group]


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))


def cards(shaders, samples=4):
    """What each shader reflects toward `VIEW` under a sun of strength 1, in one render."""
    for index, shader in enumerate(shaders):
        kit.add("plane", shader, (0, index - (len(shaders) - 1) / 2, 0), size=1)
    kit.camera(tuple(5 * VIEW), (0, 0, 0), type="ORTHO", ortho_scale=len(shaders))
    kit.light("SUN", 1, tuple(TOWARD_SUN), (0, 0, 0), angle=0)
    pictures.configure(samples=samples, size=(9 * len(shaders), 5))
    return pictures.render()[2, 4::9, :3]


def test_every_node_renders_its_model():
    models = [model for model in catalogue.models().values() if not model.clear_base]
    models = [model for model in models if not any(lobe.event & Event.SUBSURFACE for lobe in model.lobes)]
    expected = [BSDF(model).evaluate(TOWARD_SUN, VIEW) * TOWARD_SUN[2] for model in models]
    np.testing.assert_allclose(cards([N(model.name) for model in models]), expected, 2e-3, 1e-5)


def test_links_drive_inputs_layers_and_directions():
    def vector(*xyz):
        return N("CombineXYZ", *xyz)

    grey, ward = N("GonioLambert", Color=0.5), {"Sigma_X": 0.1, "Sigma_Y": 0.4}
    plain, clamped, tilted, coated, turned, swapped = cards(
        [
            grey,
            N("GonioLambert", Color=vector(-3, 0.5, 7)),
            N("GonioLambert", Color=0.5, Normal=vector(0, 0.6, 0.8)),
            N("GonioCoat", Base=N("BsdfDiffuse", Color=0.5), Roughness=0, IOR=1, Color=(1, 1, 0)),
            N("GonioWard", **ward, Tangent=vector(0, 1, 0)),
            N("GonioWard", Sigma_X=0.4, Sigma_Y=0.1),
        ]
    )
    np.testing.assert_allclose(clamped, plain * (0, 1, 2), 1e-4)
    np.testing.assert_allclose(tilted, 0.5 / np.pi * TOWARD_SUN @ (0, 0.6, 0.8), 0.02)
    np.testing.assert_allclose(coated, plain * (1, 1, 0), 1e-3)
    np.testing.assert_allclose(turned, swapped, 1e-3)


def test_a_node_works_in_a_group_and_takes_keyframes_and_drivers(blender):
    group = bpy.data.node_groups.new("Paint", "ShaderNodeTree")
    group.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    output = N("GonioPhong", Diffuse=0.0, Specular=0.5, Exponent=1).build(group)
    group.links.new(output, group.nodes.new("NodeGroupOutput").inputs[0])
    for frame, form, exponent in ((3, "NORMALIZED", 20), (1, "CLASSIC", 5)):
        output.node.form, output.node.inputs["Exponent"].default_value = form, exponent
        output.node.keyframe_insert("form", frame=frame)
        output.node.inputs["Exponent"].keyframe_insert("default_value", frame=frame)
    output.node.inputs["Diffuse"].driver_add("default_value", 0).driver.expression = "frame / 10"
    blender.frame_set(3)
    phong = BSDF(catalogue.find("Phong"), diffuse=(0.3, 0, 0), specular=0.5, exponent=20, form="NORMALIZED")
    seen = cards([N("Group", setup=lambda node: setattr(node, "node_tree", group))])
    np.testing.assert_allclose(seen[0], phong.evaluate(TOWARD_SUN, VIEW) * TOWARD_SUN[2], 1e-3)


def test_sockets_that_do_not_apply_are_hidden_and_keep_their_values(tmp_path):
    node = new("GonioCookTorrance", fresnel="CONDUCTOR", Extinction=2.5, Slope=N("Value"))
    assert shown(node) == ["Diffuse", "Specular", "Slope", "IOR", "Extinction", "Normal"]
    node.fresnel = "NONE"
    reopen(tmp_path / "a.blend")
    node = node_of(bpy.data.materials[0])
    assert shown(node) == ["Diffuse", "Specular", "Slope", "Normal"]
    node.fresnel = "CONDUCTOR_APPROX"
    assert node.inputs["Extinction"].default_value == 2.5
    assert node.inputs["Slope"].is_linked and node.outputs[0].is_linked
    assert node.format_version == FORMAT_VERSION


def test_a_preset_sets_values_and_is_named_while_they_last():
    node = new("GonioDielectric", preset="DIAMOND")
    assert (node.preset, node.inputs["IOR"].default_value) == ("DIAMOND", pytest.approx(2.42))
    node.inputs["IOR"].default_value = 2
    assert node.preset == "CUSTOM"
    steel = new("GonioCookTorrance", preset="STEEL")
    assert (steel.fresnel, steel.inputs["Extinction"].default_value) == ("CONDUCTOR", pytest.approx(3.433))


def test_a_node_says_which_laws_it_breaks():
    assert new("GonioPhong", form="CLASSIC").notes() == ["Not reciprocal", "Can gain energy"]
    assert new("GonioBlinnPhong", form="NDF").notes() == ["Can gain energy"]
    assert new("GonioPhong", form="NORMALIZED").notes() == []
    assert new("GonioPhong", form="NORMALIZED", Diffuse=0.8, Specular=0.3).notes() == ["Can gain energy"]


def test_editing_a_property_tells_the_depsgraph():
    material, updated = kit.add("plane", N("GonioDielectric")).active_material, []
    bpy.context.view_layer.update()

    def listen(scene, depsgraph):
        updated.extend(update.id.original for update in depsgraph.updates)

    bpy.app.handlers.depsgraph_update_post.append(listen)
    for name, value in (("priority", 2), ("preset", "WATER")):
        updated.clear()
        setattr(node_of(material), name, value)
        bpy.context.view_layer.update()
        assert material in updated, name
    bpy.app.handlers.depsgraph_update_post.remove(listen)


def test_copies_share_one_group_and_unused_groups_go(tmp_path):
    node = new("GonioCookTorrance")
    for distribution in ("GGX", "BLINN", "GAUSSIAN"):
        node.distribution = distribution
    twin = node_of(bpy.data.materials[0].copy())
    twin.inputs["Slope"].default_value = 0.9
    assert (twin.distribution, twin.node_tree) == ("GAUSSIAN", node.node_tree)
    assert node.inputs["Slope"].default_value == pytest.approx(0.2)
    reopen(tmp_path / "a.blend")
    assert len(hidden_groups()) == 1


@pytest.mark.parametrize("link", [False, True])
def test_appended_and_linked_materials_render(tmp_path, link):
    new("GonioMinnaert", Color=0.5, Darkening=2.0)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "library.blend"))
    kit.start()
    for _ in range(3):
        with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=link) as (source, target):
            target.materials = source.materials
    np.testing.assert_allclose(cards(target.materials), 0.5 / np.pi * VIEW[2] * TOWARD_SUN[2] ** 2, 1e-3)
    reopen(tmp_path / "scene.blend")
    assert len(hidden_groups()) == 1


def test_undo_brings_a_choice_and_its_sockets_back():
    new("GonioLafortune")
    bpy.ops.ed.undo_push()
    node_of(bpy.data.materials[0]).per_channel = True
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    node = node_of(bpy.data.materials[0])
    assert not node.per_channel and "Cx" in shown(node) and "Cx RGB" not in shown(node)


def test_the_material_tab_swaps_the_surface_and_keeps_its_texture():
    material = kit.material(N("BsdfPrincipled", Base_Color=N("TexChecker")))
    with bpy.context.temp_override(material=material):
        bpy.ops.gonio.use_model(type="GonioPhong")
        bpy.ops.gonio.use_model(type="GonioCoat")
    links = {(link.from_node.name, link.to_socket.name) for link in material.node_tree.links}
    assert links == {("Checker Texture", "Diffuse"), ("Phong", "Base"), ("Coat", "Surface")}
    assert len(material.node_tree.nodes) == 4


class Earlier(lambert.Lambert):
    second: float = parameter("Second", 0.2)
    third: float = parameter("Third", 0.3)


class Later(lambert.Lambert):
    first: float = parameter("First", 0.1)
    second: float = parameter("Second", 0.25)
    third: float = parameter("Third", 0.3)


@pytest.fixture
def install():
    """Adds a user's model with the given parameters."""
    yield lambda struct: registry.add_model(dataclasses.replace(lambert.MODEL, name="GonioMine", parameters=struct))
    kit.start()
    registry.remove_class("GonioMine")
    catalogue.remove("GonioMine")


def test_an_old_file_gains_new_sockets_and_keeps_its_values_links_and_keys(tmp_path, install):
    install(Earlier)
    new("GonioMine", Color=N("RGB"), Third=0.7).inputs["Third"].keyframe_insert("default_value")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "old.blend"))
    kit.start()
    install(Later)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "old.blend"))
    bpy.context.scene.frame_set(2)
    node = node_of(bpy.data.materials[0])
    assert shown(node) == ["Color", "First", "Second", "Third", "Normal"]
    assert node.settings() == pytest.approx({"first": 0.1, "second": 0.2, "third": 0.7})
    assert node.inputs["Color"].is_linked and node.outputs[0].is_linked
    assert len(hidden_groups()) == 1
    assert node.inputs["Third"].keyframe_delete("default_value", frame=1)


def test_cycles_shows_a_close_stand_in():
    shaders = [N(name) for name in catalogue.models()]
    shaders += [
        N("GonioPhong", form="NORMALIZED"),
        *(N("GonioBlinnPhong", form=form) for form in ("NDF", "NORMALIZED")),
        N("GonioCookTorrance", preset="STEEL", distribution="GGX"),
        N("GonioCoat", Base=N("GonioLambert")),
    ]
    for index, shader in enumerate(shaders):
        thing = kit.add("ico_sphere", shader, (2 * index + 1 - len(shaders), 0, 0), smooth=True, subdivisions=4)
        thing.scale = (0.999,) * 3
    kit.camera((0, -9, 0), (0, 0, 0), type="ORTHO", ortho_scale=2 * len(shaders))
    kit.world(0.3)
    kit.light("SUN", 2, (0, -2, 2), (0, 0, 0), angle=1.0)  # wide, or its mirror images would be mostly noise
    means = []
    for engine in ("GONIO", "CYCLES"):
        pictures.configure(engine, samples=32, size=(12 * len(shaders), 12))
        bpy.context.scene.render.film_transparent = True
        means.append(pictures.render()[..., :3].reshape(12, len(shaders), 12, 3).mean((0, 2)))
    errors = abs(means[1] - means[0]).max(1) / np.maximum(means[0].max(1), 0.05)
    assert not {
        (shader.kind, *shader.named): error for shader, error in zip(shaders, errors, strict=True) if error > 0.25
    }


def test_nodes_register_again_after_another_add_on_has_named_their_base():
    gonio.unregister()
    assert bpy.types.ShaderNodeCustomGroup.bl_rna
    gonio.register()
    assert shown(new("GonioLambert")) == ["Color", "Normal"]
