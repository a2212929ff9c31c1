"""A reflection model that is typed in as f(l, v). docs/own-models.md describes the language."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any

from ...core.lanes import Color
from ...core.language import Ref, generate
from ...shading.model import Model, Parameter
from ...shading.stand_in import Expression, glossy, matte
from . import lobes, vocabulary
from .syntax import FormulaError
from .translation import Input, Translation

__all__ = ["FormulaError", "formula"]


@dataclass(frozen=True, eq=False, kw_only=True)
class TypedModel(Model):
    """Its parameters have the formula's names, but lie in the arrays of one struct that all formulas share."""

    code: str = field(repr=False)
    inputs: dict[str, Input]

    @cached_property
    def declared(self) -> dict[str, Parameter]:
        return {name: item.parameter for name, item in self.inputs.items()}

    def type_of(self, name: str) -> Any:
        return Color if self.inputs[name].is_color else float

    def place_of(self, name: str) -> str:
        return self.inputs[name].place

    @cached_property
    def resources(self) -> dict[str, tuple[Any, Any]]:
        from ...core.memory import Block  # loads LLVM, which drawing a node must not

        code, names = vocabulary.resolved(self.code)
        value = generate(code, Formula=lobes.Formula, **names)
        kernels = Block(lobes.Kernels, value=value, survey=lobes.survey, is_anisotropic=self.anisotropic)
        return {"kernels": (Ref[lobes.Kernels], kernels)}


def _stand_in(colors: list[str], has_highlight: bool, p: Any) -> Expression:
    """Matte in the first colour that is not called specular, under a gloss if the formula looks at h or r."""
    shiny = [name for name in colors if "spec" in name.lower()]
    dull = [name for name in colors if name not in shiny]
    base = matte(getattr(p, dull[0]) if dull else 0.0 if shiny else 0.5)
    return base + glossy(getattr(p, shiny[0]) if shiny else 0.1, 0.15) if has_highlight or shiny else base


@lru_cache(256)
def formula(text: str) -> Model:
    """The model f(l, v) = `text`. A mistake raises `FormulaError`, a ValueError that gives its line and column."""
    found = Translation(text)
    colors = [name for name, item in found.inputs.items() if item.is_color]
    return TypedModel(
        name="GonioFormula",
        label="Formula",
        group="Custom",
        summary="A reflection model that you type in",
        formula=text.strip(),
        parameters=lobes.Formula,
        prepare=lobes.prepare,
        lobes=lobes.LOBES,
        anisotropic=found.is_anisotropic,
        reciprocal=False,  # neither is promised
        conserving=False,
        stand_in=partial(_stand_in, colors, "directions." in found.code),
        code=found.code,
        inputs=found.inputs,
    )
