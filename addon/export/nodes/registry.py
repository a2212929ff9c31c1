"""Finds the function that translates a type of node."""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from . import translators
from .view import NodeView

# It returns one value or shader, a tuple in the order of the enabled outputs, or a dict by output identifier.
Translator = Callable[[NodeView], Any]
T = TypeVar("T", bound=Translator)

_translators: dict[str, Translator] = {}


def translates(*bl_idnames: str) -> Callable[[T], T]:
    def keep(translator: T) -> T:
        _translators.update(dict.fromkeys(bl_idnames, translator))
        return translator

    return keep


@cache
def _import_translators() -> None:
    for module in pkgutil.iter_modules(translators.__path__):
        importlib.import_module(f"{translators.__name__}.{module.name}")


def translator_for(bl_idname: str) -> Translator | None:
    _import_translators()
    return _translators.get(bl_idname)
