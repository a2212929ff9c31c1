"""What the depsgraph says has been edited since the last export."""

from dataclasses import dataclass, field
from typing import Any

from .placements import uid


@dataclass
class Changes:
    """Data-blocks by their uids. The default suspects everything."""

    everything: bool = True
    edited: dict[int, Any] = field(default_factory=dict)
    kinds: set[str] = field(default_factory=set)
    objects: dict[int, Any] = field(default_factory=dict)
    moved: set[int] = field(default_factory=set)
    reshaped: set[int] = field(default_factory=set)  # objects whose geometry was evaluated again
    images: list[Any] = field(default_factory=list)


def changes_in(depsgraph: Any) -> Changes:
    changes = Changes(everything=False)
    for update in depsgraph.updates:
        block = update.id
        key, kind = uid(block), block.id_type
        changes.edited[key] = block
        changes.kinds.add(kind)
        if kind == "IMAGE":
            changes.images.append(block)
        elif kind == "OBJECT":
            changes.objects[key] = block
            if update.is_updated_transform:
                changes.moved.add(key)
            if update.is_updated_geometry:
                changes.reshaped.add(key)
    return changes
