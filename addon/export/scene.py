"""Turns a depsgraph into a scene. Whatever has not changed since the last call comes back as the same object."""

from collections.abc import Callable
from typing import Any

from ...engine.geometry.description import Instances
from ...engine.lights.description import Lamps, World
from ...engine.scene import Camera, Scene, Settings
from . import unsupported
from .camera import active_camera, final_camera, viewport_camera
from .cancelling import poller
from .changes import Changes, changes_in
from .equality import kept
from .lights import export_world
from .materials import MaterialList
from .motion import Motion
from .objects import Objects
from .placements import Placements
from .settings import final_settings, viewport_settings
from .shapes import ShapeCache
from .warnings import Warnings


class Exporter:
    """Holds no reference to Blender's data between calls."""

    def __init__(self) -> None:
        self.warnings = Warnings()
        self._materials = MaterialList()
        self._shapes = ShapeCache()
        self._instances: dict[Any, Instances] = {}
        self._lamps: dict[Any, Lamps] = {}
        self._scene = Scene()
        self._followed = 0  # the address of the depsgraph whose every update has been seen

    def final(self, depsgraph: Any, engine: Any = None) -> Scene:
        """Raises ValueError without a camera, and `Cancelled` on Esc. Without an engine there is no motion blur."""
        self.warnings, self._followed = Warnings(), 0
        unsupported.check_camera(active_camera(depsgraph, engine), self.warnings)
        poll, motion = poller(engine), None
        blurs = depsgraph.scene_eval.render.use_motion_blur and depsgraph.view_layer_eval.use_motion_blur
        if blurs and engine is not None and not engine.is_preview and depsgraph.scene_eval.render.motion_blur_shutter:
            unsupported.check_shutter(depsgraph.scene_eval, self.warnings)
            motion = Motion(depsgraph, engine, poll)
        camera = final_camera(depsgraph, engine)
        placements = Placements(depsgraph, poll)
        if motion:
            motion.match(placements)
            camera.motion = motion.camera(active_camera(depsgraph, engine), camera.transform)
        return self._assemble(placements, Changes(), camera, final_settings(depsgraph), poll, motion)

    def viewport(self, depsgraph: Any, context: Any) -> Scene:
        """Call it for every `view_update`, since it relies on the depsgraph's list of updates."""
        changes = changes_in(depsgraph) if self._followed == depsgraph.as_pointer() else Changes()
        self.warnings, self._followed = Warnings(), 0
        camera, region = viewport_camera(context, depsgraph)
        poll, space = poller(None), context.space_data
        placements = Placements(depsgraph, poll, space)
        if not space.shading.use_scene_lights_render:
            placements.sources = [source for source in placements.sources if source.kind != "LIGHT"]
        if not space.shading.use_scene_world_render:
            self.warnings.add("Studio lights are not supported; the scene's world is shown")
        scene = self._assemble(placements, changes, camera, viewport_settings(depsgraph, context, region), poll)
        self._followed = depsgraph.as_pointer()
        return scene

    def _assemble(
        self,
        placements: Placements,
        changes: Changes,
        camera: Camera,
        settings: Settings,
        poll: Callable[[], None],
        motion: Motion | None = None,
    ) -> Scene:
        depsgraph, old = placements.depsgraph, self._scene
        self._materials.begin(depsgraph, changes, poll)
        self._shapes.begin(depsgraph, changes, motion, poll)
        world = self._world(depsgraph)
        objects = Objects(placements, self._materials, self._shapes, motion, self.warnings, poll)
        self._shapes.end(self.warnings)
        self._instances = {key: kept(self._instances.get(key), new) for key, new in objects.instances().items()}
        self._lamps = {key: kept(self._lamps.get(key), new) for key, new in objects.lamps().items()}
        self._scene = Scene(
            materials=_same_list(old.materials, self._materials.end(self.warnings)),
            instances=_same_list(old.instances, [*self._instances.values()]),
            lamps=_same_list(old.lamps, [*self._lamps.values()]),
            world=kept(old.world, world),
            camera=kept(old.camera, camera),
            settings=kept(old.settings, settings),
        )
        return self._scene

    def _world(self, depsgraph: Any) -> World:
        layer = depsgraph.view_layer_eval
        world = getattr(layer, "world_override", None) or depsgraph.scene_eval.world
        if world is None or not layer.use_sky:
            return World()
        return export_world(world, self._materials.entry(world).index)


def _same_list(old: list[Any], new: list[Any]) -> list[Any]:
    return old if old == new else new
