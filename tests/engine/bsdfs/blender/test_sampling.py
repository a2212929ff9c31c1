"""Blender's shaders sample what they evaluate, keep the light that they should, and survive any input."""

import numpy as np
import pytest
from support import declared

from gonio.engine.bsdfs.blender import glass, glossy, hair, metallic, principled_hair, sheen, thin_wall, toon
from gonio.engine.bsdfs.blender.coat import COAT
from gonio.engine.bsdfs.blender.diffuse import ROUGH, diffuse
from gonio.engine.bsdfs.blender.opaque import FILMED_SPECULAR, OPAQUE
from gonio.engine.bsdfs.blender.principled import principled
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.shading.closures import closure
from gonio.engine.shading.material import Material
from gonio.engine.shading.records import Event

FILM = {"film_thickness": 300.0, "film_ior": 1.8}
CASES = {
    "opaque": (OPAQUE, {"metallic": 0.4, "aspect": 0.7}),
    "filmed": (FILMED_SPECULAR, FILM),
    "coat": (COAT, {}),
    "rough diffuse": (ROUGH[Event.REFLECTION], {"roughness": 0.8}),
    "beckmann": (glossy.MODELS["BECKMANN"], {"aspect": 1.4}),
    "ashikhmin": (glossy.MODELS["ASHIKHMIN_SHIRLEY"], {"aspect": 1.4}),
    "conductor": (metallic.model(is_physical=True), {"eta": (0.2, 0.9, 1.1), "k": (3.9, 2.5, 2.2)}),
    "glass": (glass.model(), {"roughness": 0.7}),
    "beckmann glass": (glass.model(is_beckmann=True), {"roughness": 0.7}),
    "pane": (thin_wall.model(False), {"roughness": 0.6}),
    "microfiber": (sheen.MICROFIBER, {}),
    "velvet": (sheen.VELVET, {}),
    "toon": (toon.MODELS["GLOSSY"], {"smooth": 0.3}),
    "fiber": (principled_hair.MODEL, {"roughness": 0.5, "radial_roughness": 0.5, "coat": 0.3}),
}
VIEWS = direction([0, 0.6, 1.1, 1.35], [0, 1, 2, 3])


@pytest.fixture(scope="module", autouse=True)
def compile_all_at_once():
    for model, _ in CASES.values():
        assert Material(surface=closure(model)).programs


@pytest.mark.parametrize("name", CASES)
def test_samples_follow_the_density(name):
    model, settings = CASES[name]
    bsdf, random = BSDF(model, **settings), np.random.default_rng(3)
    for v in direction([0.6, np.pi - 1.2], [1, 4]):
        samples = bsdf.sample(v, random.random((60_000, 3)))
        assert declared.chi_square(samples, bsdf.pdf(declared.SPHERE, v)) > 1e-4


@pytest.mark.parametrize("component", hair.MODELS)
def test_a_hair_lobe_is_sampled_exactly(component):
    bsdf, v = BSDF(hair.MODELS[component], color=0.5, along=0.3, around=0.4), direction(0.4, 0.3)
    samples = bsdf.sample(v, np.random.default_rng(3).random((60_000, 3)))
    assert samples.weight.mean() == pytest.approx(0.5, abs=2e-3)
    is_lit = bsdf.pdf(samples.direction[samples.event != 0], v) > 0
    assert (bsdf.pdf(declared.SPHERE, v) * declared.AREAS).sum() == pytest.approx(is_lit.mean(), 0.01)


@pytest.mark.parametrize("roughness", [0.0, 0.3, 0.7, 1.0])
@pytest.mark.parametrize(
    "inputs",
    [{}, {"metallic": 1.0}, {"transmission_weight": 1.0}, {"coat_weight": 1.0, "sheen_weight": 1.0}],
    ids=["plain", "metal", "glass", "layered"],
)
def test_a_white_principled_vanishes_in_a_furnace(inputs, roughness):
    albedos = BSDF(principled(base_color=1.0, roughness=roughness, **inputs)).albedo(VIEWS)
    assert albedos == pytest.approx(1, abs=0.02)


def test_other_white_surfaces_vanish_in_a_furnace():
    pane = principled(base_color=1.0, transmission_weight=1.0, thin_wall=1.0, roughness=0.6)
    for shader in (diffuse(1.0, 1.0), pane, closure(principled_hair.MODEL, absorption=0.0)):
        assert BSDF(shader).albedo(VIEWS) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("name", CASES)
def test_light_is_finite_and_positive_for_any_input(name):
    model, random = CASES[name][0], np.random.default_rng(5)
    polar = np.array([0, 0.7, np.pi / 2 - 1e-3, np.pi / 2])
    rim = direction(np.r_[polar, np.pi - polar][:, None], [0, np.pi / 2, np.pi]).reshape(-1, 3)
    numbers = np.r_[random.random((12, 3)), np.indices((2, 2, 2)).reshape(3, -1).T]
    for _ in range(30):
        bsdf = BSDF(model, **(settings := declared.extreme(model, random)))
        samples = bsdf.sample(rim[:, None], numbers)
        assert np.isfinite(samples.direction).all(), settings
        for values in (*bsdf.evaluate_with_pdf(rim, rim[:, None]), samples.weight, samples.pdf):
            assert ((values >= 0) & np.isfinite(values)).all(), settings


def test_layers_that_are_off_cost_nothing():
    material = Material(surface=principled(coat_tint=(1.0, 0.0, 0.0), sheen_tint=(0.0, 1.0, 0.0)))
    assert len(material.programs["surface"].instructions) == 1
    assert not material.has("emission") and not material.veils
