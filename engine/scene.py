"""A whole scene as plain data: what an exporter makes and a session renders.

Its parts are compared by identity. To change one, put a new object in its place; a session
rebuilds only what depends on the parts that are new.
"""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from .core.aliases import Array
from .geometry.description import Instances
from .lights.description import Lamps, World
from .shading.material import Material
from .shading.records import Shading

Region = tuple[int, int, int, int]  # x, y, width and height in pixels, from the bottom left


class Projection(IntEnum):
    PERSPECTIVE = 0
    ORTHOGRAPHIC = 1
    EQUIRECTANGULAR = 2


@dataclass(eq=False, kw_only=True)
class Camera:
    """It looks along its own -Z with +Y up, as in Blender."""

    transform: Array = field(default_factory=lambda: np.eye(4))  # 4x4; any scale is ignored
    motion: Array | None = None  # (steps, 4, 4): transforms at even times across the shutter
    projection: Projection = Projection.PERSPECTIVE
    # The frame's left, right, bottom and top: at distance 1, in metres, or as longitudes and latitudes.
    window: tuple[float, float, float, float] = (-0.36, 0.36, -0.36, 0.36)
    near: float = 0.0
    far: float = 1e30
    aperture_radius: float = 0.0
    focus_distance: float = 1.0
    aperture_blades: int = 0
    aperture_rotation: float = 0.0
    aperture_ratio: float = 1.0


class Integrator(IntEnum):
    PATH = 0
    LOCAL = 1
    WHITTED = 2
    DISTRIBUTED = 3
    RADIOSITY = 4


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Those that Cycles also has carry its names and meanings."""

    width: int = 256  # of the whole frame
    height: int = 256
    region: Region | None = None  # the part to render
    transparent: bool = False
    filter_width: float = 1.5
    passes: tuple[str, ...] = ()  # names from `film.PASSES`, besides "Combined"
    mist: tuple[float, float, float] = (5.0, 25.0, 2.0)  # start, depth and the falloff's exponent

    samples: int = 64
    sample_offset: int = 0
    seed: int = 0
    use_adaptive_sampling: bool = False
    adaptive_threshold: float = 0.01
    adaptive_min_samples: int = 0
    time_limit: float = 0.0
    use_denoising: bool = False
    threads: int = 0  # 0 means all

    integrator: Integrator = Integrator.PATH
    use_spectral: bool = False
    max_bounces: int = 12
    diffuse_bounces: int = 1024
    glossy_bounces: int = 1024
    transmission_bounces: int = 1024
    volume_bounces: int = 1024
    transparent_max_bounces: int = 8
    sample_clamp_direct: float = 0.0
    sample_clamp_indirect: float = 0.0
    ambient: tuple[float, float, float] = (0.0, 0.0, 0.0)
    fog_density: float = 0.0  # per metre; like the ambient light, only for the classic integrators
    fog_color: tuple[float, float, float] = (0.5, 0.5, 0.5)
    patch_size: float = 0.2  # the longest edge of a radiosity patch
    shading: Shading | None = None  # overrides that of every material

    @property
    def rendered_region(self) -> Region:
        return self.region or (0, 0, self.width, self.height)


@dataclass(eq=False, kw_only=True)
class Bake:
    """In place of the camera's view, each pixel shows a place on one mesh. The arrays are (height, width, ...)."""

    group: int  # an index into the scene's instances
    placement: int = 0
    triangles: Array  # -1 where there is none
    coordinates: Array  # u and v: the weights of the triangle's second and third corners
    slopes: Array  # du/dx, du/dy, dv/dx and dv/dy, for a step of one pixel
    seeds: Array | None = None  # pixels with one seed get the same noise
    occlusion_distance: float | None = None  # if given, the picture is ambient occlusion; 0 is unlimited


@dataclass(eq=False, kw_only=True)
class Scene:
    materials: list[Material] = field(default_factory=list)  # of surfaces, lamps and the world
    instances: list[Instances] = field(default_factory=list)
    lamps: list[Lamps] = field(default_factory=list)
    world: World = field(default_factory=World)
    camera: Camera = field(default_factory=Camera)
    settings: Settings = field(default_factory=Settings)
    bake: Bake | None = None
    # For phosphorescence, newest first. Without any, the scene has always been as it is.
    earlier: list["Earlier"] = field(default_factory=list)


@dataclass(frozen=True)
class Earlier:
    """The scene from `until` seconds ago up to the next newer one. Its camera, settings and own past are ignored."""

    scene: Scene
    until: float
