"""Writes docs/models.md from the models' declarations. Run it with a Python that has `gonio`."""

from math import degrees
from pathlib import Path
from typing import Any

import numpy as np

from gonio.engine.bsdfs import catalogue
from gonio.engine.shading.model import Model, Parameter
from gonio.engine.spectra.emitter import EMITTER

PAGE = Path(__file__).parents[1] / "docs" / "models.md"

OPENING = """\
<!-- Written by tools/model_reference.py. Edit the model's file in engine/bsdfs/, and run that. -->
# Reflection models

![Every model on a sphere](images/gallery.webp)

Each model is a shader node, under **Add ▸ Gonio** in the shader editor and **Gonio Model** in the Material tab. It
mixes with Blender's own shaders, works in every integrator, and takes any texture on any input.

{index}

- **Notation.** `l` points to the light, `v` to the viewer and `n` is the shading normal. `h` is halfway between `l` and
  `v`, at the angle α from `n`, and `r` is the mirror image of `l`. A BRDF `f` is in 1/sr and holds no cosine.
- **Inputs.** Values outside an input's range are clamped; colours run from 0 to 1. Every node has a `Normal`. An
  unlinked `Tangent` is the direction of increasing U, or radial around the object's Z where there is no UV map.
- **Ambient** counts only in integrators that have an ambient term. A model without it uses its diffuse colour.
- **Physics.** A node says *Not reciprocal* or *Can gain energy* when its settings do not guarantee that law, and is
  rendered as it is. Diffuse and specular colours that add up to more than 1 can gain energy in any model.
- **Presets** fill in inputs, and the menu names a preset for as long as the inputs match it.
- **EEVEE and Cycles** show a stand-in made of Blender's own nodes, of about the same colour and gloss.

In scripts a node's type is the name under its heading, and the lower-case names are its properties:

```python
node = material.node_tree.nodes.new("GonioCookTorrance")
node.distribution, node.preset = "GGX", "COPPER"
node.inputs["Slope"].default_value = 0.1
```
"""

CLOSING = """\
## A grazing angle

![Phong's round highlights beside Torrance-Sparrow's streaks](images/grazing.webp)

Toward the horizon Phong's highlight keeps its width and brightness. That of a microfacet model narrows and flares up,
as on a wet road. The scene is `examples/grazing.py`, and the one at the top is `examples/gallery.py`.
"""


def _cell(text: str) -> str:
    return text.replace("|", "\\|")


def _value(value: Any, parameter: Parameter) -> str:
    if parameter.subtype == "ANGLE":
        return f"{degrees(value):.3g}°"
    numbers = np.atleast_1d(value).tolist()
    return ", ".join(f"{number:g}" for number in (numbers if len({*numbers}) > 1 else numbers[:1]))


def _rows(model: Model, name: str, parameter: Parameter) -> list[tuple[str, str, str, str]]:
    if model.is_choice(name):
        options = [("", "", f"`{member.name}`", tooltip) for member, (_, tooltip) in parameter.items.items()]
        return [(f"`{name}`", f"`{parameter.default.name}`", "", parameter.tooltip), *options]
    if model.type_of(name) is bool:
        return [(f"`{name}`", str(parameter.default), "", parameter.tooltip)]
    span = f"{_value(parameter.low, parameter)} to {_value(parameter.high, parameter)}"
    title = parameter.label if model.is_socket(name) else f"`{name}`"
    return [(title, _value(parameter.default, parameter), span, parameter.tooltip)]


def _promise(claim: Any) -> str:
    return "depends on the settings" if callable(claim) else "yes" if claim else "no"


def section(model: Model) -> str:
    rows = [("Base", "", "", "The shader that lies below")] * bool(model.to_viewer)
    rows += [row for name, parameter in model.shown.items() for row in _rows(model, name, parameter)]
    picture = f"images/models/{model.name}.webp"
    paragraphs = [
        f"### {model.label}",
        f'<img src="{picture}" align="right" alt="{model.label} on a sphere">' * (PAGE.parent / picture).exists(),
        f"`{model.name}`. {model.summary}.",
        f"```\n{model.formula}\n```",
        model.remarks,
        f"Reciprocal: {_promise(model.reciprocal)}. Conserves energy: {_promise(model.conserving)}."
        * bool(model.lobes),
        "\n".join(
            ["| Input | Default | Range | |", "|---|---|---|---|"]
            + [f"| {' | '.join(map(_cell, row))} |" for row in rows]
        ),
        f"Presets: {', '.join(model.presets)}." * bool(model.presets),
        f"Source: {model.source}.",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def page() -> str:
    groups: dict[str, list[Model]] = {}
    for model in filter(catalogue.built_in().__contains__, catalogue.models().values()):
        groups.setdefault(model.group, []).append(model)
    groups[EMITTER.group].append(EMITTER)
    index, body = ["| Kind | Models |", "|---|---|"], []
    for group, models in groups.items():
        links = [f"[{model.label}](#{model.label.lower().replace(' ', '-')})" for model in models]
        index.append(f"| {group} | {', '.join(links)} |")
        body += [f"## {group}\n", *map(section, models)]
    return "\n".join([OPENING.format(index="\n".join(index)), *body, CLOSING])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
