"""An elliptical Gaussian highlight, for brushed and woven surfaces."""

from typing import Any

from ..core.frames import reflect
from ..core.lanes import Color, Vec3
from ..core.language import inlined, kernel
from ..core.maths import exp, pi, sqrt
from ..core.warps import on_circle
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Closure, Event
from ..shading.stand_in import Expression, blender, glossy, matte
from .terms.directions import halfway, reflected_pdf
from .terms.facets import sample_slopes, seen_wall, wall_share
from .terms.matte import MATTE, diffuse_parameter


class Ward(Closure):
    diffuse: Color = diffuse_parameter((0.1, 0.1, 0.1))
    specular: Color = parameter("Specular", (0.6, 0.6, 0.6), "ρs: the colour of the highlight")
    sigma_x: float = parameter("Sigma X", 0.08, "σx: the slope along the tangent", 1e-3, 1, slider=(0.01, 0.5))
    sigma_y: float = parameter("Sigma Y", 0.3, "σy: the slope across the tangent", 1e-3, 1, slider=(0.01, 0.5))
    rotation: float = parameter(
        "Rotation", 0.0, "Turns the tangent about the normal; 1 is a full circle", -1e3, 1e3, slider=(0, 1)
    )
    cosine: float
    sine: float


@kernel
def prepare(p: Ward, v: Vec3) -> None:
    p.cosine, p.sine = on_circle(p.rotation)


@inlined
def turned(w: Vec3, cosine: float, sine: float) -> Vec3:
    return Vec3(cosine * w.x - sine * w.y, sine * w.x + cosine * w.y, w.z)


@inlined
def gaussian(p: Ward, h: Vec3) -> float:
    h = turned(h, p.cosine, -p.sine)
    return exp(-((h.x / p.sigma_x) ** 2 + (h.y / p.sigma_y) ** 2) / h.z**2)


@kernel
def evaluate(p: Ward, l: Vec3, v: Vec3) -> Color:
    return p.specular * (gaussian(p, halfway(l, v)) / (4 * pi * p.sigma_x * p.sigma_y * sqrt(l.z * v.z)))


@kernel
def sample(p: Ward, v: Vec3, u: Vec3) -> Vec3:
    """The slopes of h are Gaussian (Walter 2005, "Notes on the Ward BRDF")."""
    h = sample_slopes(Vec3(p.sigma_x, p.sigma_y, 1), u)
    return reflect(v, seen_wall(turned(h, p.cosine, p.sine), v, u.z))


@kernel
def pdf(p: Ward, l: Vec3, v: Vec3) -> float:
    h = halfway(l, v)
    return reflected_pdf(gaussian(p, h) / (pi * p.sigma_x * p.sigma_y * h.z**3) * 2 * wall_share(h, v), h, v)


@kernel
def albedo(p: Ward, v: Vec3) -> Color:
    return p.specular * max(v.z, 0.3)


def stand_in(p: Any) -> Expression:
    anisotropy = (p.sigma_y - p.sigma_x) / blender("Math", p.sigma_x, p.sigma_y, operation="MAXIMUM")
    lobe = glossy(p.specular * 0.75, (p.sigma_x * p.sigma_y) ** 0.5, Anisotropy=anisotropy, Rotation=p.rotation)
    return matte(p.diffuse) + lobe


MODEL = Model(
    name="GonioWard",
    label="Ward",
    group="Empirical",
    summary="An anisotropic highlight, as on brushed metal or satin",
    formula="f = ρd/π + ρs exp(−((hx/σx)² + (hy/σy)²)/hz²) / (4π σx σy √(n·l n·v))",
    remarks="The original form, which is too dark at low angles and gains energy within a fraction of a degree of "
    "the horizon.",
    source="Ward 1992, Measuring and modeling anisotropic reflection",
    parameters=Ward,
    prepare=prepare,
    lobes=(MATTE, Lobe(Event.GLOSSY | Event.REFLECTION, albedo, evaluate, sample, pdf)),
    anisotropic=True,
    conserving=False,  # its albedo grows as 1/√(n·v) within a fraction of a degree of the horizon
    stand_in=stand_in,
)
