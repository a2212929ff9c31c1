"""The Render and View Layer tabs."""

from typing import Any

from .layout import GonioPanel, column, switched

AMBIENT_INTEGRATORS = ("LOCAL", "WHITTED", "DISTRIBUTED")


class RenderPanel(GonioPanel):
    bl_context = "render"


class GONIO_RENDER_PT_transport(RenderPanel):
    bl_label = "Light Transport"

    def fill(self, layout: Any, context: Any) -> None:
        settings = context.scene.gonio
        layout.prop(settings, "integrator")
        layout.prop(settings, "shading")
        layout.prop(settings, "use_spectral")
        if settings.integrator in AMBIENT_INTEGRATORS:
            layout.prop(settings, "ambient")
        if settings.integrator == "RADIOSITY":
            layout.prop(settings, "patch_size")
            layout.operator("gonio.bake_radiosity", icon="GROUP_VCOL")
        if settings.integrator != "PATH":
            column(layout, settings, fog_density="Fog Density", fog_color="Color")


class GONIO_RENDER_PT_sampling(RenderPanel):
    bl_label = "Sampling"

    def fill(self, layout: Any, context: Any) -> None:
        settings = context.scene.gonio
        column(layout, settings, samples="Samples Render", preview_samples="Viewport")
        column(layout, settings, heading="Denoise", use_denoising="Render", use_preview_denoising="Viewport")
        switched(layout, settings, "Noise Threshold", "use_adaptive_sampling", "adaptive_threshold")
        layout.prop(settings, "time_limit")


class GONIO_RENDER_PT_sampling_advanced(RenderPanel):
    bl_label = "Advanced"
    bl_parent_id = "GONIO_RENDER_PT_sampling"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        settings = context.scene.gonio
        row = layout.row(align=True)
        row.prop(settings, "seed")
        row.prop(settings, "use_animated_seed", text="", icon="TIME")
        layout.prop(settings, "sample_offset")
        column(layout, settings, "adaptive_min_samples", active=settings.use_adaptive_sampling)


class GONIO_RENDER_PT_light_paths(RenderPanel):
    bl_label = "Light Paths"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        settings = context.scene.gonio
        layout.prop(settings, "max_bounces")
        column(layout, settings, "diffuse_bounces", "glossy_bounces", "transmission_bounces", "volume_bounces")
        layout.prop(settings, "transparent_max_bounces")
        layout.prop(settings, "afterglow_frames")
        column(layout, settings, sample_clamp_direct="Clamp Direct", sample_clamp_indirect="Indirect")


class GONIO_RENDER_PT_motion_blur(RenderPanel):
    bl_label = "Motion Blur"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_header(self, context: Any) -> None:
        layout: Any = self.layout
        layout.prop(context.scene.render, "use_motion_blur", text="")

    def fill(self, layout: Any, context: Any) -> None:
        render = context.scene.render
        column(layout, render, active=render.use_motion_blur, motion_blur_position="Position")
        column(layout, render, active=render.use_motion_blur, motion_blur_shutter="Shutter")


class GONIO_RENDER_PT_film(RenderPanel):
    bl_label = "Film"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        layout.prop(context.scene.gonio, "filter_width")
        layout.prop(context.scene.render, "film_transparent", text="Transparent")


class GONIO_RENDER_PT_performance(RenderPanel):
    bl_label = "Performance"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        render = context.scene.render
        layout.prop(render, "threads_mode")
        column(layout, render, "threads", active=render.threads_mode == "FIXED")
        layout.prop(render, "preview_pixel_size", text="Viewport Pixel Size")
        column(layout, render, compositor_device="Compositor")


class GONIO_VIEWLAYER_PT_passes(GonioPanel):
    bl_context = "view_layer"
    bl_label = "Passes"

    def fill(self, layout: Any, context: Any) -> None:
        layer = context.view_layer
        column(layout, layer, heading="Data", use_pass_z="Depth").prop(layer, "use_pass_mist")
        column(layout, layer, "use_pass_position", "use_pass_normal", "use_pass_uv")
        column(layout, layer, "use_pass_object_index", "use_pass_material_index", heading="Indexes")
        for kind in ("Diffuse", "Glossy", "Transmission"):
            ways = {f"use_pass_{kind}_{way}".lower(): way for way in ("Direct", "Indirect", "Color")}
            column(layout, layer, heading=kind, **ways)  # type: ignore[arg-type]
        cycles = getattr(layer, "cycles", None)
        column(layout, cycles, heading="Volume", use_pass_volume_direct="Direct", use_pass_volume_indirect="Indirect")
        other = column(layout, layer, heading="Other", use_pass_emit="Emission", use_pass_environment="Environment")
        other.prop(layer.gonio, "use_pass_ambient")
        column(other, cycles, denoising_store_passes="Denoising Data")
        column(layout, layer.gonio, "use_pass_irradiance", "use_pass_luminance", heading="Measures")


class GONIO_VIEWLAYER_PT_filter(GonioPanel):
    bl_context = "view_layer"
    bl_label = "Filter and Override"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        layer = context.view_layer
        included = {"use_sky": "Environment", "use_solid": "Surfaces", "use_strand": "Curves", "use_volumes": "Volumes"}
        column(layout, layer, heading="Include", **included)  # type: ignore[arg-type]
        column(layout, layer, heading="Use", use_motion_blur="Motion Blur")
        column(layout, layer, "material_override", "world_override", "samples")


CLASSES = (
    GONIO_RENDER_PT_transport,
    GONIO_RENDER_PT_sampling,
    GONIO_RENDER_PT_sampling_advanced,
    GONIO_RENDER_PT_light_paths,
    GONIO_RENDER_PT_motion_blur,
    GONIO_RENDER_PT_film,
    GONIO_RENDER_PT_performance,
    GONIO_VIEWLAYER_PT_passes,
    GONIO_VIEWLAYER_PT_filter,
)
