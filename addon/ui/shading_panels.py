"""The Material, World and Light tabs."""

from typing import Any

from .layout import GonioPanel, column, node_input


class MaterialPanel(GonioPanel):
    bl_context = "material"
    animatable = True

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.material and not context.material.grease_pencil


class GONIO_MATERIAL_PT_surface(MaterialPanel):
    bl_label = "Surface"

    def fill(self, layout: Any, context: Any) -> None:
        layout.menu("GONIO_MT_use_model")
        if not node_input(layout, context.material, "Surface"):
            column(layout, context.material, "metallic", "specular_intensity", "roughness", diffuse_color="Color")


class GONIO_MATERIAL_PT_volume(MaterialPanel):
    bl_label = "Volume"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        node_input(layout, context.material, "Volume")


class GONIO_MATERIAL_PT_displacement(MaterialPanel):
    bl_label = "Displacement"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        node_input(layout, context.material, "Displacement")
        layout.prop(context.material, "displacement_method", text="Method")


class GONIO_MATERIAL_PT_settings(MaterialPanel):
    bl_label = "Settings"

    def fill(self, layout: Any, context: Any) -> None:
        material = context.material
        column(layout, material.gonio, "shading", active=context.scene.gonio.shading == "MATERIAL")
        layout.prop(material, "pass_index")
        column(layout, getattr(material, "cycles", None), "emission_sampling", "use_bump_map_correction")


class WorldPanel(GonioPanel):
    bl_context = "world"
    animatable = True

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.world


class GONIO_WORLD_PT_preview(WorldPanel):
    bl_label = "Preview"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        layout.template_preview(context.world)


class GONIO_WORLD_PT_surface(WorldPanel):
    bl_label = "Surface"

    def fill(self, layout: Any, context: Any) -> None:
        if not node_input(layout, context.world, "Surface"):
            layout.prop(context.world, "color")


class GONIO_WORLD_PT_volume(WorldPanel):
    bl_label = "Volume"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        node_input(layout, context.world, "Volume")


class GONIO_WORLD_PT_mist(WorldPanel):
    bl_label = "Mist Pass"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        column(layout, context.world.mist_settings, "start", "depth")
        layout.prop(context.world.mist_settings, "falloff")


class GONIO_WORLD_PT_ray_visibility(WorldPanel):
    bl_label = "Ray Visibility"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def applies(cls, context: Any) -> object:
        return hasattr(context.world, "cycles_visibility")

    def fill(self, layout: Any, context: Any) -> None:
        column(layout, context.world.cycles_visibility, "camera", "diffuse", "glossy", "transmission", "scatter")


class LightPanel(GonioPanel):
    bl_context = "data"
    animatable = True

    @classmethod
    def applies(cls, context: Any) -> object:
        return context.light


class GONIO_LIGHT_PT_light(LightPanel):
    bl_label = "Light"

    def fill(self, layout: Any, context: Any) -> None:
        light = context.light
        kinds = layout.row()
        kinds.use_property_split = kinds.use_property_decorate = False
        kinds.prop(light, "type", expand=True)
        layout.prop(light, "color")
        column(layout, light, use_temperature="Use Temperature")
        column(layout, light, "temperature", active=getattr(light, "use_temperature", False))
        layout.prop(light.gonio, "spectrum")
        if light.gonio.spectrum != "RGB":
            layout.prop(light.gonio, "wavelength" if light.gonio.spectrum == "LINE" else "temperature")
        column(layout, light, "energy", "exposure", "normalize")
        if light.type == "SUN":
            layout.prop(light, "angle")
        elif light.type == "AREA":
            layout.prop(light, "shape")
            oblong = light.shape in ("RECTANGLE", "ELLIPSE")
            sides: dict[str, Any] = {"size": "Size X", "size_y": "Y"} if oblong else {"size": "Size"}
            column(layout, light, **sides)
            layout.prop(light, "spread")
        else:
            column(layout, light, shadow_soft_size="Radius", use_soft_falloff="Soft Falloff")
        if light.type == "SPOT":
            column(layout, light, spot_size="Spot Size", spot_blend="Blend", show_cone="Show Cone")
        column(layout, light, use_shadow="Cast Shadow")
        column(layout, getattr(light, "cycles", None), "max_bounces", "use_multiple_importance_sampling")


class GONIO_LIGHT_PT_classic(LightPanel):
    bl_label = "Classic Controls"

    def fill(self, layout: Any, context: Any) -> None:
        settings = context.light.gonio
        if context.light.type != "SUN":
            terms = layout.column(align=True)
            for index, label in enumerate(("Attenuation Constant", "Linear", "Quadratic")):
                terms.prop(settings, "attenuation", index=index, text=label)
        if context.light.type == "SPOT":
            layout.prop(settings, "spot_exponent")
        column(layout, settings, diffuse_tint="Tint Diffuse", specular_tint="Specular", ambient_tint="Ambient")


class GONIO_LIGHT_PT_nodes(LightPanel):
    bl_label = "Nodes"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any) -> None:
        node_input(layout, context.light, "Surface")


CLASSES = (
    GONIO_MATERIAL_PT_surface,
    GONIO_MATERIAL_PT_volume,
    GONIO_MATERIAL_PT_displacement,
    GONIO_MATERIAL_PT_settings,
    GONIO_WORLD_PT_preview,
    GONIO_WORLD_PT_surface,
    GONIO_WORLD_PT_volume,
    GONIO_WORLD_PT_mist,
    GONIO_WORLD_PT_ray_visibility,
    GONIO_LIGHT_PT_light,
    GONIO_LIGHT_PT_classic,
    GONIO_LIGHT_PT_nodes,
)
