"""Properties, panels and operators."""

from . import properties, versions

PARTS = (properties, versions)


def register() -> None:
    for part in PARTS:
        part.register()


def unregister() -> None:
    for part in reversed(PARTS):
        part.unregister()
