"""The simplest reciprocal generalisation of Lambert's law."""

from ..core.lanes import Color, Vec3
from ..core.language import kernel
from ..core.maths import pi
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Event
from ..shading.stand_in import facing, matte
from . import lambert
from .terms import cosine_power


class Minnaert(lambert.Lambert):
    darkening: float = parameter(
        "Darkening", 1.5, "k: 1 is Lambert; more darkens the rim and less brightens it", 0.1, 10, slider=(0.5, 3)
    )


@kernel
def evaluate(p: Minnaert, l: Vec3, v: Vec3) -> Color:
    return p.color / pi * (l.z * v.z) ** (p.darkening - 1)


@kernel
def sample(p: Minnaert, v: Vec3, u: Vec3) -> Vec3:
    return cosine_power.sample(p.darkening, u)


@kernel
def pdf(p: Minnaert, l: Vec3, v: Vec3) -> float:
    return cosine_power.pdf(l.z, p.darkening)


MODEL = Model(
    name="GonioMinnaert",
    label="Minnaert",
    group="Diffuse",
    summary="A matte surface with a darker or brighter rim, made for the Moon and the planets",
    formula="f = ρ/π · (n·l n·v)^(k − 1)",
    source="Minnaert 1941, The reciprocity principle in lunar photometry",
    parameters=Minnaert,
    lobes=(Lobe(Event.DIFFUSE | Event.REFLECTION, lambert.albedo, evaluate, sample, pdf),),
    conserving=lambda s: s["darkening"] >= 1,
    stand_in=lambda p: matte(p.color * (2 / (p.darkening + 1) * (1.001 - facing()) ** (p.darkening - 1))),
)
