"""The models against their formulas in NumPy, and against what physics says of them."""

from itertools import product

import numpy as np
import pytest
from support import declared, formulas

from gonio.engine.bsdfs import catalogue
from gonio.engine.bsdfs.terms import materials
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.shading.closures import closure, layer

RANDOM = np.random.default_rng(3)
L, V, UP = direction(RANDOM.uniform(0, 1.5, 400), RANDOM.uniform(0, 7, 400)), direction(0.8, 0.6), (0, 0, 1)
TERMS = {"Diffuse": 0.2, "Specular": 0.6}
FACETS = [*product(("BECKMANN", "GGX", "BLINN", "GAUSSIAN"), ["V_GROOVE"]), ("GGX", "SMITH")]


def bsdf(name, **values):
    return BSDF(catalogue.find(name), **{key.lower(): value for key, value in values.items()})


def at_wavelengths(subject, *nanometres):
    subject.context.set(spectral=True, wavelengths=(*nanometres, nanometres[1]))
    return subject


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("lambert", {"Color": 0.4}),
        ("oren_nayar", {"Color": 0.4, "Sigma": 0.6}),
        ("lommel_seeliger", {"Color": 0.4}),
        *(("phong", TERMS | {"Exponent": 12, "form": form}) for form in ("CLASSIC", "NORMALIZED")),
        *(("blinn_phong", TERMS | {"Exponent": 40, "form": form}) for form in ("CLASSIC", "NDF", "NORMALIZED")),
        ("lafortune", TERMS | {"Cx": -1.1, "Cy": -0.8, "Cz": 0.9, "Exponent": 9}),
        ("lafortune", TERMS | {"Cx": 1, "Cy": 1, "Cz": 1, "Exponent": 9}),
        ("ward", TERMS | {"Sigma_X": 0.1, "Sigma_Y": 0.4}),
        *(
            ("cook_torrance", TERMS | {"Slope": m, "IOR": 2, "distribution": d, "masking": g, "fresnel": f, "form": c})
            for (d, g), (m, f, c) in product(
                FACETS, ((0.1, "DIELECTRIC", "CLASSIC"), (0.5, "SCHLICK", "PHYSICAL"), (1.4, "NONE", "PHYSICAL"))
            )
        ),
    ],
)
def test_it_is_its_formula(name, values):
    np.testing.assert_allclose(bsdf(name, **values).evaluate(L, V)[:, 0], getattr(formulas, name)(L, V, **values), 1e-3)


def test_cook_torrances_conductor_terms():
    metal = {"diffuse": 0.0, "slope": 0.6, "ior": 0.617, "extinction": 2.63}
    plain, exact, rough = (
        bsdf("Cook-Torrance", **metal, fresnel=term).evaluate(L, V)[:, 0]
        for term in ("NONE", "CONDUCTOR", "CONDUCTOR_APPROX")
    )
    c, eta = formulas.dot(formulas.half(L, V), V), 0.617 + 2.63j
    np.testing.assert_allclose(exact, plain * formulas.conductor(c, eta.real, eta.imag), 1e-4, 1e-9)
    along_the_normal = (abs((eta * c - 1) / (eta * c + 1)) ** 2 + abs((eta - c) / (eta + c)) ** 2) / 2
    np.testing.assert_allclose(rough, plain * along_the_normal, 1e-4, 1e-9)


@pytest.mark.parametrize("distribution", ["BECKMANN", "BLINN", "GAUSSIAN"])
@pytest.mark.parametrize("slope", [0.2, 0.6])
def test_smiths_masking_is_that_of_the_distribution(distribution, slope):
    """With the light overhead, G is the surface's projected area over that of the facets that face the viewer."""
    upper = declared.SPHERE[..., 2] > 0
    normals = declared.SPHERE[upper]
    areas = formulas.facets(distribution, normals[:, 2], slope) * declared.AREAS[upper]
    facets = bsdf("Cook-Torrance", diffuse=0, specular=1, slope=slope, distribution=distribution, masking=1, fresnel=4)
    for v in direction([1.0, 1.25]):
        d = formulas.facets(distribution, formulas.half(v, UP)[2], slope)
        expected = v[2] / (areas @ np.maximum(normals @ v, 0))
        assert facets.evaluate(UP, v)[0] * 4 * v[2] / d == pytest.approx(expected, 0.03)


def test_lafortune_takes_coefficients_for_each_channel():
    rows = {"x": (-1.1, -1.0, 0.9), "y": (-1.1, -0.9, 0.9), "z": (0.9, 1.0, 0.8), "e": (5.0, 9.0, 14.0)}
    f = bsdf("Lafortune", **TERMS, per_channel=True, **rows).evaluate(L, V)
    for channel, weights in enumerate(zip(*rows.values(), strict=True)):
        np.testing.assert_allclose(f[:, channel], formulas.lafortune(L, V, 0.2, 0.6, *weights), 1e-4)


def test_wards_rotation_turns_the_tangent_counterclockwise():
    turned = BSDF(closure(catalogue.find("Ward"), tangent=tuple(direction(np.pi / 2, 0.2 * np.pi))))
    np.testing.assert_allclose(bsdf("Ward", rotation=0.1).evaluate(L, V), turned.evaluate(L, V), 1e-3)


