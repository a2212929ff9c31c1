"""Lights' settings and node trees, against Cycles."""

import bpy
import pytest
from support import kit, pictures
from support.kit import N


def with_nodes(thing, **inputs):
    kit.wire(thing.data, "ShaderNodeOutputLight", N("Emission", **inputs), None)


def matches_cycles(samples=256):
    images = []
    for engine in ("GONIO", "CYCLES"):
        pictures.configure(engine, samples, size=32)
        images.append(pictures.blocks(pictures.render()))
    assert images[1][..., :3].mean() > 0.02
    overall, local = pictures.distance(*images)
    assert overall < 0.01 and local < 0.05
    return images[0]


@pytest.fixture
def floor(blender):
    kit.add("plane", kit.diffuse(0.8), size=8)
    kit.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=8)


def over(x, y, kind, energy, **settings):
    return kit.light(kind, energy, (x, y, 1.2), (x + 0.2, y + 0.1, 0), **settings)


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="lights have these settings from Blender 4.5")
def test_settings(floor):
    over(-2, -2, "POINT", 10, exposure=1.5, use_temperature=True, temperature=2500, shadow_soft_size=0.9)
    over(2, -2, "AREA", 8, normalize=False, shape="DISK", size=1.5, spread=1.2).scale = (1, -0.6, 2)
    over(-2, 2, "SPOT", 60, shadow_soft_size=0.3, use_soft_falloff=False, spot_size=1.2).scale = (1.6, 0.7, 1)
    over(2, 2, "AREA", 5, size=1.5).visible_camera = True
    kit.light("AREA", 3, (2, 2, 3), (2, 2, 9), size=1).visible_camera = True
    over(0, 0, "POINT", 50).visible_diffuse = False
    over(0, 0, "AREA", 50).data.cycles.is_portal = True
    kit.light("SUN", 2, normalize=False, angle=0.4)
    matches_cycles()


def test_node_trees(floor):
    uv, normal = N("TexCoord")["UV"], N("TexCoord")["Normal"]
    with_nodes(over(-2, -2, "POINT", 1), Strength=N("LightFalloff", Strength=15, Smooth=0.5)["Linear"])
    with_nodes(over(2, -2, "AREA", 20, size=2, spread=1.0), Color=uv)
    with_nodes(over(-2, 2, "SPOT", 120, spot_size=1.6, shadow_soft_size=0), Color=uv)
    with_nodes(over(2, 2, "POINT", 50, shadow_soft_size=0), Color=N("VectorMath", normal, 0.3, operation="MAXIMUM"))
    with_nodes(kit.light("SUN", 0.1), Color=(1, 0.2, 0.2), Strength=3)
    matches_cycles()


def test_the_worlds_ray_visibility(floor):
    bpy.context.scene.camera.data.ortho_scale = 12
    kit.world(0.5)
    bpy.context.scene.world.cycles_visibility.camera = False
    assert matches_cycles(128)[0, 0, 1] == 0


def test_the_sky_nodes_sun_gives_little_noise(floor):
    kit.world(N("TexSky", sun_elevation=0.8), 0.02)
    matches_cycles(16)
    pictures.configure("GONIO", 4, size=32)
    green = pictures.render()[4:-4, 4:-4, 1]
    assert green.std() < 0.08 * green.mean()
