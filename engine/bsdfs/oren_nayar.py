"""A rough matte surface: Lambertian facets in V-shaped grooves, in the paper's qualitative form."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..shading.model import Lobe, Model, parameter, within_budget
from ..shading.records import Event
from ..shading.stand_in import matte
from . import lambert


class OrenNayar(lambert.Lambert):
    sigma: float = parameter(
        "Sigma", 0.5, "σ: the standard deviation of the facets' angle; 0 is Lambert", 0, pi / 2, subtype="ANGLE"
    )


@kernel
def evaluate(p: OrenNayar, l: Vec3, v: Vec3) -> Color:
    a = 1 - 0.5 * p.sigma**2 / (p.sigma**2 + 0.33)
    b = 0.45 * p.sigma**2 / (p.sigma**2 + 0.09)
    # cos Δφ sin α sin β is the dot product in the tangent plane, and cos β is the larger cosine.
    return p.color / pi * (a + b * max(l.x * v.x + l.y * v.y, 0.0) / max(l.z, v.z))


MODEL = Model(
    name="GonioOrenNayar",
    label="Oren-Nayar",
    group="Diffuse",
    summary="A rough matte surface such as clay or plaster, which looks flatter than Lambert's",
    formula="f = ρ/π · (A + B max(0, cos Δφ) sin α tan β)\nA = 1 − 0.5σ²/(σ² + 0.33)\nB = 0.45σ²/(σ² + 0.09)",
    remarks="Here α and β are the larger and the smaller of the two polar angles. This is the paper's qualitative "
    "form, which gains up to 2% at grazing angles.",
    source="Oren and Nayar 1994, Generalization of Lambert's reflectance model",
    parameters=OrenNayar,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, lambert.albedo, evaluate, lambert.sample, lambert.pdf),),
    conserving=lambda s: within_budget(s, color=1.02),  # A + B/2, the albedo at grazing angles, peaks at 1.016
    stand_in=lambda p: matte(p.color * (1 - 0.4 * p.sigma**2 / (p.sigma**2 + 0.33)), p.sigma),
)
