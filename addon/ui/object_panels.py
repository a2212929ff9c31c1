"""Gonio's part of the Object and Camera tabs."""

from typing import Any

from .layout import GonioPanel, column


class ObjectPanel(GonioPanel):
    bl_context = "object"
    bl_options = {"DEFAULT_CLOSED"}
    animatable = True


class GONIO_OBJECT_PT_ray_visibility(ObjectPanel):
    bl_label = "Ray Visibility"
    bl_parent_id = "OBJECT_PT_visibility"

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.object and context.object.type != "CAMERA"

    def fill(self, layout: Any, context: Any) -> None:
        kinds = ["Camera", "Diffuse", "Glossy", "Transmission", "Volume Scatter"]
        kinds += [] if context.object.type == "LIGHT" else ["Shadow"]
        labels: dict[str, Any] = {f"visible_{kind.lower().replace(' ', '_')}": kind for kind in kinds}
        column(layout, context.object, **labels)


class GONIO_OBJECT_PT_motion_blur(ObjectPanel):
    bl_label = "Motion Blur"

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.scene.render.use_motion_blur and hasattr(context.object, "cycles")

    def fill(self, layout: Any, context: Any) -> None:
        column(
            layout, context.object.cycles, use_motion_blur="Blur", use_deform_motion="Deformation", motion_steps="Steps"
        )


class GONIO_CAMERA_PT_panorama(GonioPanel):
    bl_context = "data"
    bl_label = "Panorama"
    bl_parent_id = "DATA_PT_lens"
    animatable = True

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.camera and context.camera.type == "PANO"

    def fill(self, layout: Any, context: Any) -> None:
        camera = context.camera
        layout.prop(camera, "panorama_type")
        if camera.panorama_type == "EQUIRECTANGULAR":
            column(layout, camera, latitude_min="Latitude Min", latitude_max="Max")
            column(layout, camera, longitude_min="Longitude Min", longitude_max="Max")
        else:
            layout.label(text="Gonio renders only the equirectangular type", icon="ERROR")


CLASSES = (GONIO_OBJECT_PT_ray_visibility, GONIO_OBJECT_PT_motion_blur, GONIO_CAMERA_PT_panorama)
