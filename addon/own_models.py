"""Loads the user's own models from the folders that the user has named. A .blend file can name none."""

import os
from pathlib import Path
from typing import Any

import bpy

from ..engine.bsdfs import catalogue
from ..engine.lab.own_model import PACKAGE, read_model
from .nodes import registry
from .nodes.mistakes import draw_mistake
from .nodes.node import refresh_all

_loaded: dict[Path, str] = {}  # each file's model
_failures: list[str] = []


def _folders() -> list[str]:
    context: Any = bpy.context
    preferences = getattr(context.preferences.addons.get(PACKAGE), "preferences", None)
    names = [getattr(preferences, "models_folder", ""), *os.environ.get("GONIO_MODELS", "").split(os.pathsep)]
    return [os.path.expanduser(name) for name in names if name]


def _files() -> list[Path]:
    files: list[Path] = []
    for folder in _folders():
        # A relative folder would be one beside whichever file was opened, which may be a stranger's.
        if os.path.isabs(folder) and not folder.startswith("//") and os.path.isdir(folder):
            files += sorted(Path(folder).glob("[!_.]*.py"))
        else:
            _failures.append(f"{folder} is not the full path of a folder")
    return files


def load_folders() -> None:
    """A file that no longer loads keeps the model that it gave before."""
    _failures.clear()
    before, files = {*_loaded.values()}, _files()
    for file in _loaded.keys() - files:
        del _loaded[file]
    for file in files:
        try:
            model = read_model(file)
            registry.add_model(model)
            _loaded[file] = model.name
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            _failures.append(str(error) if file.name in str(error) else f"cannot load {file}: {error}")
    for name in before - {*_loaded.values()}:
        registry.remove_class(name)
        catalogue.remove(name)
    for failure in _failures:
        print(f"Gonio: {failure}")


def _reload(*_: Any) -> None:
    load_folders()
    refresh_all()
    for material in bpy.data.materials:
        material.update_tag()


class GONIO_OT_reload_models(bpy.types.Operator):
    """Run the files in the models folder again"""

    bl_idname = "gonio.reload_models"
    bl_label = "Reload Models"

    def execute(self, context: Any) -> set[Any]:
        _reload()
        for failure in _failures:
            self.report({"WARNING"}, failure)
        return {"FINISHED"}


class Preferences(bpy.types.AddonPreferences):
    bl_idname = PACKAGE

    models_folder: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="Models Folder",
        description="Each Python file here declares a reflection model. They are run, so keep only files you trust",
        subtype="DIR_PATH",
        update=lambda preferences, context: _reload(),
    )

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        row = layout.row(align=True)
        row.prop(self, "models_folder")
        row.operator(GONIO_OT_reload_models.bl_idname, text="", icon="FILE_REFRESH")
        for file, name in _loaded.items():
            layout.label(text=f"{file.name}: {name}", icon="CHECKMARK", translate=False)
        for failure in _failures:
            draw_mistake(layout, 550, failure)


CLASSES = (GONIO_OT_reload_models, Preferences)


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    load_folders()


def unregister() -> None:
    for kind in CLASSES:
        bpy.utils.unregister_class(kind)
