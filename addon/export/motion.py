"""Motion blur: where things are while the shutter is open."""

from collections.abc import Callable
from dataclasses import dataclass
from math import floor
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Shape
from ...engine.scene import Camera
from . import layers
from .camera import final_camera
from .equality import same
from .particle_hair import coats_of, hair_positions
from .placements import Placements, Source
from .warnings import Warnings

SHAPED = ("MESH", "CURVES", "POINTCLOUD")
SHUTTER_OPENS = {"START": 0.0, "CENTER": -0.5, "END": -1.0}  # in shutter times from the frame


def intervals(*owners: Any) -> int:
    """Into how many parts the shutter is cut for an object and its instancer; 0 if either is not to blur."""
    settings = [getattr(owner, "cycles", None) for owner in owners if owner is not None]
    if not all(getattr(own, "use_motion_blur", True) for own in settings):
        return 0
    return 2 ** min(max(getattr(own, "motion_steps", 1) for own in settings), 7)


def deforms(source: Source) -> bool:
    owners = (source.object, source.parent)
    return all(getattr(getattr(owner, "cycles", None), "use_deform_motion", True) for owner in owners)


@dataclass
class Moment:
    """Copies, since each change of frame frees the depsgraph's data."""

    identities: Array
    transforms: Array
    points: dict[tuple[int, bool], Array]  # the positions of each source's shape and of its hair
    source_of: Array  # for each row
    camera: Camera


class Motion:
    """Visits the times across the shutter and returns to the frame. Make it before reading anything else."""

    def __init__(self, depsgraph: Any, engine: Any, poll: Callable[[], None]) -> None:
        scene = depsgraph.scene_eval
        shutter, frame, subframe = scene.render.motion_blur_shutter, scene.frame_current, scene.frame_subframe
        opens = SHUTTER_OPENS[scene.render.motion_blur_position]
        finest = max([2, *(intervals(block) for block in depsgraph.ids if block.id_type == "OBJECT")])
        offsets = (opens + np.linspace(0, 1, finest + 1)) * shutter  # in frames
        self._middle = finest // 2  # what is not blurred is shown as it is then
        self._seconds = (offsets - offsets[self._middle]) * scene.render.fps_base / scene.render.fps
        self.moments: list[Moment] = []
        self._rows: list[Array] = []
        try:
            for offset in offsets:
                time = frame + subframe + offset
                engine.frame_set(floor(time), time - floor(time))
                self.moments.append(self._capture(depsgraph, engine, poll))
        finally:
            engine.frame_set(frame, subframe)

    def _capture(self, depsgraph: Any, engine: Any, poll: Callable[[], None]) -> Moment:
        placements = Placements(depsgraph, poll)
        earlier = self.moments[-1].points if self.moments else {}
        points: dict[tuple[int, bool], Array] = {}
        shared: dict[Any, Array] = {}
        source_of = np.full(placements.count, -1)
        for index, source in enumerate(placements.sources):
            source_of[source.rows] = index
            if source.kind not in SHAPED:
                continue
            if source.data not in shared:
                positions, before = layers.positions_of(source.data), earlier.get((index, False))
                shared[source.data] = before if before is not None and same(before, positions) else positions
            points[index, False] = shared[source.data]
            if source.shows_hair and (coats := coats_of(source.object, True)):
                if source.object not in shared:
                    shared[source.object] = hair_positions(source.object, coats, poll)
                points[index, True] = shared[source.object]
        camera = final_camera(depsgraph, engine)
        return Moment(placements.identities, placements.transforms, points, source_of, camera)

    def match(self, placements: Placements) -> None:
        """Finds the frame's placements at each moment (-1 for one that is not there), and moves them to the middle."""
        now = placements.identities
        for moment in self.moments:
            if same(now, moment.identities):
                self._rows.append(np.arange(len(now)))
            else:
                row_of = {identity.tobytes(): row for row, identity in enumerate(moment.identities)}
                self._rows.append(np.array([row_of.get(identity.tobytes(), -1) for identity in now], np.int64))
        rows = self._rows[self._middle]
        placements.transforms[rows >= 0] = self.moments[self._middle].transforms[rows[rows >= 0]]

    def _steps(self, *owners: Any) -> range:
        count, finest = intervals(*owners), len(self.moments) - 1
        return range(0, finest + 1, max(finest // count, 1)) if count else range(0)

    def move_camera(self, camera: Camera, owner: Any, warnings: Warnings) -> None:
        cameras = [self.moments[step].camera for step in self._steps(owner)]
        if any(other.window != camera.window for other in cameras):
            warnings.add("A change of focal length or of shift is not blurred", object=owner.name)
        camera.transform = self.moments[self._middle].camera.transform
        transforms = np.array([other.transform for other in cameras])
        if len(transforms) and (transforms != camera.transform).any():
            camera.motion = transforms

    def transforms(self, source: Source, still: Array) -> Array | None:
        """(placements, steps, 4, 4), or None if none of them moves."""
        steps = self._steps(source.object, source.parent)
        result = np.repeat(still[:, None], len(steps), 1)
        for column, step in enumerate(steps):
            rows = self._rows[step][source.rows]
            result[rows >= 0, column] = self.moments[step].transforms[rows[rows >= 0]]
        return result if (result != still[:, None]).any() else None

    def deform(self, shape: Shape, source: Source, is_hair: bool) -> None:
        """Gives a new shape its points across the shutter. Raises ValueError if points come and go."""
        steps = self._steps(source.object, source.parent) if deforms(source) else range(0)
        middle = self._points(self._middle, source, is_hair, shape.positions)
        if middle.shape == shape.positions.shape:
            shape.positions = middle
        still = shape.positions
        velocities = layers.values_of(source.data, "velocity") if steps and not is_hair else None
        if velocities is not None and velocities.shape == still.shape:
            found = [still + velocities * np.float32(self._seconds[step]) for step in steps]
        else:
            found = [self._points(step, source, is_hair, still) for step in steps]
        if any(positions.shape != still.shape for positions in found):
            raise ValueError("Its number of points changes, so its deformation is not blurred")
        # Hair goes through world space and back, which leaves rounding errors.
        slack = 1e-5 * float(np.abs(still).max()) if is_hair else 0.0
        if any(positions is not still and (np.abs(positions - still) > slack).any() for positions in found):
            shape.motion = np.stack(found)

    def _points(self, step: int, source: Source, is_hair: bool, default: Array) -> Array:
        moment, row = self.moments[step], self._rows[step][source.rows[0]]
        return moment.points.get((moment.source_of[row], is_hair), default) if row >= 0 else default
