"""The world-space tree, over instances and the leaves of merged meshes."""

import numpy as np

from ..core.aliases import Array
from ..core.layout import dtype
from ..core.memory import Block, compiled, zeros
from . import merging, motion
from .groups import Groups
from .placements import box_instances
from .tables import KIND_BITS, Kind, Node
from .trees import Outline, Spread, new_items
from .triangles import MergedLeaf


def empty_tree() -> Array:
    root = Block(Node, links=Kind.EMPTY)
    root["planes"][0, 0::2], root["planes"][0, 1::2] = np.inf, -np.inf
    return root.data.view(np.uint8)


def _same(a: Array | None, b: Array | None) -> bool:
    return a is b or (a is not None and b is not None and a.shape == b.shape and a.tobytes() == b.tobytes())


class TopLevel:
    def __init__(self, groups: Groups, merged: Array, spread: Spread) -> None:
        self._shapes, self._transforms = groups.shapes, groups.transforms
        self._motions = [group.motion for group in groups.instances]
        self.placements, broken = groups.place()
        self._problems = [(index, "instances with an infinite or NaN transform are left out") for index in broken]
        self._poses: dict[int, Block] = {}
        owners = self.placements["group"]
        entered = ~merged & (groups.records["shape"]["tree"] != 0)
        moving_items = [self._moving_items(groups, index) for index in np.flatnonzero(entered & groups.moving).tolist()]
        entered[[*self._poses]] = False
        instances = np.flatnonzero(entered[owners]).astype(np.int32)
        items = new_items(len(instances))
        made = compiled(box_instances)(groups.records, self.placements, instances, len(instances), items.ctypes.data)
        instances = np.flatnonzero(merged[owners]).astype(np.int32)
        leaves, leaf_items = merging.merge(groups.records, self.placements, instances, spread)
        self._build(np.concatenate([items[:made], *moving_items, leaf_items]), leaves, spread)

    def _moving_items(self, groups: Groups, index: int) -> Array:
        count = int(groups.counts[index])
        poses = motion.poses_of(np.asarray(self._motions[index]), count)
        if not poses:
            self._problems.append((index, "its motion is incomplete, infinite or NaN, so it is not blurred"))
            return new_items(0)
        self._poses[index] = poses
        groups.set_poses(index, poses)
        items, group = new_items(count), groups.records.data[index:].ctypes.data
        return items[: compiled(motion.box_moving)(group, count, items.ctypes.data)]

    def complete(self, groups: Groups) -> None:
        """Gives groups that fit what was found out about their motion and their matrices."""
        for index, poses in self._poses.items():
            groups.set_poses(index, poses)
        for index, problem in self._problems:
            groups.problems[index].append(problem)

    def _build(self, items: Array, leaves: Array, spread: Spread) -> None:
        self.tree, self.bounds = empty_tree(), np.zeros((2, 3), np.float32)
        if not len(items):
            return
        outline = Outline(items, 1, spread)
        leaf_places = outline.size + np.arange(0, len(leaves), dtype(MergedLeaf).itemsize)
        links = [
            np.arange(len(self.placements)) << KIND_BITS | Kind.INSTANCE,
            leaf_places >> 5 << KIND_BITS | Kind.LEAF,
        ]
        self.tree, self.bounds = zeros(outline.size + len(leaves), np.uint8), outline.bounds
        self.tree[outline.size :] = leaves
        outline.with_links(np.concatenate(links).astype(np.uint32), self.tree)

    def fits(self, groups: Groups) -> bool:
        """Whether the same shapes are in the same places."""
        return (
            self._shapes == groups.shapes
            and all(map(_same, self._transforms, groups.transforms))
            and all(map(_same, self._motions, [group.motion for group in groups.instances]))
        )
