"""The image being rendered: sums of samples for each pixel and pass."""

from dataclasses import dataclass
from enum import IntEnum
from math import pi

import numpy as np

from .core.aliases import Array
from .core.lanes import Float4
from .core.language import Byte, Ptr, Struct, array, inlined
from .core.maths import FLOAT_MAX, lerp
from .core.memory import Block, zeros
from .scene import Settings

FILTER_STEPS = 256
LUMENS_PER_WATT = 683
LUMINANCE = np.array((0.2126, 0.7152, 0.0722), np.float32)
NO_DEPTH = 1e10  # what Blender's Depth pass holds where nothing is hit
BRIGHTEST = FLOAT_MAX / 2**26  # so that no sum of samples overflows
MOST_PIXELS = 1 << 30
MOST_SLOTS = 32


class Slot(IntEnum):
    """Four floats of a pixel."""

    COMBINED = 0
    HALF = 1  # the colour of half the samples, to estimate the error; in w, the number of all samples
    FIRST_HIT = 2  # depth, object index and material index, from the first sample only
    POSITION = 3  # likewise
    NORMAL = 4  # with mist in w
    UV = 5
    EMISSION = 6
    ENVIRONMENT = 7
    AMBIENT = 8
    IRRADIANCE = 9
    GUIDE_ALBEDO = 10
    GUIDE_NORMAL = 11
    DIFFUSE_COLOR = 12
    GLOSSY_COLOR = 13
    TRANSMISSION_COLOR = 14
    DIFFUSE_DIRECT = 15  # each indirect slot follows the direct one
    DIFFUSE_INDIRECT = 16
    GLOSSY_DIRECT = 17
    GLOSSY_INDIRECT = 18
    TRANSMISSION_DIRECT = 19
    TRANSMISSION_INDIRECT = 20
    VOLUME_DIRECT = 21
    VOLUME_INDIRECT = 22


@dataclass(frozen=True)
class Pass:
    channels: str
    kind: str  # "COLOR", "VECTOR" or "VALUE"
    slot: Slot
    first_lane: int = 0
    divisor: Slot | None = None  # light passes leave out the surface's colour


def _light_passes(kind: str) -> dict[str, Pass]:
    color = Slot[f"{kind.upper()}_COLOR"]
    passes = {f"{kind} {way}": Pass("RGB", "COLOR", Slot[f"{kind}_{way}".upper()], 0, color) for way in WAYS}
    return passes | {f"{kind} Color": Pass("RGB", "COLOR", color)}


WAYS = ("Direct", "Indirect")
PASSES = {
    "Combined": Pass("RGBA", "COLOR", Slot.COMBINED),
    "Depth": Pass("Z", "VALUE", Slot.FIRST_HIT),
    "Mist": Pass("Z", "VALUE", Slot.NORMAL, 3),
    "Position": Pass("XYZ", "VECTOR", Slot.POSITION),
    "Normal": Pass("XYZ", "VECTOR", Slot.NORMAL),
    "UV": Pass("UVA", "VECTOR", Slot.UV),
    "Object Index": Pass("X", "VALUE", Slot.FIRST_HIT, 1),
    "Material Index": Pass("X", "VALUE", Slot.FIRST_HIT, 2),
    "Emission": Pass("RGB", "COLOR", Slot.EMISSION),
    "Environment": Pass("RGB", "COLOR", Slot.ENVIRONMENT),
    **_light_passes("Diffuse"),
    **_light_passes("Glossy"),
    **_light_passes("Transmission"),
    **{f"Volume {way}": Pass("RGB", "COLOR", Slot[f"VOLUME_{way.upper()}"]) for way in WAYS},
    "Ambient": Pass("RGB", "COLOR", Slot.AMBIENT),
    "Irradiance": Pass("RGB", "COLOR", Slot.IRRADIANCE),
    "Luminance": Pass("X", "VALUE", Slot.COMBINED),
    "Denoising Albedo": Pass("RGB", "COLOR", Slot.GUIDE_ALBEDO),
    "Denoising Normal": Pass("XYZ", "VECTOR", Slot.GUIDE_NORMAL),
}
GUIDES = ("Denoising Albedo", "Denoising Normal")


