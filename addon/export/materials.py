"""The scene's list of materials. Each keeps its index while it is in use, so an edit disturbs no geometry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...engine.media.shaders import default_smoke
from ...engine.shading.material import Material
from ..variants import uses_nodes
from .changes import Changes
from .equality import kept
from .images import ImageCache
from .nodes.spectra import spectrum_of
from .nodes.trees import translate
from .nodes.view import NodeContext
from .placements import uid
from .warnings import Warnings

VACANT = Material()
SMOKE = Material(name="Default volume", volume=default_smoke())


@dataclass
class Entry:
    index: int
    material: Material
    attributes: frozenset[str]
    warnings: Warnings
    user: str


class MaterialList:
    def __init__(self) -> None:
        self._images = ImageCache()
        self._entries: dict[int, Entry] = {}
        self._frame: float | None = None

    def begin(self, depsgraph: Any, changes: Changes, poll: Callable[[], None]) -> None:
        self._depsgraph, self._changes, self._poll = depsgraph, changes, poll
        frame = depsgraph.scene_eval.frame_current_final  # image sequences follow it without a word from Blender
        self._suspects_all = changes.everything or bool(changes.images) or frame != self._frame
        self._used: dict[int, Entry] = {}
        taken = {entry.index for entry in self._entries.values()}
        self._vacancies = [index for index in range(max(taken, default=0), -1, -1) if index not in taken]
        self._size = len(taken) + len(self._vacancies)
        for image in changes.images:
            self._images.invalidate(image)
        self._images.begin()

    def entry(self, block: Any, user: str = "") -> Entry:
        """`block` is a material, world or light, `SMOKE`, or None for the default; `user` is an object's name."""
        key = 0 if block is None else -1 if block is SMOKE else uid(block)
        if key not in self._used:
            old = self._entries.get(key)
            is_current = not self._suspects_all and key not in self._changes.edited
            self._used[key] = old if old and is_current else self._translate(block, user, old)
        return self._used[key]

    def keep_all(self) -> bool:
        """In place of asking for each entry again. False if an edited one needs attributes that it did not."""
        for key, old in self._entries.items():
            block = self._changes.edited.get(key)
            self._used[key] = new = old if block is None else self._translate(block, old.user, old)
            if not new.attributes <= old.attributes:
                return False
        return not self._suspects_all

    def _translate(self, block: Any, user: str, old: Entry | None) -> Entry:
        self._poll()
        warnings = Warnings()
        context = NodeContext(self._depsgraph, warnings, self._images, object_name=user)
        material = SMOKE if block is SMOKE else translate(block and block.evaluated_get(self._depsgraph), context)
        if old:
            index, material = old.index, kept(old.material, material)
        elif self._vacancies:
            index = self._vacancies.pop()
        else:
            index, self._size = self._size, self._size + 1
        return Entry(index, material, frozenset(material.attributes), warnings, user)

    def end(self, warnings: Warnings) -> list[Material]:
        self._entries, self._frame = self._used, self._depsgraph.scene_eval.frame_current_final
        self._images.prune()
        materials = [VACANT] * (1 + max((entry.index for entry in self._used.values()), default=-1))
        for entry in self._used.values():
            materials[entry.index] = entry.material
            warnings.extend(entry.warnings)
        del self._depsgraph, self._changes, self._poll
        return materials


def has_own_shader(light: Any) -> bool:
    """Whether a light's nodes do more than the plain Emission node that they start as, or it has a spectrum."""
    if spectrum_of(light):
        return True
    tree = light.node_tree
    if not uses_nodes(light):
        return False
    if len(tree.nodes) != 2 or len(tree.links) != 1:
        return True
    link = tree.links[0]
    node = link.from_node
    if node.type != "EMISSION" or node.mute or link.is_muted or link.to_node != tree.get_output_node("CYCLES"):
        return True
    return node.inputs["Color"].default_value[:3] != (1, 1, 1) or node.inputs["Strength"].default_value != 1
