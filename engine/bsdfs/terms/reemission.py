"""What models share that take light in and give it off at another wavelength or time."""

from ...core.lanes import Color, Vec3, select
from ...core.language import Kernel, inlined, kernel
from ...core.maths import smoothstep
from ...shading.model import Delta
from ...shading.records import Closure, Event
from ..lambert import Lambert

# Like subsurface scattering, it hands the path to the integrator's `walk`; the second bit tells the two apart.
REEMISSION = Event.SUBSURFACE | Event.VOLUME


class Reemitter(Lambert):
    """A matte paint. A model's `prepare` fills these in."""

    band: Vec3  # what a dye absorbs: the first wavelength, the peak and the last
    delay: float  # the mean, in seconds. A model with a delay takes in all wavelengths alike


@inlined
def band_height(band: Vec3, wavelengths: Color) -> Color:
    """A smooth step up to 1 at the peak, and one down again."""
    offset = wavelengths - band.y
    return smoothstep(1 - offset / select(offset < 0, Color(band.x - band.y), Color(band.z - band.y)))


@inlined
def band_area(band: Vec3) -> float:
    return (band.z - band.x) / 2


@kernel
def straight_up(p: Closure, v: Vec3) -> Vec3:
    return Vec3(0, 0, 1)


def lobe(glow: Kernel) -> Delta:
    """`glow(p, v)` is the light given off for each unit taken in. The integrator gathers that as on a matte surface."""
    return Delta(REEMISSION | Event.REFLECTION, glow, straight_up)
