"""Fresnel's and Airy's formulas against the same in complex arithmetic."""

import numpy as np
import pytest

from gonio.engine.bsdfs.terms import fresnel, thin_film
from gonio.engine.core.lanes import Color, Vec3
from gonio.engine.core.language import Ptr, kernel
from gonio.engine.core.maths import sqrt
from gonio.engine.core.memory import Block, compiled
from gonio.engine.shading.records import Closure, Context, ShadingPoint

WAVELENGTHS = np.array([650.0, 550, 450, 500])
COSINES = (1.0, 0.8, 0.3, 0.02)


@kernel
def terms(p: Closure, cos_i: float, thickness: float, eta: float, k: float, out: Ptr[Color]) -> None:
    s, along = fresnel.dielectric_polarized(cos_i, eta)
    out[0] = Color(s, along, fresnel.conductor(cos_i, eta, k), fresnel.schlick(cos_i, fresnel.normal_reflectance(eta)))
    out[1] = Color(fresnel.refract(Vec3(sqrt(1 - cos_i**2), 0, cos_i), Vec3(0, 0, 1), eta))
    out[2] = thin_film.reflectance(p, cos_i, thickness, 1.33, Color(eta), Color(k))


def compute(cos_i, eta, k=0.0, thickness=0.0, spectral=True):
    point = Block(ShadingPoint, context=Block(Context, spectral=spectral))
    out = np.zeros((3, 4), np.float32)
    compiled(terms)(Block(Closure, point=point, wavelengths=WAVELENGTHS), cos_i, thickness, eta, k, out)
    return out


def amplitudes(cos_i, before, beyond):
    a, b = (np.sqrt(complex(index) ** 2 - 1 + cos_i**2) for index in (before, beyond))
    return np.array([(a - b) / (a + b), (beyond**2 * a - before**2 * b) / (beyond**2 * a + before**2 * b)])


def airy(cos_i, index, thickness, wavelengths):
    top, bottom = amplitudes(cos_i, 1, 1.33)[:, None], amplitudes(cos_i, 1.33, index)[:, None]
    delay = np.exp(4j * np.pi * thickness * np.sqrt(1.33**2 - 1 + cos_i**2) / wavelengths)
    return (abs((top + bottom * delay) / (1 + top * bottom * delay)) ** 2).mean(0)


@pytest.mark.parametrize("cos_i", COSINES)
@pytest.mark.parametrize(("eta", "k"), [(1.5, 0), (1 / 1.5, 0), (0.37, 2.82), (2.485, 3.433)])
def test_fresnel_snell_and_airy(cos_i, eta, k):
    reflectances, refracted, film = compute(cos_i, eta, k, 320)
    assert reflectances[:2] == pytest.approx(abs(amplitudes(cos_i, 1, eta)) ** 2, abs=1e-5)
    assert reflectances[2] == pytest.approx((abs(amplitudes(cos_i, 1, eta + k * 1j)) ** 2).mean(), abs=1e-4)
    sin_t = np.sqrt(1 - cos_i**2) / eta
    assert refracted[:3] == pytest.approx([-sin_t, 0, -np.sqrt(1 - sin_t**2)] if sin_t < 1 else [0] * 3, abs=1e-5)
    assert film == pytest.approx(airy(cos_i, eta + k * 1j, 320, WAVELENGTHS), abs=1e-3)


@pytest.mark.parametrize(("eta", "k"), [(1.8, 0), (2.485, 3.433)])
def test_a_film_in_rgb_has_the_right_limits_and_hues(eta, k):
    bare, _, vanishing = compute(0.8, eta, k, 0, spectral=False)
    assert vanishing == pytest.approx([bare[2]] * 4, abs=1e-3)
    thick = compute(0.8, eta, k, 1e5, spectral=False)[2]
    assert thick == pytest.approx([airy(0.8, eta + k * 1j, 1e5, np.linspace(400, 700, 50_000)).mean()] * 4, abs=2e-3)
    thin = compute(0.8, eta, k, 90, spectral=False)[2, :3]
    assert thin == pytest.approx(airy(0.8, eta + k * 1j, 90, np.array([610, 540, 450])), abs=0.01)