def test_minnaert_and_sheen():
    minnaert = bsdf("Minnaert", color=0.5, darkening=1.7).evaluate(L, V)[:, 0]
    np.testing.assert_allclose(minnaert, 0.5 / np.pi * (L[:, 2] * V[2]) ** 0.7, 1e-4)
    sheen = bsdf("Sheen", diffuse=0, sheen=1, roughness=0.5).evaluate(L, V)[:, 0]
    d = 2 / np.pi * (1 - formulas.half(L, V)[:, 2] ** 2)
    np.testing.assert_allclose(sheen, d / 4 / (1 - (1 - L[:, 2]) * (1 - V[2])), 1e-3)


def test_a_retroreflector_is_brightest_toward_the_light():
    f = bsdf("Retroreflective").evaluate(declared.SPHERE, V)[..., 0] * declared.SPHERE[..., 2]
    assert declared.SPHERE.reshape(-1, 3)[f.argmax()] @ V > 0.999


def test_toon_has_flat_bands_and_a_flat_highlight():
    toon = bsdf("Toon", diffuse=0.6, specular=0.3, bands=3, size=0.5)
    expected = 0.2 * np.ceil(3 * L[:, 2]) + 0.3 * (np.cos(0.5) < L @ (V * (-1, -1, 1)))
    np.testing.assert_allclose(np.pi * toon.evaluate(L, V)[:, 0] * L[:, 2], expected, 1e-4)


def test_a_coat_passes_what_it_neither_reflects_nor_absorbs():
    coated = BSDF(layer(catalogue.find("Coat"), closure(catalogue.find("Lambert")), roughness=0.0, color=0.5))

    def crossing(cosine):
        return (1 - formulas.dielectric(cosine, 1.5)) * 0.5 ** (0.5 / np.sqrt(1 - (1 - cosine**2) / 1.5**2))

    np.testing.assert_allclose(coated.evaluate(L, V)[:, 0], 0.8 / np.pi * crossing(L[:, 2]) * crossing(V[2]), 1e-3)


@pytest.mark.parametrize(("polar", "ratio"), [(0.9, 1.5), (np.pi - 0.6, 1 / 1.5)])
def test_glass_obeys_snell_and_fresnel(polar, ratio):
    v = direction(polar)
    samples = bsdf("Dielectric", color=0.5).sample(v, [(0, 0, 0), (0, 0, 0.99)])
    reflected = formulas.dielectric(abs(v[2]), ratio)
    np.testing.assert_allclose(samples.direction[:, 0], (-v[0], -v[0] / ratio), 1e-5)
    assert (samples.direction[:, 2] * v[2] > 0).tolist() == [True, False]
    np.testing.assert_allclose(samples.weight[:, 0] * samples.pdf, (reflected, 0.5 * (1 - reflected)), 1e-4)


def test_beyond_the_critical_angle_glass_reflects_everything():
    samples = bsdf("Dielectric", color=0.5, film_thickness=300).sample(
        -direction(np.radians(42)), RANDOM.random((50, 3))
    )
    assert (samples.direction[:, 2] < 0).all()
    np.testing.assert_allclose(samples.weight, 1, 1e-5)


def test_rough_refraction_is_reciprocal_but_for_the_squared_index():
    glass = bsdf("Dielectric", roughness=0.6)
    np.testing.assert_allclose(glass.evaluate(-L, V), 1.5**2 * glass.evaluate(V, -L), 2e-3, 1e-5)


def test_dispersion_has_the_abbe_number_asked_for():
    def index(nanometres):
        glass = at_wavelengths(bsdf("Dielectric", ior=1.7, abbe=30), nanometres, 550, 550)
        return np.sin(1.0) / -float(glass.sample(direction(1.0), (0, 0, 0.9)).direction[0])

    assert index(587.6) == pytest.approx(1.7, 1e-5)
    assert 0.7 / (index(486.1) - index(656.3)) == pytest.approx(30, 1e-3)


@pytest.mark.parametrize("name", materials.METALS)
def test_a_measured_metal_is_the_same_in_spectral_mode(name):
    preset = catalogue.find("Conductor").presets[name]
    spectral = at_wavelengths(bsdf("Conductor", metal=preset["metal"], ior=1, roughness=0), *materials.RGB_WAVELENGTHS)
    expected = formulas.conductor(V[2], np.array(preset["ior"]), np.array(preset["extinction"]))
    np.testing.assert_allclose(bsdf("Conductor", **preset, roughness=0).albedo(V, 1), expected, 1e-4)
    np.testing.assert_allclose(spectral.albedo(V, 1), expected, 2e-3)


def test_a_quarter_wave_film_cancels_the_reflection_of_glass():
    lens = bsdf("Dielectric", ior=1.69, abbe=0, color=0, film_ior=1.3, film_thickness=600 / 4 / 1.3)
    reflected = at_wavelengths(lens, 600, 300, 450).albedo(UP, 1)
    np.testing.assert_allclose(reflected[:2], (0, (0.69 / 2.69) ** 2), 1e-3, 1e-6)


def test_a_soap_film_follows_airys_formula():
    wavelengths, r = np.array((450, 550, 650)), (0.33 / 2.33) ** 2
    swing = 4 * r * np.sin(2 * np.pi * 1.33 * 400 / wavelengths) ** 2
    film = at_wavelengths(bsdf("Thin Film", film_thickness=400), *wavelengths)
    np.testing.assert_allclose(film.albedo(UP, 1), swing / ((1 - r) ** 2 + swing), 1e-3)


def test_a_film_on_a_metal_starts_from_the_bare_metal():
    bare, filmed, thick = (bsdf("Conductor", film_thickness=nm, film_ior=2.4).albedo(V) for nm in (0, 0.01, 40))
    np.testing.assert_allclose(filmed, bare, 0.03)
    assert abs(thick - bare).max() > 0.1
