"""The `gonio` settings of scenes, view layers, materials and lights. Names and enum numbers are stored in files."""

# Blender declares properties as annotations.
# mypy: disable-error-code="valid-type, func-returns-value"

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty, PointerProperty
from bpy.types import Context, PropertyGroup

from ...engine.core.colorimetry import COOLEST, HOTTEST
from ...engine.spectra.emitter import SPECTRA
from ...engine.spectra.white import LONGEST, SHORTEST

MOST_SAMPLES = 1 << 24
MOST_BOUNCES = 1024

INTEGRATORS = (
    ("LOCAL", "Local", "Emission, ambient and the sum over lights; no shadows and no reflections", 1),
    ("WHITTED", "Whitted", "Adds sharp shadows, mirrors and refraction; lights are points, so there is no noise", 2),
    ("DISTRIBUTED", "Distributed", "Adds soft shadows, glossy reflection and refraction, and depth of field", 3),
    ("PATH", "Path Tracing", "The full rendering equation", 0),
    ("RADIOSITY", "Radiosity", "Diffuse interreflection, solved once on patches and reused while the camera moves", 4),
)
SHADINGS = (
    ("CONSTANT", "Constant", "The surface's colour, unlit", 3),
    ("FLAT", "Flat", "Light is computed once for each polygon, at its centre", 2),
    ("GOURAUD", "Gouraud", "Light is computed at the corners and interpolated", 1),
    ("PHONG", "Phong", "Light is computed at every point, with the interpolated normal", 0),
)
LIGHT_SPECTRA = (
    ("RGB", "RGB", "The light's colour alone", 0),
    *((member.name, *texts, member.value) for member, texts in SPECTRA.items()),
)
BAKE_TYPES = (
    ("COMBINED", "Combined", "All the light that leaves the surface; under Radiosity, its solution", 0),
    ("AO", "Ambient Occlusion", "How open the surface is, as far as the world's distance", 1),
    ("NORMAL", "Normal", "The shading normal, with bump and normal maps", 2),
    ("POSITION", "Position", "The place in the world", 3),
    ("EMIT", "Emit", "The surface's own glow", 4),
    ("DIFFUSE", "Diffuse", "Diffuse colour, light, or both", 5),
    ("GLOSSY", "Glossy", "Glossy colour, light, or both", 6),
    ("TRANSMISSION", "Transmission", "Transmitted colour, light, or both", 7),
)
OWN_SHADING = ("MATERIAL", "Per Material", "Each material chooses", 100)


def refresh(self: Any, context: Context) -> None:
    """Blender does not tell the viewport of a property that a script sets."""
    self.id_data.update_tag()


def refresh_passes(self: Any, context: Context) -> None:
    for view_layer in self.id_data.view_layers:
        view_layer.update_render_passes()


def switch(name: str, description: str, default: bool, update: Any = refresh) -> Any:
    return BoolProperty(name=name, description=description, default=default, update=update)


def count(name: str, description: str, default: int, least: int, most: int) -> Any:
    return IntProperty(name=name, description=description, default=default, min=least, max=most, update=refresh)


def bounces(name: str, description: str, default: int = MOST_BOUNCES) -> Any:
    return count(name, description, default, 0, MOST_BOUNCES)


def amount(name: str, description: str, default: float, **options: Any) -> Any:
    return FloatProperty(name=name, description=description, default=default, update=refresh, **{"min": 0, **options})


def tint(name: str, description: str, default: float) -> Any:
    return FloatVectorProperty(
        name=name, description=description, default=(default,) * 3, min=0, soft_max=1, subtype="COLOR", update=refresh
    )


def choice(name: str, description: str, items: Any, default: str) -> Any:
    return EnumProperty(name=name, description=description, items=items, default=default, update=refresh)


