"""Follows the commonest viewport edits without a walk over the scene: a slider on a material or a light, a move."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.geometry.description import Instances
from ...engine.lights.description import Lamps
from .changes import Changes
from .equality import kept
from .lights import export_lamps
from .materials import has_own_shader
from .objects import Objects
from .placements import Source, uid
from .visibility import ray_visibility, terminator_offset
from .warnings import Warnings

# An edit to one of these changes what is placed only if it also lists an object.
HARMLESS_DATA = {"OBJECT", "MATERIAL", "WORLD", "LIGHT", "CAMERA", "NODETREE", "MESH", "CURVE", "CURVES", "POINTCLOUD"}
UNSEEN_OBJECTS = ("CAMERA", "EMPTY", "ARMATURE")


class Shortcut:
    """What a whole export learned about each object."""

    def __init__(self, sources: list[Source], objects: Objects, warnings: Warnings) -> None:
        everyone = {thing for source in sources for thing in (source.object, source.parent) if thing}
        self._traits = {uid(thing): _traits(thing) for thing in everyone}
        entangled = {
            thing
            for source in sources
            if source.parent or source.shows_hair
            for thing in (source.object, source.parent)
        }
        self._places = {uid(thing): place for thing, place in objects.places.items() if thing not in entangled}
        self._has_attributes = objects.has_attributes
        self._warned = {record.object for record in warnings}

    def follow(self, changes: Changes, instances: dict[Any, Instances], lamps: dict[Any, Lamps]) -> bool:
        """Updates the two dictionaries. False, perhaps midway, if the changes need a whole export."""
        if not changes.kinds or changes.kinds - HARMLESS_DATA or (changes.objects and self._has_attributes):
            return False
        moves: dict[Any, dict[int, Any]] = {}
        for key, thing in changes.objects.items():
            if key not in self._traits:
                if thing.type not in UNSEEN_OBJECTS or thing.is_instancer:
                    return False
            elif self._traits[key] != _traits(thing):
                return False
            elif thing.type == "CAMERA" or (
                key not in changes.moved and key not in changes.reshaped and thing.type != "LIGHT"
            ):
                continue
            elif key not in self._places:
                return False
            elif thing.type == "LIGHT":
                if not self._follow_light(thing, self._places[key][0], lamps):
                    return False
            elif key in changes.reshaped:
                return False
            else:
                group, index = self._places[key]
                moves.setdefault(group, {})[index] = thing.matrix_world
        for group, matrices in moves.items():
            transforms = instances[group].transforms.copy()
            transforms[[*matrices]] = [*matrices.values()]
            instances[group] = kept(instances[group], replace(instances[group], transforms=transforms))
        return True

    def _follow_light(self, thing: Any, group: Any, lamps: dict[Any, Lamps]) -> bool:
        old, warnings = lamps[group], Warnings()
        new = export_lamps(thing, np.array([thing.matrix_world], np.float32), old.material, warnings)
        lamps[group] = kept(old, new)
        return has_own_shader(thing.data) == (old.material is not None) and not (warnings or thing.name in self._warned)


def _traits(thing: Any) -> tuple[Any, ...]:
    """All that an export reads of an object, besides its place and its data's contents."""
    linking = thing.light_linking
    blocks = [slot.material for slot in thing.material_slots]
    blocks += thing.original.data, thing.instance_collection, linking.receiver_collection, linking.blocker_collection
    return (
        thing.name,
        ray_visibility(thing),
        thing.is_holdout,
        thing.is_shadow_catcher,
        thing.color[:],
        thing.pass_index,
        terminator_offset(thing),
        thing.instance_type,
        thing.show_instancer_for_viewport,
        *(block and uid(block) for block in blocks),
    )
