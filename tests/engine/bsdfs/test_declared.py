"""What every model must pass, just by being declared."""

import numpy as np
import pytest
from support import declared

from gonio.engine.bsdfs import catalogue, lambert, mirror
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.shading.closures import closure, layer
from gonio.engine.shading.material import Material
from gonio.engine.shading.model import Lobe

MODELS = catalogue.models()
VIEWS = direction([0, 0.5, 1, 1.3, 1.5, 1.57], [0, 1, 2, 3, 4, 0.1])

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


@pytest.fixture(scope="module", autouse=True)
def compile_all_at_once():
    for model in MODELS.values():
        assert Material(surface=closure(model)).programs


@pytest.fixture
def random():
    return np.random.default_rng(7)


def build(model, settings, base=lambert.MODEL):
    """A layer lies over white."""
    return BSDF(layer(model, closure(base, color=1.0), **settings) if model.to_viewer else closure(model, **settings))


def above(random, count):
    return direction(random.uniform(0, 1.5, count), random.uniform(0, 7, count))


@every_model
def test_it_is_described(model):
    assert all((model.label, model.group, model.summary, model.formula, model.source))
    for name, item in model.shown.items():
        assert item.tooltip, name
        if model.is_socket(name):
            low, high = item.slider or (item.low, item.high)
            assert item.low <= low <= np.min(item.default) <= np.max(item.default) <= high <= item.high, name
        elif model.is_choice(name):
            assert item.items.keys() == {*model.type_of(name)}
    for label, preset in model.presets.items():
        assert model.preset_of(model.defaults | preset) == label


@every_model
def test_samples_follow_the_density_and_find_all_the_light(model, random):
    for index, variant in enumerate(declared.some_variants(model)):
        bsdf = build(model, declared.moderate(model, random) | variant)
        v = direction((0.5, np.pi - 1.2, 1.2)[index % 3], random.uniform(0, 7))
        samples = bsdf.sample(v, random.random((100_000, 3)))
        f, density = bsdf.evaluate_with_pdf(declared.SPHERE, v)
        assert declared.chi_square(samples, density) > 1e-4, variant
        reflected = np.tensordot(abs(declared.SPHERE[..., 2]) * declared.AREAS, f, 2)
        assert (samples.weight * ~samples.singular[:, None]).mean(0) == pytest.approx(reflected, 0.015), variant


def test_the_chi_square_test_notices_a_slightly_wrong_density(random):
    samples = BSDF(lambert.MODEL).sample((0, 0, 1), random.random((100_000, 3)))
    assert declared.chi_square(samples, 2.1 / (2 * np.pi) * declared.SPHERE[..., 2].clip(0) ** 1.1) < 1e-4


@every_model
def test_a_samples_weight_is_f_cos_over_pdf(model, random):
    for variant in declared.every_variant(model):
        bsdf, v = build(model, declared.moderate(model, random) | variant), above(random, 200)
        samples = bsdf.sample(v, random.random((200, 3)))
        kept = (samples.event != 0) & ~samples.singular
        l = samples.direction[kept]
        f, density = bsdf.evaluate_with_pdf(l, v[kept])
        np.testing.assert_allclose(np.linalg.norm(samples.direction[samples.event != 0], axis=1), 1, 1e-4)
        np.testing.assert_allclose(samples.pdf[kept], density, 2e-3)
        np.testing.assert_allclose(samples.weight[kept], f * abs(l[:, 2:]) / density[:, None], 2e-3, 1e-7)


@every_model
def test_its_sampling_fits_its_lobes(model):
    for variant in declared.some_variants(model):
        bsdf = build(model, variant)
        weights = bsdf.sample(direction([[0.2], [1.0]]), np.random.default_rng(1).random((4000, 3))).weight.mean(-1)
        assert (weights.std(1) < 0.85 * weights.mean(1)).all(), variant