class FilmRecord(Struct):
    sums: Ptr[Float4]
    converged: Ptr[Byte]
    stride: int  # slots in a pixel
    places: Ptr[Byte] = array(MOST_SLOTS)  # where in a pixel each slot is; 0 if it is left out
    filter: Ptr[float] = array(FILTER_STEPS + 2)
    left: int  # the region, in the frame's pixels
    bottom: int
    width: int
    height: int
    frame_width: int
    frame_height: int


@inlined
def filter_offset(film: FilmRecord, u: float) -> float:
    """An offset from a pixel's centre, distributed as the filter, so that every sample weighs the same."""
    step = int(u * FILTER_STEPS)
    return lerp(film.filter[step], film.filter[step + 1], u * FILTER_STEPS - step)


def _blackman_harris(width: float) -> Array:
    """The inverse of the window's cumulative distribution. As in Cycles, it spans twice the width."""
    edges = np.linspace(0, 1, 4097)
    middles = 2 * pi * (edges[1:] + edges[:-1]) / 2
    window = 0.35875 - 0.48829 * np.cos(middles) + 0.14128 * np.cos(2 * middles) - 0.01168 * np.cos(3 * middles)
    cumulative = np.concatenate(([0], np.cumsum(window) / window.sum()))
    return np.interp(np.arange(FILTER_STEPS + 2) / FILTER_STEPS, cumulative, (2 * edges - 1) * width)


class Film:
    def __init__(self, settings: Settings) -> None:
        left, bottom, self.width, self.height = settings.rendered_region
        if min(self.width, self.height, settings.width, settings.height) < 1:
            raise ValueError("The image has no pixels")
        if self.width * self.height > MOST_PIXELS:
            raise ValueError(f"An image of {self.width} x {self.height} pixels is past the limit of {MOST_PIXELS:,}")
        if unknown := set(settings.passes) - PASSES.keys():
            raise ValueError(f"There is no pass {min(unknown)!r}; there are {', '.join(PASSES)}")
        self.names = ("Combined", *settings.passes, *(GUIDES if settings.use_denoising else ()))
        wanted = {slot for name in self.names for slot in (PASSES[name].slot, PASSES[name].divisor) if slot is not None}
        self.slots = sorted({Slot.HALF, *wanted})
        count = self.width * self.height
        self.sums = zeros(count * len(self.slots) * 4, np.float32).reshape(self.height, self.width, -1, 4)
        self.converged = np.zeros(count, np.uint8)
        self.block = Block(
            FilmRecord,
            sums=self.sums,
            converged=self.converged,
            stride=len(self.slots),
            places=[self.slots.index(Slot(slot)) if slot in self.slots else 0 for slot in range(MOST_SLOTS)],
            filter=_blackman_harris(settings.filter_width),
            left=left,
            bottom=bottom,
            width=self.width,
            height=self.height,
            frame_width=settings.width,
            frame_height=settings.height,
        )

    def _sum(self, slot: Slot) -> Array:
        return self.sums[:, :, self.slots.index(slot)]

    def image(self, name: str = "Combined") -> Array:
        """A pass as (height, width, channels) floats, bottom row first."""
        if name not in self.names:
            raise KeyError(f"The pass {name!r} is not being rendered")
        wanted = PASSES[name]
        sums = self._sum(wanted.slot)
        lanes = sums[..., wanted.first_lane : wanted.first_lane + len(wanted.channels)]
        counts = np.maximum(self._sum(Slot.HALF)[..., 3:], 1)
        if name == "Depth":
            return np.where(lanes == 0, np.float32(NO_DEPTH), lanes)
        if wanted.slot in (Slot.FIRST_HIT, Slot.POSITION):
            return lanes.copy()
        if name == "Mist":
            return np.clip(1 - lanes / counts, 0, 1)
        if name == "Luminance":
            means = (sums[..., :3] @ LUMINANCE)[..., None] * LUMENS_PER_WATT / counts
        elif wanted.divisor is not None:
            color = self._sum(wanted.divisor)[..., :3]
            divisible = color > np.maximum(abs(lanes) / BRIGHTEST, 1e-12)
            means = np.divide(lanes, color, out=np.zeros_like(lanes), where=divisible)
        else:
            means = lanes / counts
        if wanted.kind != "VECTOR":  # tracking media has negative weights, and pure wavelengths lie outside the gamut
            np.maximum(means, 0, out=means)
        return np.asarray(means)
