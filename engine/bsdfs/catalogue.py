"""Every model that Gonio knows: the `MODEL` of each file in this folder, and those that users add."""

import importlib
import pkgutil
import re
from functools import cache
from pathlib import Path

from ..shading.model import Model
from ..shading.records import MOST_LOBES

GROUPS = ("Diffuse", "Empirical", "Physical", "Layers", "Special")  # in the order of the menu; others follow

_added: dict[str, Model] = {}


@cache
def built_in() -> tuple[Model, ...]:
    files = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if not found.ispkg]
    modules = [importlib.import_module(f".{name}", __package__) for name in files]
    return tuple(module.MODEL for module in modules if hasattr(module, "MODEL"))


def models() -> dict[str, Model]:
    """By node name, sorted by group and label."""

    def place(model: Model) -> tuple[int, str, str]:
        return GROUPS.index(model.group) if model.group in GROUPS else len(GROUPS), model.group, model.label

    return {model.name: model for model in sorted((*built_in(), *_added.values()), key=place)}


def find(name: str) -> Model:
    """A model by its node name or its label, however that is capitalised, spaced or hyphenated."""

    def plain(text: str) -> str:
        return re.sub(r"^gonio|[\W_]", "", text.lower())

    for model in models().values():
        if plain(name) in (plain(model.name), plain(model.label or model.name)):
            return model
    known = ", ".join(model.label or model.name for model in models().values())
    raise LookupError(f"there is no model {name!r}; there are {known}")


def add(model: Model) -> None:
    """Adds a user's model, in place of any that was added under its name before."""
    if not re.fullmatch(r"[A-Za-z]\w{0,62}", model.name, re.ASCII):
        raise ValueError(f"a model's name is up to 63 letters, digits and underscores, not {model.name!r}")
    if model.name in (known.name for known in built_in()):
        raise ValueError(f"{model.name} is the name of a built-in model")
    if not 1 <= len(model.lobes) <= MOST_LOBES:
        raise ValueError(f"{model.name} has {len(model.lobes)} lobes; a model has 1 to {MOST_LOBES}")
    _added[model.name] = model


def remove(name: str) -> None:
    del _added[name]
