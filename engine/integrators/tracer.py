"""The state that one thread traces a sample with, and how a transport method declares itself."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum

from ..camera import Lens
from ..core.lanes import Color, Float4, Vec3
from ..core.language import Kernel, Ptr, Ref, Struct, array, inlined
from ..film import FilmRecord
from ..geometry.records import Hit, Ray
from ..lights.records import Lights, Receiver
from ..media.records import Media
from ..scene import Scene
from ..shading.records import Closure, Context, ShadingPoint, Surface

MOST_INTERIORS = 8
EDGE_SAMPLES = 16  # all that a method without noise needs, to smooth edges
SPECTRAL_SAMPLES = 128  # and to cover the spectrum


class Dimension(IntEnum):
    """The sets of four random numbers that the camera and each bounce draw."""

    PIXEL = 0
    LENS = 1
    LIGHT = 2
    SCATTER = 3
    DISTANCE = 4  # in a medium
    AIM = 5
    WAVELENGTH = 6
    REEMISSION = 7
    EACH_BOUNCE = 8


class Outcome(IntEnum):
    """Of following a ray."""

    HIT = 0
    ESCAPED = 1
    SCATTERED = 2
    PASSED = 3  # a boundary that is not really there
    ENDED = 4


class Interior(Struct):
    """A dielectric that the path is inside."""

    absorption: Color
    ior: float
    priority: int
    instance: int


class Interiors(Struct):
    count: int
    items: Ptr[Interior] = array(MOST_INTERIORS)


class Options(Struct):
    """The scene's settings, as kernels read them."""

    ambient: Float4
    fog_color: Float4
    fog_density: float
    seed: int
    max_bounces: int
    diffuse_bounces: int
    glossy_bounces: int
    transmission_bounces: int
    volume_bounces: int
    transparent_max_bounces: int
    sample_clamp_direct: float  # on the sum of the channels; infinite if off
    sample_clamp_indirect: float
    mist_start: float
    mist_depth: float
    mist_exponent: float
    uv_attribute: int
    white_material: int  # measures irradiance, and lets light out after a subsurface walk
    transparent: bool
    is_noiseless: bool  # whether all pixels use the same pattern of samples


class Tracer(Context):
    options: Options
    lens: Ref[Lens]
    lights: Ref[Lights]
    film: Ref[FilmRecord]
    # Follows `ray` from the camera, and reports what it finds through `recording`.
    trace: Callable[["Tracer"], None]
    # Plug-ins that are null unless the scene needs them.
    through_veils: Callable[["Tracer", Ray, bool], Color]
    through_media: Callable[["Tracer", int], Outcome]
    walk: Callable[["Tracer", Closure, Vec3], bool]
    media: Ref[Media]
    # (step, may_scatter): adds the direct light of a material without Phong shading, and says whether it did.
    shade_by_mode: Callable[["Tracer", int, bool], bool]
    record_surface: Callable[["Tracer"], None]
    record_light: Callable[["Tracer", int, Color, Color, Color], None]

    # The sample.
    pixel: Ptr[Float4]
    radiance: Color
    transparency: float  # one minus alpha
    is_first_sample: bool
    measures_irradiance: bool
    has_recorded_surface: bool
    guide_weight: Color  # zero once the denoiser's guides are written
    diffuse_share: Color  # of the path's first scattering, which sorts its light into passes
    glossy_share: Color
    first_event: int

    # The path.
    throughput: Color
    is_monochrome: bool  # whether dispersion has left it only the first wavelength
    may_scatter: bool  # false once a limit on bounces is reached
    pixel_width: float  # of the pixel's cone at the ray's origin
    ray: Ray
    hit: Hit
    origin: Receiver  # where the ray was last scattered
    interiors: Interiors
    point: ShadingPoint
    surface: Surface
    spare_point: ShadingPoint  # for shadow rays
    spare_surface: Surface


@dataclass(frozen=True)
class Method:
    """The `METHOD` of the module that is named after an `Integrator`."""

    trace: Kernel
    every_source: bool = False  # whether it visits the lights one by one
    is_noiseless: bool = False  # if so, the lens is a pinhole and the shutter instant
    shade_by_mode: Kernel | None = None
    goes_inside: bool = False  # whether it renders media and subsurface scattering
    needs_solution: bool = False  # whether it shows light that radiosity has solved for

    @property
    def as_points(self) -> bool:
        """Whether only lamps give light, each from its centre."""
        return self.is_noiseless and not self.needs_solution

    def suited(self, scene: Scene) -> Scene:
        """The scene without what this method ignores."""
        if not self.is_noiseless:
            return scene
        samples = min(scene.settings.samples, SPECTRAL_SAMPLES if scene.settings.use_spectral else EDGE_SAMPLES)
        settings = replace(scene.settings, samples=samples, use_adaptive_sampling=False, use_denoising=False)
        camera = replace(scene.camera, aperture_radius=0.0, motion=None)
        return replace(scene, settings=settings, camera=camera)


@inlined
def begin_path(tracer: Tracer, pixel_width: float) -> None:
    tracer.radiance, tracer.throughput, tracer.pixel_width = Color(0.0), Color(1.0), pixel_width
    tracer.event = tracer.first_event = tracer.depth = tracer.diffuse_depth = tracer.glossy_depth = 0
    tracer.transmission_depth = tracer.volume_depth = tracer.transparent_depth = tracer.interiors.count = 0