class GonioSceneSettings(PropertyGroup):
    format_version: IntProperty(description="The version of Gonio's data when it was saved", options={"HIDDEN"})

    integrator: choice("Integrator", "How light travels", INTEGRATORS, "PATH")
    shading: choice("Shading", "Where on a polygon light is computed", (OWN_SHADING, *SHADINGS), "MATERIAL")
    use_spectral: switch("Spectral", "Trace wavelengths, for dispersion, fluorescence and true spectra", False)
    afterglow_frames: count(
        "Afterglow Frames",
        "The most earlier frames that phosphorescence visits; past it, some are skipped",
        128,
        1,
        4096,
    )
    ambient: tint("Ambient", "The light that Local, Whitted and Distributed put in place of interreflection", 0.0)
    fog_density: amount("Fog Density", "A share exp(-density × distance) of the light gets through", 0.0, soft_max=1)
    fog_color: tint("Fog Color", "What takes the place of the light that the fog hides", 0.5)
    patch_size: amount("Patch Size", "The longest edge of a radiosity patch", 0.2, min=1e-5, unit="LENGTH")
    bake_type: choice("Bake Type", "What the Bake button bakes", BAKE_TYPES, "COMBINED")

    samples: count("Samples", "The most samples that a pixel gets", 256, 1, MOST_SAMPLES)
    preview_samples: count("Viewport Samples", "The same in the viewport; 0 is unlimited", 64, 0, MOST_SAMPLES)
    sample_offset: count("Sample Offset", "How many samples of the sequence to skip", 0, 0, MOST_SAMPLES)
    seed: count("Seed", "Chooses the pattern of the noise", 0, 0, 2**31 - 1)
    use_animated_seed: switch("Animated Seed", "Give each frame another pattern of noise", False)
    use_adaptive_sampling: switch("Adaptive Sampling", "Stop sampling each pixel once it is clean enough", True)
    adaptive_threshold: amount("Noise Threshold", "The noise at which a pixel is done", 0.01, max=1, precision=4)
    adaptive_min_samples: count("Min Samples", "The fewest samples that a pixel gets; 0 is automatic", 0, 0, 4096)
    time_limit: amount("Time Limit", "The most time to sample a frame for; 0 is unlimited", 0, unit="TIME_ABSOLUTE")
    use_denoising: switch("Denoise", "Denoise the render with OpenImageDenoise", True)
    use_preview_denoising: switch("Denoise Viewport", "Denoise the viewport as it settles", True)
    filter_width: amount("Filter Width", "The width of the pixel filter", 1.5, min=0.01, max=10, subtype="PIXEL")

    max_bounces: bounces("Max Bounces", "The most bounces of all kinds together; 0 is direct light only", 12)
    diffuse_bounces: bounces("Diffuse", "The most diffuse bounces, within the total")
    glossy_bounces: bounces("Glossy", "The most glossy bounces, within the total")
    transmission_bounces: bounces("Transmission", "The most transmission bounces, within the total")
    volume_bounces: bounces("Volume", "The most scattering events in media, within the total")
    transparent_max_bounces: bounces("Transparent", "The most transparent surfaces that a path passes through", 8)
    sample_clamp_direct: amount("Direct Light", "Limits a sample's direct light, trading energy for noise; 0 is off", 0)
    sample_clamp_indirect: amount("Indirect Light", "Limits a sample's bounced light against fireflies; 0 is off", 10)


class GonioViewLayerSettings(PropertyGroup):
    use_pass_ambient: switch("Ambient", "Deliver the ambient term", False, refresh_passes)
    use_pass_irradiance: switch("Irradiance", "Deliver the light falling on surfaces, in W/m²", False, refresh_passes)
    use_pass_luminance: switch("Luminance", "Deliver the picture's luminance, in cd/m²", False, refresh_passes)


class GonioMaterialSettings(PropertyGroup):
    shading: choice("Shading", "Where on a polygon light is computed", SHADINGS, "PHONG")


class GonioLightSettings(PropertyGroup):
    spectrum: choice("Spectrum", "The kind of light; its colour filters it", LIGHT_SPECTRA, "RGB")
    temperature: amount("Temperature", "Of the black body, in kelvins", 3000, min=COOLEST, max=HOTTEST, step=1000)
    wavelength: amount(
        "Wavelength", "In nanometres; below 380 it is ultraviolet", 589, min=SHORTEST + 1, max=LONGEST - 1, step=100
    )
    attenuation: FloatVectorProperty(
        name="Attenuation",
        description="Light falls as 1 / (a + b d + c d²) with distance d; (0, 0, 1) is physical",
        default=(0, 0, 1),
        min=0,
        update=refresh,
    )
    spot_exponent: amount("Spot Exponent", "Scales a spot by this power of the cosine from its axis", 0, soft_max=128)
    diffuse_tint: tint("Diffuse", "Multiplies this light in diffuse reflection", 1.0)
    specular_tint: tint("Specular", "Multiplies this light in specular reflection", 1.0)
    ambient_tint: tint("Ambient", "How much of this light is added to the ambient term", 0.0)


OWNERS: dict[Any, type[PropertyGroup]] = {
    bpy.types.Scene: GonioSceneSettings,
    bpy.types.ViewLayer: GonioViewLayerSettings,
    bpy.types.Material: GonioMaterialSettings,
    bpy.types.Light: GonioLightSettings,
}


def register() -> None:
    for owner, settings in OWNERS.items():
        bpy.utils.register_class(settings)
        owner.gonio = PointerProperty(name="Gonio", type=settings)


def unregister() -> None:
    for owner, settings in OWNERS.items():
        del owner.gonio
        bpy.utils.unregister_class(settings)
