"""Blender's Bake operator, against Cycles' bakes and closed forms."""

import bpy
import numpy as np
import pytest
from support import kit
from support.kit import N
from support.pictures import configure

from gonio.addon.render import lifetime
from gonio.engine.radiosity.solver import Solver

SIZE = 12


def bake(thing, engine="GONIO", samples=256, **options):
    configure(engine, samples)
    image = bpy.data.images.new("baked", SIZE, SIZE, alpha=True, float_buffer=True, is_data=True)
    nodes = thing.data.materials[0].node_tree.nodes
    nodes.active = nodes.new("ShaderNodeTexImage")
    nodes.active.image = image
    thing.select_set(True)
    bpy.context.view_layer.objects.active = thing
    bpy.ops.object.bake(margin=0, **options)
    return np.reshape(image.pixels[:], (SIZE, SIZE, 4))


def colors(thing, name):
    return np.array([item.color[:3] for item in thing.data.color_attributes[name].data])


@pytest.fixture
def tile(blender):
    """A patterned, glowing and glossy square beside a red block, with no camera. It shares its mesh."""
    kit.world(0.2)
    kit.light("SUN", 2, at=(-1, 0.3, 1), angle=0.3)
    kit.add("cube", kit.diffuse((0.8, 0.1, 0.1)), (1.5, 0, 0.6), (0.4, 1, 0.5))
    uv = N("TexCoord")["UV"]
    shine = N("BsdfAnisotropic", Color=0.2, Roughness=0.5, distribution="GGX")
    paint = N("AddShader", N("BsdfDiffuse", Color=N("VectorMath", uv, 0.4, 0.2, operation="MULTIPLY_ADD")), shine)
    twin = kit.add("plane", N("AddShader", paint, N("Emission", Color=uv, Strength=0.3)), (0, 0, -30))
    thing = twin.copy()
    blender.collection.objects.link(thing)
    thing.location, thing.rotation_euler = (0, 0, 0), (0.1, 0, 0.2)
    twin.select_set(False)
    return thing


REQUESTS = [
    {"type": "COMBINED"},
    {"type": "COMBINED", "pass_filter": {"DIRECT", "GLOSSY", "EMIT"}},
    {"type": "DIFFUSE"},
    {"type": "DIFFUSE", "pass_filter": {"COLOR"}},
    {"type": "DIFFUSE", "pass_filter": {"INDIRECT"}},
    {"type": "GLOSSY", "pass_filter": {"DIRECT"}},
    {"type": "EMIT"},
    {"type": "AO"},
    {"type": "NORMAL", "normal_space": "OBJECT"},
]


def test_each_type_is_as_in_cycles(tile):
    for options in REQUESTS:
        ours, theirs = (bake(tile, engine, **options) for engine in ("GONIO", "CYCLES"))
        assert (ours[..., 3] == theirs[..., 3]).all(), options
        assert ours.mean((0, 1)) == pytest.approx(theirs.mean((0, 1)), rel=0.02, abs=1e-3), options
        errors = (ours - theirs)[..., :3].reshape(4, 3, 4, 3, 3).mean((1, 3))  # blocks have less noise
        assert abs(errors).mean() < 0.02 * theirs[..., :3].mean() + 0.001, options


def test_selected_to_active_gives_the_normals_of_the_other_object(blender):
    low = kit.add("plane", kit.diffuse(), size=1)
    kit.add("uv_sphere", kit.diffuse(), (0, 0, -0.9), smooth=True)
    options = {"type": "NORMAL", "use_selected_to_active": True, "cage_extrusion": 0.5, "samples": 4}
    ours, theirs = (bake(low, engine, **options) for engine in ("GONIO", "CYCLES"))
    x = (np.arange(SIZE) + 0.5) / SIZE - 0.5
    assert ours[6, :, 0] == pytest.approx(0.5 + x / 2, abs=0.03)
    assert ours == pytest.approx(theirs, abs=0.03)


def test_occlusion_at_vertices_under_a_ceiling_has_its_closed_form(blender):
    kit.add("plane", kit.diffuse(), (0, 0, 1), size=100)
    floor = kit.add("plane", kit.diffuse())
    floor.data.color_attributes.active_color = floor.data.color_attributes.new("open", "FLOAT_COLOR", "POINT")
    blender.world.light_settings.distance = 2
    configure(samples=1024)
    bpy.ops.object.bake(type="AO", target="VERTEX_COLORS")
    assert colors(floor, "open") == pytest.approx(1 / 2**2, abs=0.01)


def test_radiosity_is_solved_once_and_written_to_each_mesh(blender, monkeypatch):
    kit.light("POINT", 40, at=(0, 0, 1), shadow_soft_size=0)
    halves = [
        kit.add("grid", kit.diffuse(0.5), (x, 0, 0), size=1, x_subdivisions=3, y_subdivisions=3) for x in (-0.5, 0.5)
    ]
    bpy.ops.object.select_by_type(type="MESH")
    assert not bpy.ops.gonio.bake_radiosity.poll()
    blender.gonio.integrator, blender.gonio.patch_size = "RADIOSITY", 0.08
    solves, trace = [], Solver._trace
    monkeypatch.setattr(Solver, "_trace", lambda *arguments: solves.append(trace(*arguments)))
    bpy.ops.gonio.bake_radiosity()
    for half in halves:
        places = np.array([half.matrix_world @ half.data.vertices[loop.vertex_index].co for loop in half.data.loops])
        expected = 0.5 * 40 / (4 * np.pi**2 * (1 + (places**2).sum(1)) ** 1.5)
        assert colors(half, "Radiosity")[:, 0] == pytest.approx(expected, rel=0.06)
    assert len(solves) == 1
    assert not lifetime.jobs


def test_other_types_are_refused(tile):
    with pytest.raises(RuntimeError, match="ROUGHNESS cannot be baked"):
        bake(tile, type="ROUGHNESS")


def test_spectral_mode_bakes_the_same_colours(tile):
    scene = bpy.context.scene
    scene.gonio.patch_size = 0.5
    for integrator in ("PATH", "RADIOSITY"):
        scene.gonio.integrator, means = integrator, []
        for scene.gonio.use_spectral in (False, True):
            means.append(bake(tile, samples=64, type="DIFFUSE").mean((0, 1)))
        assert means[1] == pytest.approx(means[0], rel=0.05)
