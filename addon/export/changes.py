"""What the depsgraph says has been edited since the last export."""

from dataclasses import dataclass, field
from typing import Any

from .placements import uid


@dataclass
class Changes:
    """Data-blocks by their uids. The default suspects everything."""

    everything: bool = True
    edited: set[int] = field(default_factory=set)
    reshaped: set[int] = field(default_factory=set)  # objects whose geometry was evaluated again
    images: list[Any] = field(default_factory=list)


def changes_in(depsgraph: Any) -> Changes:
    changes = Changes(everything=False)
    for update in depsgraph.updates:
        block = update.id
        changes.edited.add(uid(block))
        if block.id_type == "OBJECT" and update.is_updated_geometry:
            changes.reshaped.add(uid(block))
        elif block.id_type == "IMAGE":
            changes.images.append(block)
    return changes