@every_model
def test_light_is_finite_and_positive_at_grazing_angles_and_for_any_input(model, random):
    polar = np.array([0, 1e-4, 0.7, np.pi / 2 - 1e-3, np.pi / 2 - 1e-7, np.pi / 2])
    rim = direction(np.r_[polar, np.pi - polar][:, None], [0, np.pi / 2, np.pi]).reshape(-1, 3)
    numbers = np.r_[random.random((20, 3)), np.indices((2, 2, 2)).reshape(3, -1).T]
    variants = declared.every_variant(model)
    for index in range(max(len(variants), 40)):
        settings = declared.extreme(model, random) | variants[index % len(variants)]
        bsdf = build(model, settings)
        samples = bsdf.sample(rim[:, None], numbers)
        assert np.isfinite(samples.direction).all(), settings
        for values in (*bsdf.evaluate_with_pdf(rim, rim[:, None]), samples.weight, samples.pdf):
            assert ((values >= 0) & (values < 1e30)).all(), settings


@every_model
def test_it_is_reciprocal_exactly_where_it_says(model, random):
    l, v = above(random, 300), above(random, 300)
    for variant in declared.every_variant(model):
        settings = declared.moderate(model, random) | variant
        bsdf = build(model, settings, lambert.MODEL if model.from_light else mirror.MODEL)
        holds = np.allclose(bsdf.evaluate(l, v), bsdf.evaluate(v, l), 2e-3, 1e-6)
        assert holds == model.is_reciprocal(settings), variant


def brightest_promised(model, settings):
    """`settings` with the colours as near white as the model's promise allows; None if it makes none."""
    colors = {name: np.maximum(settings[name], 0.01) for name in declared.colors(model)}
    for scale in np.geomspace(100, 1e-3, 400):
        scaled = {name: tuple(np.minimum(c * scale, model.shown[name].high)) for name, c in colors.items()}
        if model.is_conserving(settings | scaled):
            return settings | scaled
    return None


@every_model
def test_it_conserves_energy_where_it_says(model, random):
    variants = declared.every_variant(model)
    for index in range(max(len(variants), 16)):
        if settings := brightest_promised(model, declared.on_sliders(model, random) | variants[index % len(variants)]):
            for base in (lambert.MODEL, mirror.MODEL)[: 2 if model.to_viewer else 1]:
                assert build(model, settings, base).albedo(np.r_[VIEWS, -VIEWS[2:3]]).max() < 1.01, settings


WHITE = {"diffuse": 0.0, "specular": 1.0}


@pytest.mark.parametrize(
    ("name", "settings", "polar"),
    [
        ("Phong", WHITE | {"form": 0, "exponent": 0.5}, 0),
        ("Phong", {"form": 1, "diffuse": 0.6, "specular": 0.6}, 0),
        ("Blinn-Phong", WHITE | {"form": 0, "exponent": 2}, 0),
        ("Blinn-Phong", WHITE | {"form": 1}, 0),
        ("Blinn-Phong", WHITE | {"form": 2, "exponent": 8}, 0),
        ("Cook-Torrance", WHITE | {"form": 1, "fresnel": 4}, 0),
        ("Oren-Nayar", {"color": 1.0, "sigma": 0.17}, 1.57),
        ("Minnaert", {"color": 1.0, "darkening": 0.7}, 1),
        ("Lafortune", WHITE | {"cz": 1.1}, 0),
        ("Ward", WHITE | {"sigma_x": 0.4}, 1.5707),
        ("Disney", {"base_color": 1.0, "roughness": 1.0}, 1.4),
        ("Cloth Sheen", {"diffuse": 0.0, "sheen": 1.0, "roughness": 0.1}, 1.57),
        ("Toon", {"diffuse": 1.0, "specular": 0.0}, 0),
    ],
)
def test_the_known_gains_of_energy_happen_and_are_admitted(name, settings, polar):
    model = catalogue.find(name)
    assert BSDF(model, **settings).albedo(direction(polar)).max() > 1.01
    assert not model.is_conserving(settings)


@every_model
def test_a_lobe_that_can_be_evaluated_gives_light_in_these_tests(model, random):
    f = BSDF(model, **declared.moderate(model, random)).evaluate(above(random, 50), (0.3, 0.2, 0.9))
    assert f.any() == any(isinstance(lobe, Lobe) for lobe in model.lobes)
