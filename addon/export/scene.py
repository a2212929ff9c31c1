"""Turns a depsgraph into a scene. Whatever has not changed since the last call comes back as the same object."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...engine.geometry.description import Instances
from ...engine.geometry.store import prefetch
from ...engine.lights.description import Lamps, World
from ...engine.scene import Camera, Integrator, Projection, Scene, Settings
from ...engine.spectra.survey import longest_decay
from . import unsupported
from .afterglow import earlier_scenes
from .camera import active_camera, final_camera
from .cancelling import poller
from .changes import Changes, changes_in
from .equality import kept
from .lights import export_world
from .materials import MaterialList
from .motion import Motion
from .objects import Objects
from .placements import Placements, uid
from .settings import final_settings, viewport_settings
from .shapes import ShapeCache
from .shortcut import Shortcut
from .view_camera import camera_in_view, viewport_camera
from .visibility import view_filters
from .warnings import Warnings


class Exporter:
    """Holds no reference to Blender's data between calls."""

    def __init__(self) -> None:
        self.warnings = Warnings()
        self._object_warnings = Warnings()
        self._materials = MaterialList()
        self._shapes = ShapeCache()
        self._instances: dict[Any, Instances] = {}
        self._lamps: dict[Any, Lamps] = {}
        self._scene = Scene()
        self._followed: tuple[Any, ...] = ()  # the depsgraph whose every update has been seen, and the view's filters
        self._shortcut: Shortcut | None = None

    def final(self, depsgraph: Any, engine: Any = None) -> Scene:
        """Raises ValueError without a camera, and `Cancelled` on Esc. Without an engine there is no motion blur."""
        self._object_warnings, self._followed = Warnings(), ()
        unsupported.check_camera(active_camera(depsgraph, engine), depsgraph.scene_eval, self._object_warnings)
        unsupported.check_cycles_settings(depsgraph.scene_eval, self._object_warnings)
        unsupported.check_passes(depsgraph.view_layer, self._object_warnings)
        poll, motion, render = poller(engine), None, depsgraph.scene_eval.render
        if engine is not None:
            prefetch()
            blurs = render.use_motion_blur and render.motion_blur_shutter and depsgraph.view_layer_eval.use_motion_blur
            if blurs and not engine.is_preview:
                unsupported.check_shutter(depsgraph.scene_eval, self._object_warnings)
                motion = Motion(depsgraph, engine, poll)
        camera = final_camera(depsgraph, engine)
        placements = Placements(depsgraph, poll)
        if motion:
            motion.match(placements)
            motion.move_camera(camera, active_camera(depsgraph, engine), self._object_warnings)
        self._export_objects(placements, Changes(), poll, motion)
        scene = self._finish(depsgraph, camera, final_settings(depsgraph))
        if engine is None or engine.is_preview or scene.settings.integrator != Integrator.PATH:
            return scene
        return self._with_past(scene, depsgraph, engine, poll)

    def _with_past(self, scene: Scene, depsgraph: Any, engine: Any, poll: Callable[[], None]) -> Scene:
        if not (decay_time := longest_decay(scene.materials)):
            return scene

        def export() -> Scene:
            self._export_objects(Placements(depsgraph, poll), Changes(), poll)
            return self._finish(depsgraph, scene.camera, scene.settings)

        warnings, self._object_warnings = self.warnings, Warnings()
        earlier = earlier_scenes(depsgraph, engine, decay_time, export)
        self.warnings = warnings
        return replace(scene, earlier=earlier)

    def viewport(self, depsgraph: Any, context: Any) -> Scene:
        """Call it for every `view_update`, since it relies on the depsgraph's list of updates."""
        space, poll = context.space_data, poller(None)
        before, now = self._followed, (depsgraph.as_pointer(), view_filters(space))
        changes = changes_in(depsgraph) if before[:1] == now[:1] else Changes()
        self._followed = ()
        if before != now or not self._take_shortcut(depsgraph, changes, poll):
            self._object_warnings = Warnings()
            placements = Placements(depsgraph, poll, space)
            if not space.shading.use_scene_lights_render:
                placements.sources = [source for source in placements.sources if source.kind != "LIGHT"]
            if not space.shading.use_scene_world_render:
                self._object_warnings.add("Studio lights are not supported; the scene's world is shown")
            objects = self._export_objects(placements, changes, poll)
            self._shortcut = Shortcut(placements.sources, objects, self._object_warnings)
        camera, region = viewport_camera(context, depsgraph)
        scene = self._finish(depsgraph, camera, viewport_settings(depsgraph, context, region))
        unsupported.check_cycles_settings(depsgraph.scene_eval, self.warnings)
        if chosen := camera_in_view(context, depsgraph):
            unsupported.check_camera(chosen, depsgraph.scene_eval, self.warnings)
        self._followed = now
        return scene

    def bake(self, depsgraph: Any, engine: Any, thing: Any) -> tuple[Scene, int, int]:
        """The scene, which needs no camera, and the group and placement of an object's own faces in it."""
        self._object_warnings, self._followed = Warnings(), ()
        prefetch()
        poll = poller(engine)
        key, placement = self._export_objects(Placements(depsgraph, poll), Changes(), poll).place_of(thing)
        scene = self._finish(depsgraph, Camera(projection=Projection.ORTHOGRAPHIC), final_settings(depsgraph))
        return scene, [*self._instances].index(key), placement

    def part(self, depsgraph: Any, objects: list[Any]) -> Scene:
        """Only these objects and the instances that they make. It needs no camera."""
        self._object_warnings, self._followed = Warnings(), ()
        poll, wanted = poller(None), {*map(uid, objects)}
        placements = Placements(depsgraph, poll)
        placements.sources = [source for source in placements.sources if uid(source.parent or source.object) in wanted]
        self._export_objects(placements, Changes(), poll)
        return self._finish(depsgraph, Camera(), Settings())

    def _take_shortcut(self, depsgraph: Any, changes: Changes, poll: Callable[[], None]) -> bool:
        if not self._shortcut or not self._shortcut.follow(changes, self._instances, self._lamps):
            return False
        self._materials.begin(depsgraph, changes, poll)
        return self._materials.keep_all()

    def _export_objects(
        self, placements: Placements, changes: Changes, poll: Callable[[], None], motion: Motion | None = None
    ) -> Objects:
        self._materials.begin(placements.depsgraph, changes, poll)
        self._shapes.begin(placements.depsgraph, changes, motion, poll)
        objects = Objects(placements, self._materials, self._shapes, motion, self._object_warnings, poll)
        self._shapes.end(self._object_warnings)
        self._instances = {key: kept(self._instances.get(key), new) for key, new in objects.instances().items()}
        self._lamps = {key: kept(self._lamps.get(key), new) for key, new in objects.lamps().items()}
        return objects

    def _finish(self, depsgraph: Any, camera: Camera, settings: Settings) -> Scene:
        old, world = self._scene, self._world(depsgraph)
        self.warnings = Warnings()
        self.warnings.extend(self._object_warnings)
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
