"""Phosphorescence: the scene at earlier frames. Nothing is carried from one render to the next."""

from collections.abc import Callable
from math import ceil
from typing import Any

from ...engine.scene import Earlier, Scene

DECAY_TIMES = 7.0  # after so many, a thousandth of the glow is left


def _is_same(a: Scene, b: Scene) -> bool:
    return a.materials is b.materials and a.instances is b.instances and a.lamps is b.lamps and a.world is b.world


def earlier_scenes(depsgraph: Any, engine: Any, decay_time: float, export: Callable[[], Scene]) -> list[Earlier]:
    """Visits earlier frames, newest first, and returns to the frame. The scene's frame range has no say in it."""
    scene = depsgraph.scene_eval
    frame, subframe = scene.frame_current, scene.frame_subframe
    seconds = scene.render.fps_base / scene.render.fps
    reach = ceil(DECAY_TIMES * decay_time / seconds)
    stride = ceil(reach / scene.gonio.afterglow_frames)
    found: list[Earlier] = []
    try:
        # Each stands for the frames up to the next. They are multiples of the stride, so that the glow cannot flicker.
        for visited in range((frame - 1) // stride * stride, frame - reach - stride, -stride):
            engine.frame_set(visited, subframe)
            then = export()
            if found and _is_same(found[-1].scene, then):
                found.pop()
            found.append(Earlier(then, (frame - visited) * seconds))
    finally:
        engine.frame_set(frame, subframe)
    return found
