"""Warns of settings that change Cycles' picture and not Gonio's."""

from typing import Any

from .camera import is_panorama
from .placements import Source
from .warnings import Warnings

MISSING_PASSES = {
    "use_pass_vector": "Vector",
    "use_pass_ambient_occlusion": "Ambient Occlusion",
    "use_pass_cryptomatte_object": "Cryptomatte Object",
    "use_pass_cryptomatte_material": "Cryptomatte Material",
    "use_pass_cryptomatte_asset": "Cryptomatte Asset",
    "aovs": "shader AOVs",
    "lightgroups": "light groups",
}
MISSING_CYCLES_PASSES = {"use_pass_shadow_catcher": "Shadow Catcher", "pass_debug_sample_count": "Sample Count"}


def check_source(source: Source, warnings: Warnings) -> None:
    if source.kind in ("GPENCIL", "GREASEPENCIL") and source.shows_self:
        warnings.add("Grease Pencil is not traced; only Blender's own drawing of it shows", object=source.object.name)


def check_object(thing: Any, scene: Any, warnings: Warnings) -> None:
    if thing.is_shadow_catcher and thing.type != "LIGHT":
        warnings.add("Shadow catchers are not supported; it renders as an ordinary object", object=thing.name)
    if _shading_offset(thing):
        warnings.add("The shadow terminator's shading offset is not supported", object=thing.name)
    linking = thing.light_linking
    if linking.receiver_collection or linking.blocker_collection:
        warnings.add("Light and shadow linking are not supported; it lights everything", object=thing.name)
    domains = [modifier.domain_settings for modifier in thing.modifiers if modifier.type == "FLUID"]
    if any(domain and domain.domain_type == "GAS" for domain in domains):
        warnings.add("A gas simulation's grids are not read; import its cache as a Volume object", object=thing.name)
    if thing.modifiers and _subdivides_adaptively(thing, scene):
        warnings.add("Adaptive subdivision is not supported; the modifier's levels are used", object=thing.name)


def _shading_offset(thing: Any) -> float:
    if hasattr(thing, "shadow_terminator_shading_offset"):
        return thing.shadow_terminator_shading_offset
    return thing.cycles.shadow_terminator_offset if hasattr(thing, "cycles") else 0.0


def _subdivides_adaptively(thing: Any, scene: Any) -> bool:
    last = thing.modifiers[-1]
    if last.type != "SUBSURF" or not last.show_render:
        return False
    if hasattr(last, "use_adaptive_subdivision"):
        return last.use_adaptive_subdivision
    return (
        hasattr(scene, "cycles")
        and scene.cycles.feature_set == "EXPERIMENTAL"
        and thing.cycles.use_adaptive_subdivision
    )


def check_camera(camera: Any, scene: Any, warnings: Warnings) -> None:
    if is_panorama(camera) and camera.data.panorama_type != "EQUIRECTANGULAR":
        warnings.add("This type of panorama is not supported; it renders as equirectangular", object=camera.name)
    elif camera.type == "CAMERA" and camera.data.type == "CUSTOM":
        warnings.add("Custom cameras are not supported; it renders in perspective", object=camera.name)
    if scene.render.use_multiview and is_panorama(camera) and camera.data.stereo.use_spherical_stereo:
        warnings.add("Spherical stereo is not supported; each eye stays in one place", object=camera.name)


def check_passes(layer: Any, warnings: Warnings) -> None:
    owners = (layer, MISSING_PASSES), (getattr(layer, "cycles", None), MISSING_CYCLES_PASSES)
    if names := [name for owner, passes in owners for switch, name in passes.items() if getattr(owner, switch, False)]:
        warnings.add(f"View layer '{layer.name}' asks for passes that are not supported: {', '.join(names)}")


def check_shutter(scene: Any, warnings: Warnings) -> None:
    if getattr(getattr(scene, "cycles", None), "rolling_shutter_type", "NONE") != "NONE":
        warnings.add("The rolling shutter is not supported")
    if len({point.location.y for point in scene.render.motion_blur_shutter_curve.curves[0].points}) > 1:
        warnings.add("The shutter curve is not supported; the shutter opens and closes at once")


def check_cycles_settings(scene: Any, warnings: Warnings) -> None:
    """Those that set a file's look, not its quality."""
    cycles = getattr(scene, "cycles", None)
    if cycles is None:
        return
    if cycles.film_exposure != 1:
        warnings.add("Cycles' film exposure is not applied; use the exposure under Color Management")
    if cycles.use_fast_gi:
        warnings.add("Cycles' Fast GI Approximation is not applied; all bounces are traced")
    if not (cycles.caustics_reflective and cycles.caustics_refractive):
        warnings.add("Caustics are switched off for Cycles, but Gonio renders them")
