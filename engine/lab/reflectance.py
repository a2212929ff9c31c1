"""The renderer's Fresnel terms on arrays."""

import numpy as np

from ..bsdfs.terms import fresnel
from ..core.aliases import Array
from ..core.language import Ptr, kernel
from ..core.memory import compiled


@kernel
def _terms(cosines: Ptr[float], count: int, eta: float, k: float, terms: Ptr[float]) -> None:
    for i in range(count):
        terms[4 * i], terms[4 * i + 1] = fresnel.conductor_polarized(cosines[i], eta, k)
        terms[4 * i + 2] = fresnel.schlick(cosines[i], fresnel.normal_reflectance(eta))
        terms[4 * i + 3] = fresnel.conductor_approximation(cosines[i], eta, k)


def fresnel_terms(angles: Array, eta: float, k: float = 0.0) -> Array:
    """(n, 4): the exact s and p reflectances, Schlick's approximation and the approximate conductor."""
    terms = np.zeros((len(angles), 4), np.float32)
    compiled(_terms)(np.cos(angles).astype(np.float32), len(angles), eta, k, terms.reshape(-1))
    return terms
