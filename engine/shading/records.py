"""What a material's program reads and writes."""

from collections.abc import Callable
from enum import IntEnum

from ..core.frames import Frame, Transform
from ..core.lanes import Color, Vec3, shuffle
from ..core.language import Byte, Ptr, Ref, Struct, array, inlined
from ..core.maths import lane_sum
from ..core.sampler import Sampler
from ..geometry.records import Geometry, InstanceInfo, SurfacePoint

MOST_LOBES = 8  # in one model
MOST_CLOSURES = 256  # at one point
MOST_PHASES = 8


class Event(IntEnum):
    """Bits that say how light was scattered, or how a lobe can scatter it."""

    DIFFUSE = 1
    GLOSSY = 2
    SINGULAR = 4  # a delta lobe, which only sampling finds
    REFLECTION = 8
    TRANSMISSION = 16
    VOLUME = 32
    SUBSURFACE = 64


class Shading(IntEnum):
    """Where on a polygon light is computed."""

    PHONG = 0
    GOURAUD = 1
    FLAT = 2
    CONSTANT = 3


class BumpShadows(IntEnum):
    """How the smooth surface shades the bumps on it, near the edge of the light."""

    NARROW = 0
    WIDE = 1  # as Cycles did before Blender 4.5
    NONE = 2  # where the bumps stand for displacement, and so are the surface


class Response(Struct):
    """f · |cos| toward one direction, summed over closures."""

    diffuse: Color
    glossy: Color
    transmission: Color
    density: float  # the lobes' sampling densities, each times its chance


class Site(Frame):
    view: Vec3  # in this frame, with z > 0


class Closure(Struct):
    """One model at one point. A model's parameters are a subclass."""

    plain: Site  # diffuse lobes work in the frame of the shading normal
    bent: Site  # the others in one whose mirror reflection stays above the true surface
    weight: Color
    wavelengths: Color  # in nanometres
    albedos: Ptr[Color] = array(MOST_LOBES)  # of each lobe, times the weight
    chances: Ptr[float] = array(MOST_LOBES)  # of sampling each lobe, not normalised
    events: Ptr[Byte] = array(MOST_LOBES)
    lobe_count: int
    outer_ior: float  # of what surrounds the object
    backfacing: bool
    is_bent: bool  # whether the two sites differ
    is_bumped: bool  # whether its normal is other than the surface's smooth one
    point: Ref["ShadingPoint"]
    surface: Ref["Surface"]
    cover: Ref["Closure"]  # a layer above, which filters the light that arrives
    # Directions here are in world space.
    respond: Callable[["Closure", Vec3, Response], None]
    sample: Callable[["Closure", int, Vec3], Vec3]  # one lobe's direction, or zero
    transmit: Callable[["Closure", Vec3], Color]  # what a layer lets through from a direction


class Phase(Struct):
    weight: Color  # its part of the scattering coefficient
    g: float
    alpha: float


class Coefficients(Struct):
    """Of the media at a point, per metre."""

    extinction: Color
    scattering: Color
    emission: Color
    count: int
    phases: Ptr[Phase] = array(MOST_PHASES)


class Surface(Struct):
    """The result of running a program."""

    emission: Color
    transparency: Color
    ambient: Color  # the reflectance for ambient light: each model's `ambient`, or else its diffuse albedo
    interior_absorption: Color  # of a nested dielectric, per metre
    vector: Vec3  # the result of a program that computes a value
    medium: Ref[Coefficients]  # what a volume program adds to
    holdout: float
    interior_ior: float  # above 0 where the surface bounds a nested dielectric
    interior_priority: int
    total_chance: float
    events: int  # of all lobes that are on
    disperses: bool  # whether a direction suits the first wavelength only
    count: int
    closures: Ptr[Ref[Closure]] = array(MOST_CLOSURES)


class Instruction(Struct):
    run: Callable[["Instruction", "ShadingPoint", Surface, Ptr[Byte]], int]  # returns how many to skip
    operands: Ptr[int]  # byte offsets into the program's memory: the inputs, then the outputs
    point: int  # the offset of a shifted copy of the point, or 0


class Program(Struct):
    instructions: Ptr[Instruction]
    count: int
    memory: int  # its offset in each thread's memory


class MaterialRecord(Struct):
    surface: Program
    emission: Program  # only what glows
    transparency: Program  # only what shadow rays need
    volume: Program
    displacement: Program
    shading: Shading
    pass_index: int
    corrects_bumps: bool
    bump_shadows: BumpShadows
    is_bare: bool  # whether it only bounds a medium


class Viewpoint(Struct):
    """The camera as node graphs see it: it looks along +Z, with +Y up."""

    to_world: Transform
    to_camera: Transform
    to_window: Callable[["Viewpoint", Vec3], Vec3]  # from world space to the frame's unit square


class Context(Struct):
    """One thread's view of the scene, and the state of the path that it is tracing."""

    geometry: Ref[Geometry]
    materials: Ptr[MaterialRecord]
    viewpoint: Ref[Viewpoint]
    memory: Ptr[Byte]
    sampler: Sampler
    wavelengths: Color
    red: Color  # the spectra of the three primaries at those wavelengths
    green: Color
    blue: Color
    to_red: Color  # and what each lane adds to the film's channels
    to_green: Color
    to_blue: Color
    spectral: bool
    walks: bool  # whether the integrator follows light under surfaces
    event: int  # the last scattering; 0 on a camera ray
    depth: int
    diffuse_depth: int
    glossy_depth: int
    transmission_depth: int
    volume_depth: int
    transparent_depth: int


class ShadingPoint(SurfacePoint):
    """On the sky, `position` is the direction looked in. There and on lamps the instance is NOTHING."""

    context: Ref[Context]
    ray_kind: int  # 0 while a light is being sampled
    footprint: float  # the width of a pixel, as it falls here
    lamp: Ref[InstanceInfo]  # the placement of the lamp that is being shaded; read only by a light's nodes
    outer_ior: float


@inlined
def spectrum(context: Context, rgb: Vec3) -> Color:
    c = Color(rgb)
    return (
        context.red * shuffle(c, 0, 0, 0, 0)
        + context.green * shuffle(c, 1, 1, 1, 1)
        + context.blue * shuffle(c, 2, 2, 2, 2)
    )


@inlined
def to_rgb(context: Context, light: Color) -> Vec3:
    return Vec3(lane_sum(light * context.to_red), lane_sum(light * context.to_green), lane_sum(light * context.to_blue))
