"""The Glossy BSDF: facets of one colour at every angle."""

from ...core.frames import reflect
from ...core.lanes import Color, Vec3
from ...core.language import inlined, kernel
from ...core.maths import dot, exp, log1p, normalize, pi, safe_sqrt, saturate, sqrt
from ...core.warps import on_circle
from ...shading.model import LARGEST, Model, parameter
from .facets import BECKMANN, GGX, Facets, Highlight, compensate, reflection, set_widths
from .tables import mirror_albedos


class Glossy(Facets):
    color: Color = parameter("Color", 0.8, high=LARGEST)


@inlined
def prepare(p: Glossy, v: Vec3) -> None:
    set_widths(p)
    p.reflected = p.color
    if p.multiple_scattering and not p.is_sharp:
        albedo, mean_albedo, _, _ = mirror_albedos(v.z, p.roughness, 0.0)
        gain, kept = compensate(p, albedo, mean_albedo, saturate(p.color))
        p.reflected, p.color = p.color * kept, p.color * gain


@inlined
def reflectance(p: Glossy, cosine: float) -> Color:
    return p.color


@inlined
def _exponents(alpha: Vec3) -> Vec3:
    return 2 / alpha**2 - 2


@kernel
def _ashikhmin_pdf(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    """Ashikhmin and Shirley 2000, "An anisotropic Phong BRDF model"."""
    h, n = normalize(l + v), _exponents(alpha)
    sin2 = min(max(h.x**2 + h.y**2, 1e-20), 0.999999)
    lobe = exp((n.x * h.x**2 + n.y * h.y**2) / sin2 * 0.5 * log1p(-sin2))
    return sqrt((n.x + 1) * (n.y + 1)) / (8 * pi) * lobe / max(dot(h, v), 1e-6)


@kernel
def _ashikhmin(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    return _ashikhmin_pdf(l, v, alpha) / max(l.z, v.z)


@kernel
def _sample_ashikhmin(v: Vec3, alpha: Vec3, u: Vec3) -> Vec3:
    n = _exponents(alpha)
    x, y = on_circle(u.y)
    toward = normalize(Vec3(x * sqrt(n.y + 1), y * sqrt(n.x + 1), 0))
    log_cos = log1p(-u.x) / (dot(n, toward**2) + 1)
    sin2 = -2 * log_cos if log_cos > -1e-4 else 1 - exp(2 * log_cos)
    return reflect(v, toward * safe_sqrt(sin2) + Vec3(0, 0, exp(log_cos)))


HIGHLIGHTS = {
    "GGX": GGX,
    "BECKMANN": BECKMANN,
    "ASHIKHMIN_SHIRLEY": Highlight(_ashikhmin, _sample_ashikhmin, _ashikhmin_pdf),
}
MODELS = {
    name: Model(
        name="Glossy", parameters=Glossy, prepare=prepare, lobes=reflection(reflectance, shape), anisotropic=True
    )
    for name, shape in HIGHLIGHTS.items()
}
