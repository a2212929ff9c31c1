"""Hair curves, particle hair and point clouds, against Cycles."""

import bpy
import numpy as np
import pytest
from support.kit import N, add, diffuse, material, stage
from support.likeness import assert_like_cycles, from_above, geometry_nodes, glow, linked, particles

from gonio.addon.export import particle_hair, path_cache

HAIR, POINT = N("HairInfo"), N("PointInfo")
STRAND = N("CombineXYZ", HAIR["Intercept"], HAIR["Random"], HAIR["Length"])
GENERATED = N("VectorMath", N("TexCoord")["Generated"], operation="ABSOLUTE")


def tuft(shader, at, profile=lambda along: 0.06 * (1 - along)):
    random, sizes = np.random.default_rng(3), [5, 2, 7, 4]
    data = bpy.data.hair_curves.new("tuft")
    data.add_curves(sizes)
    along = np.concatenate([np.linspace(-0.4, 0.4, size) for size in sizes])
    across = np.repeat(np.linspace(-0.3, 0.3, 4), sizes) + random.uniform(-0.04, 0.04, len(along))
    data.attributes["position"].data.foreach_set("vector", np.stack([across, along, along**2], 1).ravel())
    data.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", profile(along))
    data.attributes.new("surface_uv_coordinate", "FLOAT2", "CURVE").data.foreach_set("vector", random.random(8))
    data.attributes.new("own", "FLOAT_COLOR", "POINT").data.foreach_set("color", random.random(4 * len(along)))
    data.materials.append(shader)
    return linked(data, at)


def cloud(shader, at):
    def build(node, geometry):
        radius = node("FunctionNodeRandomValue", Min=0.05, Max=0.14)
        return node("SetMaterial", Geometry=node("MeshToPoints", Mesh=geometry, Radius=radius), Material=shader)

    return geometry_nodes(add("grid", at=at, size=0.6, x_subdivisions=2, y_subdivisions=2), build)


def fur(shader, at, **settings):
    emitter = add("plane", shader, at, (1, 0.5, 1), (-1.2, 0, 0), size=0.7)
    emitter.show_instancer_for_render = False
    look = {"type": "HAIR", "count": 5, "hair_length": 0.4, "radius_scale": 0.1, "tip_radius": 0.3}
    particles(emitter, **look | settings)
    return emitter


def test_attributes_of_curves_and_points(blender):
    from_above(4)
    values = STRAND, N("TexCoord")["UV"], N("Attribute", attribute_name="own"), GENERATED
    for x, value in enumerate(values):
        tuft(glow(value), (x - 1.5, 1.5, 0))
    size = N("Math", POINT["Radius"], 6, operation="MULTIPLY")
    for x, value in enumerate((POINT["Random"], size, POINT["Position"], GENERATED)):
        cloud(glow(value), (x - 1.5, 0.5, 0))
    fur(glow(STRAND), (-1.5, -0.7, 0), shape=0.5, use_close_tip=False)
    fur(glow(N("TexCoord")["UV"]), (-0.5, -0.7, 0))
    fur(glow(N("TexCoord")["Generated"]), (0.5, -0.7, 0), shape=-0.5)
    painted = fur(glow(N("VertexColor", layer_name="paint")), (1.5, -0.7, 0)).data
    painted.color_attributes.new("paint", "BYTE_COLOR", "CORNER").data.foreach_set("color", np.arange(16) % 5 / 4)
    children = {"rendered_child_count": 6, "radius_scale": 0.04, "child_length": 0.6, "child_length_threshold": 0.5}
    fur(glow(N("TexCoord")["UV"]), (-1.5, -1.7, 0), child_type="INTERPOLATED", **children)
    fur(glow(STRAND), (-0.5, -1.7, 0), child_type="SIMPLE", kink="WAVE", kink_amplitude=0.03, **children)
    two = fur(glow((1, 0, 0)), (0.5, -1.7, 0))
    two.data.materials.append(glow((0, 1, 0)))
    particles(two, type="HAIR", count=3, hair_length=0.6, radius_scale=0.1, material=2, render_step=2).seed = 4
    assert_like_cycles(size=128, worst=0.06)


@pytest.mark.parametrize("shape", ["RIBBONS", "THICK"])
def test_lit_curves_and_points(blender, shape):
    stage()
    blender.cycles_curves.shape = shape
    matte = material(diffuse((0.8, 0.5, 0.2)))
    # The strands end thin, since Gonio's tubes have round caps and Cycles' are open.
    for thing in (tuft(matte, (-0.7, 0, 1), lambda along: 0.08 - 0.43 * along**2), cloud(matte, (0.7, 0, 1))):
        thing.scale, thing.rotation_euler = (1.5,) * 3, (1.2, 0, 0)
    assert_like_cycles(128, 48, worst=0.04)


@pytest.mark.parametrize("child_type", ["NONE", "SIMPLE", "INTERPOLATED"])
def test_the_path_cache_holds_what_blender_hands_out(blender, child_type):
    emitter = fur(None, (1, 2, 3), count=1100, child_type=child_type, child_percent=2, child_length=0.5)
    emitter = emitter.evaluated_get(bpy.context.evaluated_depsgraph_get())
    (coat,) = particle_hair.coats_of(emitter, final=False)
    quick = path_cache.cached_strands(emitter, coat.modifier.particle_system, coat.strands, coat.points)
    if bpy.app.version >= path_cache.FIRST_UNKNOWN_VERSION:
        assert quick is None
    else:
        np.testing.assert_allclose(quick, particle_hair.asked_strands(emitter, coat, lambda: None), atol=1e-5)
