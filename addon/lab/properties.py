"""The lab's settings."""

# Blender declares properties as annotations.
# mypy: disable-error-code="valid-type, func-returns-value"

from math import degrees, pi, radians
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ...engine.bsdfs import catalogue
from . import tasks

SUBJECTS = (
    ("NODES", "Selected", "Each selected shader node; the whole material if there is none", 0),
    ("MATERIAL", "Material", "The whole material", 1),
    ("BOTH", "Both", "The selected shader nodes, and the whole material", 2),
)
PLOTS = (
    ("POLAR", "Polar Slice", "Where the light goes in the plane of incidence, above and below the surface", 0),
    ("ALBEDO", "Albedo", "The shares of light that are reflected and transmitted, against the angle", 1),
    ("FRESNEL", "Fresnel", "The s, p and mean reflectance for the index of refraction", 2),
    ("SLICE", "θh/θd Slice", "The BRDF by halfway and difference angle, at φd = 90°", 3),
    ("SPHERE", "Lit Sphere", "A ball under a sun", 4),
    ("LOBE", "3D Lobe", "Where the light goes, in all directions", 5),
    ("FURNACE", "White Furnace", "A ball under an even sky. It vanishes if it neither loses nor gains light", 6),
)
RESOLUTIONS = {"COARSE": 0.5, "NORMAL": 1.0, "FINE": 1.5}


def _model_labels(settings: Any, context: Any, typed: str) -> list[str]:
    return [model.label or model.name for model in catalogue.models().values() if not model.to_viewer]


def _replot(settings: Any, context: Any) -> None:
    tasks.redraw()


class LabSettings(bpy.types.PropertyGroup):
    __annotations__ = {
        "subject": EnumProperty(name="Subject", items=SUBJECTS, update=_replot),
        "plot": EnumProperty(name="Plot", items=PLOTS, update=_replot),
        "incidence": FloatProperty(
            name="Incidence",
            description="The light's angle from the normal",
            subtype="ANGLE",
            default=pi / 4,
            min=0,
            max=radians(89),
            update=_replot,
            step=100,
        ),
        "azimuth": FloatProperty(
            name="Azimuth",
            description="The angle from the tangent to the plane of incidence",
            subtype="ANGLE",
            min=-2 * pi,
            max=2 * pi,
            update=_replot,
            step=100,
        ),
        "use_log": BoolProperty(name="Log", description="Use a logarithmic scale", update=_replot),
        "use_cosine": BoolProperty(
            name="Cosine", description="Multiply by the cosine of the angle from the normal", update=_replot
        ),
        "model": StringProperty(name="Model", description="The model to fit; empty tries all", search=_model_labels),
        "order": IntProperty(name="Order", description="The highest band of harmonics", default=6, min=0, max=20),
        "samples": IntProperty(
            name="Samples", description="Paths for each cell of a patch's table", default=128, min=1, max=1 << 16
        ),
        "resolution": EnumProperty(
            name="Resolution",
            description="Finer tables keep sharper highlights, and take longer",
            items=[(name, name.title(), "", number) for number, name in enumerate(RESOLUTIONS)],
            default="NORMAL",
        ),
    }


def plot_options(settings: Any) -> dict[str, Any]:
    angles = {"incidence": degrees(settings.incidence), "azimuth": degrees(settings.azimuth)}
    return {"kind": settings.plot.lower(), **angles, "log": settings.use_log, "cosine": settings.use_cosine}
