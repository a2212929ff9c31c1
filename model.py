"""All that a reflection model is written with. The built-in ones use the same; docs/own-models.md has an example."""

from .engine.bsdfs import lambert
from .engine.bsdfs.terms import cosine_power, facets, fresnel, microfacet
from .engine.bsdfs.terms.directions import halfway, mirrored, reflected_pdf
from .engine.bsdfs.terms.matte import MATTE, diffuse_parameter
from .engine.core import maths, warps
from .engine.core.frames import reflect
from .engine.core.lanes import Color, Vec3, select
from .engine.core.language import kernel
from .engine.core.maths import dot, normalize, pi
from .engine.shading import stand_in
from .engine.shading.model import Delta, Lobe, Model, parameter
from .engine.shading.records import Closure, Event

__all__ = [
    "MATTE",
    "Closure",
    "Color",
    "Delta",
    "Event",
    "Lobe",
    "Model",
    "Vec3",
    "cosine_power",
    "diffuse_parameter",
    "dot",
    "facets",
    "fresnel",
    "halfway",
    "kernel",
    "lambert",
    "maths",
    "microfacet",
    "mirrored",
    "normalize",
    "parameter",
    "pi",
    "reflect",
    "reflected_pdf",
    "select",
    "stand_in",
    "warps",
]
