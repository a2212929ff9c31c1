"""Reflection and refraction at a smooth interface.

`cos_i` is the cosine of the angle of incidence, and `eta` the index of refraction beyond the interface
over the one before it. The functions on `Real` take one number or four wavelengths.
"""

from ...core.lanes import Real, Vec3
from ...core.language import inlined, kernel
from ...core.maths import dot, maximum, safe_sqrt, sqrt, square

TINY = 1e-12  # keeps 0/0 away at grazing incidence


@inlined
def refract(v: Vec3, n: Vec3, eta: float) -> Vec3:
    """Snell's law. `v` is on the side of `n` and the result on the other; zero under total internal reflection."""
    cos_i = dot(v, n)
    cos2_t = 1 - (1 - cos_i**2) / eta**2
    return (cos_i * n - v) / eta - sqrt(cos2_t) * n if cos2_t > 0 else Vec3(0.0)


@inlined
def refracted_cosine(cos_i: float, eta: Real) -> Real:
    """cos θt; zero under total internal reflection."""
    return safe_sqrt(1 - (1 - cos_i**2) / eta**2)


@inlined
def dielectric_polarized(cos_i: float, eta: Real) -> tuple[Real, Real]:
    """The reflectances r⊥² (s) and r∥² (p)."""
    cos_i = max(cos_i, TINY)
    eta_cos_t = safe_sqrt(eta**2 - 1 + cos_i**2)
    r_s = (cos_i - eta_cos_t) / (cos_i + eta_cos_t)
    r_p = (eta**2 * cos_i - eta_cos_t) / (eta**2 * cos_i + eta_cos_t)
    return r_s**2, r_p**2


@inlined
def dielectric(cos_i: float, eta: Real) -> Real:
    """The reflectance for unpolarised light. The rest is transmitted."""
    s, p = dielectric_polarized(cos_i, eta)
    return (s + p) * 0.5


@inlined
def complex_root(real: Real, imaginary: Real) -> tuple[Real, Real]:
    """The square root of a complex number in the upper half plane."""
    modulus = sqrt(real**2 + imaginary**2)
    return safe_sqrt((modulus + real) * 0.5), safe_sqrt((modulus - real) * 0.5)


@kernel
def conductor_polarized(cos_i: float, eta: Real, k: Real) -> tuple[Real, Real]:
    """The dielectric's two formulas with the complex index η + ik, whose square is a + ib."""
    cos_i = max(cos_i, TINY)
    a, b = eta**2 - k**2, 2 * eta * k
    u, v = complex_root(a - 1 + cos_i**2, b)  # (η + ik) cos θt
    s = ((cos_i - u) ** 2 + v**2) / ((cos_i + u) ** 2 + v**2)
    p = ((a * cos_i - u) ** 2 + (b * cos_i - v) ** 2) / maximum((a * cos_i + u) ** 2 + (b * cos_i + v) ** 2, TINY**2)
    return s, p


@inlined
def conductor(cos_i: float, eta: Real, k: Real) -> Real:
    s, p = conductor_polarized(cos_i, eta, k)
    return (s + p) * 0.5


@inlined
def conductor_approximation(cos_i: float, eta: Real, k: Real) -> Real:
    """The usual shortcut for η² + k² ≫ 1, where the refracted wave runs along the normal."""
    cos_i = max(cos_i, TINY)
    big_k, twice = eta**2 + k**2, 2 * eta * cos_i
    s = (big_k - twice + cos_i**2) / (big_k + twice + cos_i**2)
    p = (big_k * cos_i**2 - twice + 1) / (big_k * cos_i**2 + twice + 1)
    return (s + p) * 0.5


@inlined
def normal_reflectance(eta: Real) -> Real:
    """F0 of a dielectric."""
    return square((eta - 1) / (eta + 1))


@inlined
def schlick(cos_i: float, f0: Real) -> Real:
    """Schlick 1994, "An inexpensive BRDF model for physically-based rendering"."""
    return f0 + (1 - f0) * max(1 - cos_i, 0.0) ** 5
