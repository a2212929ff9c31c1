"""The Sky and IES textures against Cycles."""

import math

import bpy
import numpy as np
import pytest
from support import kit
from support.kit import N
from support.versus import A, disagreements, evaluate, pixel_centres

from gonio.engine.shading.textures.ies import photometry

pytestmark = pytest.mark.usefixtures("blender")
DIRECTION = N("VectorMath", A, operation="NORMALIZE")
IS_NEW = bpy.app.version >= (5, 0)
MODELS = ("SINGLE_SCATTERING", "MULTIPLE_SCATTERING") if IS_NEW else ("NISHITA",)
AEROSOL = "aerosol_density" if IS_NEW else "dust_density"


def test_preetham():
    suns = {2.2: (0, 0, 1), 4.0: (0.6, -0.48, 0.64), 8.0: (-0.96, 0, 0.28)}
    cases = {t: N("TexSky", DIRECTION, sky_type="PREETHAM", sun_direction=sun, turbidity=t) for t, sun in suns.items()}
    assert not disagreements(cases, tolerance=1e-3, exact=False)


def test_the_stand_in_for_hosek_wilkie_is_about_as_bright():
    upward = N("VectorMath", DIRECTION, operation="ABSOLUTE")
    suns = ((0, 0, 1), (0.6, -0.48, 0.64), (-0.96, 0, 0.28))
    ours, theirs = evaluate(
        {sun: N("TexSky", upward, sky_type="HOSEK_WILKIE", sun_direction=sun) for sun in suns}, exact=False
    )
    assert [ours[sun].mean() / theirs[sun].mean() for sun in suns] == pytest.approx([1] * 3, abs=0.3)


@pytest.mark.parametrize("model", MODELS)
def test_physical_skies(model):
    settings = {
        "default": {},
        "noon": {"sun_elevation": 1.9, "sun_rotation": 2.0},
        "hazy": {"sun_elevation": 0.5, "sun_rotation": -1.0, AEROSOL: 5.0, "air_density": 1.5},
        "high": {"altitude": 9000, "ozone_density": 4.0},
        "dusk": {"sun_elevation": -0.04},
    }
    cases = {name: N("TexSky", DIRECTION, sky_type=model, sun_disc=False, **more) for name, more in settings.items()}
    ours, theirs = evaluate(cases, exact=False)
    errors = {name: float(abs(ours[name] - theirs[name]).sum() / theirs[name].sum()) for name in cases}
    assert max(errors.values()) < 0.03, errors


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("elevation", [0.003, 0.6])
def test_the_suns_disc(model, elevation):
    kit.world(N("TexSky", sky_type=model, sun_elevation=elevation, sun_rotation=0.7, sun_intensity=0.5, altitude=300))
    kit.camera((0, 0, 0), (math.sin(0.7), math.cos(0.7), math.tan(elevation)), lens=2000)
    ours, theirs = (pixel_centres(engine, (32, 32)) for engine in ("GONIO", "CYCLES"))
    assert theirs.max() > 100 and abs(ours - theirs).sum() < 0.03 * theirs.sum()


def profile(kind, horizontal, vertical, tilt="NONE"):
    values = np.random.default_rng(3).uniform(10, 100, len(horizontal) * len(vertical)).round(1)
    header = f"1 1000 1.5 {len(vertical)} {len(horizontal)} {kind} 2 0 0 0\n0.9 1 60"
    return "\n".join(
        [
            "IESNA:LM-63-2002",
            f"TILT={tilt}",
            header,
            *(" ".join(map(str, row)) for row in (vertical, horizontal, values)),
        ]
    )


def test_ies_profiles(tmp_path):
    half, whole = (0, 20, 45, 90), (0, 30, 90, 120, 180)
    texts = {
        "round": profile(1, [0], whole),
        "quadrant": profile(1, half, half),
        "half": profile(1, whole, whole, "INCLUDE\n1 2 0 90 1 1"),
        "open": profile(1, (0, 90, 180, 270), whole),
        "turned": profile(1, (90, 150, 270), half),
        "B": profile(2, half, (-90, -30, 10, 90)),
        "A": profile(3, half, (-90, -30, 10, 90)),
        "broken": "TILT=NONE\n1 2 3",
    }
    cases = {}
    for name, text in texts.items():
        (tmp_path / name).write_text(text + "\n")
        cases[name] = N("TexIES", A, 0.5, mode="EXTERNAL", filepath=str(tmp_path / name))
    block = bpy.data.texts.new("profile")
    block.write(texts["half"] + "\n")
    assert not disagreements(cases | {"text": N("TexIES", A, ies=block)}, exact=False)


def test_a_profile_turns_with_its_lamp():
    block = bpy.data.texts.new("profile")
    block.write(profile(1, (0, 90, 180, 270, 360), (0, 20, 45, 90, 180)) + "\n")
    kit.stage(lit=False)
    kit.light("POINT", 30, at=(0, 0, 2), target=(0.5, 0.3, 0))
    lamp = bpy.data.lights[0]
    lamp.use_nodes = True
    kit.feed(lamp.node_tree, lamp.node_tree.nodes["Emission"].inputs["Strength"], N("TexIES", ies=block))
    ours, theirs = (pixel_centres(engine, (24, 24)) for engine in ("GONIO", "CYCLES"))
    assert abs(ours - theirs).sum() < 0.01 * theirs.sum()


def test_a_damaged_ies_file_gives_a_reason_or_a_table():
    words, rng, refused = profile(1, (0, 45, 90), (0, 90, 180)).split(" "), np.random.default_rng(0), 0
    for _ in range(500):
        damaged = words[: rng.integers(10, 2 * len(words))]
        damaged[rng.integers(len(damaged))] = rng.choice(["-1", "0", "2", "1e11", "1e999", "x", ""])
        try:
            assert photometry(" ".join(damaged), False)["polar_count"][0] >= 2
        except ValueError as error:
            assert str(error).startswith("it")
            refused += 1
    assert 50 < refused < 450
