"""The Principled BSDF, put together from only those models that its settings can bring into play."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import lerp, normalize_or, saturate, sqrt
from ...shading import effects
from ...shading.closures import closure, layer
from ...shading.graph import NO_DIRECTION, Add, Mix, Role, Shader, Value, apply, is_constant
from ...shading.records import Event, ShadingPoint
from ..terms.microfacet import NARROWEST
from . import glass, metallic, thin_wall
from .anisotropy import ISOTROPIC
from .coat import COAT
from .diffuse import diffuse
from .opaque import FILMED_SPECULAR, OPAQUE
from .sheen import MICROFIBER


def is_off(weight: Any) -> bool:
    return is_constant(weight) and not weight > 1e-5


def is_full(weight: Any) -> bool:
    return is_constant(weight) and weight >= 1


def is_sharp(roughness: Any) -> bool:
    return is_constant(roughness) and roughness < 0.999 * NARROWEST**0.5


def may_be_clear(roughness: Any, ior: Any) -> bool:
    """Whether a thin wall can be smooth enough for shadow rays to pass."""
    return not (is_constant(roughness) and is_constant(ior) and roughness > 0.1 and ior > 1.001)


def blend(factor: Value, first: Callable[[], Shader], second: Callable[[], Shader]) -> Shader:
    """Builds only the shaders that count, since building one starts compiling it."""
    return first() if is_off(factor) else second() if is_full(factor) else Mix(factor, first(), second())


@inlined
def half_tint(color: Vec3) -> Vec3:
    """Light crosses two faces on its way through an object."""
    return sqrt(saturate(color))


@inlined
def clamp_color(color: Vec3) -> Vec3:
    return saturate(color)


@inlined
def forward_share(anisotropy: float) -> float:
    return 0.5 + 0.5 * anisotropy


@inlined
def top_normal(point: ShadingPoint, normal: Vec3, coat_normal: Vec3, coat_weight: float) -> Vec3:
    return lerp(normalize_or(normal, point.normal), normalize_or(coat_normal, point.normal), saturate(coat_weight))


@dataclass(frozen=True, kw_only=True)
class Principled:
    """The node's inputs, named as its sockets are."""

    base_color: Value = (0.8, 0.8, 0.8)
    metallic: Value = 0.0
    roughness: Value = 0.5
    ior: Value = 1.5
    alpha: Value = 1.0
    thin_wall: Value = 0.0
    normal: Value = NO_DIRECTION
    diffuse_roughness: Value = 0.0
    subsurface_weight: Value = 0.0
    subsurface_anisotropy: Value = 0.0
    specular_ior_level: Value = 0.5
    specular_tint: Value = 1.0
    transmission_weight: Value = 0.0
    coat_weight: Value = 0.0
    coat_roughness: Value = 0.03
    coat_ior: Value = 1.5
    coat_tint: Value = 1.0
    coat_normal: Value = NO_DIRECTION
    sheen_weight: Value = 0.0
    sheen_roughness: Value = 0.5
    sheen_tint: Value = 1.0
    emission_color: Value = 1.0
    emission_strength: Value = 0.0

    multiple_scattering: bool = True
    grain: dict[str, Any] = field(default_factory=lambda: ISOTROPIC)
    film: dict[str, Value] = field(default_factory=dict)  # film_thickness and film_ior, if there is a film
    film_covers_metal: bool = True
    subsurface: Shader = None  # what the subsurface weight goes to; without it, that share stays diffuse

    def shader(self) -> Shader:
        return blend(self.alpha, effects.transparent, self._layers)

    @property
    def _facets(self) -> dict[str, Any]:
        return {"normal": self.normal, "roughness": self.roughness, "multiple_scattering": self.multiple_scattering}

    def _layers(self) -> Shader:
        if is_off(self.transmission_weight) and not self.film:
            body = self._opaque(self.metallic)
        else:
            body = blend(self.metallic, self._dielectric, self._metal)
        glow = effects.emission(self.emission_color, self.emission_strength)
        return self._with_sheen(self._with_coat(body if glow is None else Add(glow, body)))

    def _dielectric(self) -> Shader:
        return blend(self.transmission_weight, self._opaque, self._glass)

    def _opaque(self, metal_share: Value = 0.0) -> Shader:
        specular = self._facets | self.grain
        specular |= {"ior": self.ior, "specular_level": self.specular_ior_level, "specular_tint": self.specular_tint}
        if self.film:
            return layer(FILMED_SPECULAR, self._base(), **specular, **self.film)
        specular |= {"base_color": self.base_color, "metallic": metal_share}
        if (is_off(self.subsurface_weight) and is_off(self.diffuse_roughness)) or is_full(metal_share):
            return closure(OPAQUE, **specular)
        return layer(OPAQUE, self._base(), **specular, has_base=False)

    def _base(self) -> Shader:
        return blend(self.subsurface_weight, self._matte, self._below_surface)

    def _matte(self) -> Shader:
        return diffuse(self.base_color, self.diffuse_roughness, self.normal)

    def _below_surface(self) -> Shader:
        return blend(self.thin_wall, lambda: self.subsurface or self._matte(), self._leaf)

    def _leaf(self) -> Shader:
        """Subsurface scattering in a thin wall: light leaves diffusely, on either side."""
        color, sides = apply(clamp_color, self.base_color), (Event.REFLECTION, Event.TRANSMISSION)
        front, back = (diffuse(color, self.diffuse_roughness, self.normal, side) for side in sides)
        return Mix(apply(forward_share, self.subsurface_anisotropy), front, back)

    def _metal(self) -> Shader:
        film = self.film if self.film_covers_metal else {}
        colors = {"base_color": self.base_color, "edge_tint": self.specular_tint}
        return closure(metallic.model(has_film=bool(film)), **self._facets, **self.grain, **colors, **film)

    def _glass(self) -> Shader:
        return blend(self.thin_wall, self._solid_glass, self._pane)

    def _solid_glass(self) -> Shader:
        model = glass.model(glass.filmed if self.film else glass.bare, is_sharp=is_sharp(self.roughness))
        colors = {"specular_tint": self.specular_tint, "transmission_color": apply(half_tint, self.base_color)}
        return closure(model, ior=self.ior, **colors, **self._facets, **self.film)

    def _pane(self) -> Shader:
        settings = {"color": self.base_color, "specular_tint": self.specular_tint, "roughness": self.roughness}
        pane = closure(thin_wall.model(bool(self.film)), self.normal, ior=self.ior, **settings, **self.film)
        return replace(pane, role=Role.TRANSPARENCY) if may_be_clear(self.roughness, self.ior) else pane

    def _with_coat(self, base: Shader) -> Shader:
        if is_off(self.coat_weight):
            return base
        settings = {"roughness": self.coat_roughness, "ior": self.coat_ior, "tint": self.coat_tint}
        return layer(COAT, base, normal=self.coat_normal, amount=self.coat_weight, **settings)

    def _with_sheen(self, base: Shader) -> Shader:
        if is_off(self.sheen_weight):
            return base
        normal = self.normal
        if not is_off(self.coat_weight) and self.coat_normal != normal:
            normal = apply(top_normal, normal, self.coat_normal, self.coat_weight)
        settings = {"color": self.sheen_tint, "roughness": self.sheen_roughness}
        return layer(MICROFIBER, base, normal=normal, amount=self.sheen_weight, **settings)


def principled(**inputs: Any) -> Shader:
    return Principled(**inputs).shader()
