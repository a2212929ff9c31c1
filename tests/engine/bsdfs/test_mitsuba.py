"""The models that Mitsuba 3 has too."""

import numpy as np
import pytest

from gonio.engine.bsdfs import catalogue
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction

mitsuba = pytest.importorskip("mitsuba")
mitsuba.set_variant("scalar_rgb")

RANDOM = np.random.default_rng(5)
SPHERE = direction(RANDOM.uniform(0.05, np.pi - 0.05, 200), RANDOM.uniform(0, 7, 200))
ABOVE, UP = SPHERE[SPHERE[:, 2] > 0], np.array((0.0, 0.0, 1.0))
ETA, K, BASE = (0.2, 0.9, 1.1), (3.9, 2.4, 2.2), (0.8, 0.4, 0.1)


def rgb(value):
    return {"type": "rgb", "value": list(value)}


def theirs(description, ls, v):
    """f, with no scaling by η² on refraction."""
    bsdf, point = mitsuba.load_dict(description), mitsuba.SurfaceInteraction3f()
    point.wi, point.uv = v, (0, 0)
    context = mitsuba.BSDFContext(mitsuba.TransportMode.Importance)
    return np.array([bsdf.eval(context, point, l) for l in ls]) / abs(ls[:, 2:])


def ours(name, ls, v, **values):
    return BSDF(catalogue.find(name), **values).evaluate(ls, v)


def separable(ls, v, alpha):
    """Mitsuba's GGX masking is G₁(l) G₁(v). This is that over the height-correlated form."""
    a, b = ((np.sqrt(1 + alpha**2 * (1 / z**2 - 1)) - 1) / 2 for z in (ls[:, 2:], v[2]))
    return (1 + a + b) / ((1 + a) * (1 + b))


def test_lambert():
    expected = theirs({"type": "diffuse", "reflectance": rgb(BASE)}, SPHERE, direction(0.7))
    np.testing.assert_allclose(ours("Lambert", SPHERE, direction(0.7), color=BASE), expected, 1e-5)


@pytest.mark.parametrize("polar", [0.3, 1.2])
def test_rough_conductor(polar):
    v, metal = direction(polar), {"type": "roughconductor", "distribution": "ggx", "eta": rgb(ETA), "k": rgb(K)}
    f = ours("Conductor", ABOVE, v, ior=ETA, extinction=K, roughness=0.6) * separable(ABOVE, v, 0.36)
    np.testing.assert_allclose(f, theirs(metal | {"alpha": 0.36}, ABOVE, v), 1e-3)


def test_cook_torrance_with_beckmann_and_smith():
    """From overhead the two forms of masking agree. Mitsuba's Λ is a fit, good to 0.35%."""
    metal = {"type": "roughconductor", "distribution": "beckmann", "alpha": 0.5, "eta": 0.6, "k": 2.6}
    terms = {"masking": "SMITH", "fresnel": "CONDUCTOR", "ior": 0.6, "extinction": 2.6, "slope": 0.5}
    f = ours("Cook-Torrance", ABOVE, UP, diffuse=0, specular=1, **terms)
    np.testing.assert_allclose(f, theirs(metal, ABOVE, UP), 5e-3)


@pytest.mark.parametrize("polar", [0.3, 1.2, 2.2, 2.8])
def test_rough_dielectric(polar):
    v, glass = direction(polar), {"type": "roughdielectric", "distribution": "ggx", "int_ior": 1.5, "ext_ior": 1.0}
    f = ours("Dielectric", SPHERE, v, roughness=0.6) * separable(SPHERE, v, 0.36)
    np.testing.assert_allclose(f, theirs(glass | {"alpha": 0.36}, SPHERE, v), 2e-3, 1e-5)


def test_disneys_metal():
    v, shared = direction(0.9, 0.5), {"metallic": 1.0, "roughness": 0.5, "anisotropic": 0.7}
    expected = theirs({"type": "principled", "base_color": rgb(BASE), **shared}, ABOVE, v)
    np.testing.assert_allclose(ours("Disney", ABOVE, v, base_color=BASE, **shared), expected, 1e-3)


@pytest.mark.parametrize("subsurface", [0.0, 0.7])
def test_disneys_diffuse(subsurface):
    """The specular terms differ, so they are taken away: they are what a black base reflects."""
    v, matte = direction(1.1, 0.5), {"type": "principled", "roughness": 0.7, "flatness": subsurface}
    expected, black = (theirs(matte | {"base_color": rgb(color)}, ABOVE, v) for color in (BASE, (0, 0, 0)))
    f, f_black = (ours("Disney", ABOVE, v, base_color=c, roughness=0.7, subsurface=subsurface) for c in (BASE, 0))
    np.testing.assert_allclose(f - f_black, expected - black, 2e-3)
