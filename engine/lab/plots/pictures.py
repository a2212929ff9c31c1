"""The plots that are images. Several subjects stand side by side, under one exposure."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from ...core.aliases import Array
from ...film import LUMINANCE
from ...shading.textures.image import linear_to_srgb
from .. import halfway
from ..bsdf import BSDF
from ..directions import direction
from ..drawing import font
from ..drawing.marks import CENTRE, FAINT, RIGHT, Pen, Picture, Text
from ..furnace import furnace_picture
from .result import Plot
from .sheet import SIDE, SMALL, Options, Scale, Sheet, by_channel, titled

SLICE_PIXELS, SPHERE_PIXELS = 180, 256
FURNACE_GREY = 0.5


def _grid(count: int) -> tuple[Array, Array]:
    """Pixel centres in 0..1, with y upward and the top row first."""
    steps = (np.arange(count) + 0.5) / count
    x, y = np.meshgrid(steps, steps[::-1])
    return x, y


def _panels(
    sheet: Sheet, labels: list[str], images: list[Array], left: float, bottom: float
) -> Iterator[tuple[int, Picture]]:
    across = ceil(len(images) ** 0.5)
    down, caption, gap = ceil(len(images) / across), 14 * (len(images) > 1), 16 if left else 6
    side = min((SIDE - left - 12 + gap) / across - gap, (bottom - sheet.top) / down - caption)
    start = left + (SIDE - left - across * (side + gap) + gap) / 2
    top = (sheet.top + bottom - down * (side + caption)) / 2
    for index, (label, image) in enumerate(zip(labels, images, strict=True)):
        x, y = start + index % across * (side + gap), top + index // across * (side + caption) + caption
        picture = Picture(np.clip(image, 0, 1), x, y, side, side)
        sheet.add(picture)
        if caption:
            sheet.add(Text(font.shortened(label, SMALL, side + gap), x + side / 2, y - 3, CENTRE, SMALL))
        yield index % across, picture


def _shown(values: list[Array], white: float, log: bool) -> tuple[list[Array], Array, str, str]:
    """The images, a ramp from black to white, and the values at its ends."""
    scale, ramp = Scale(max(float(np.percentile(f, 99.5)) for f in values), True), np.linspace(0, 1, 64)
    if log:
        return [*map(scale, values)], ramp, f"{scale.ticks[0]:g}", f"{scale.ticks[-1]:g} (log)"
    return [linear_to_srgb(f / white) for f in values], linear_to_srgb(ramp), "0", f"{white:.2g}"


def _key(sheet: Sheet, ramp: Array, low: str, high: str) -> None:
    y = sheet.bottom - 9
    sheet.add(Picture(np.repeat(ramp[None, :, None], 3, 2), 95, y, 110, 8))
    sheet.stroke(Pen(FAINT, 0.6), [(95, y), (205, y), (205, y + 8), (95, y + 8), (95, y)])
    sheet.note(low, 91, y + 7.5, RIGHT)
    sheet.note(high, 209, y + 7.5, 0)


def _columns(labels: list[str], values: list[Array], **places: Array) -> list[tuple[str, Array]]:
    return [*places.items(), *(one for label, f in zip(labels, values, strict=True) for one in by_channel(label, f))]


def halfway_slice(bsdfs: list[BSDF], options: Options) -> Plot:
    """The slice at φd = 90° (Burley 2012): the highlight is on the left, and Fresnel's rise at the top."""
    labels, (theta_h, theta_d) = [bsdf.label for bsdf in bsdfs], 90 * np.array(_grid(SLICE_PIXELS))
    l, v = halfway.pair(np.radians(options.azimuth), np.radians(theta_h), np.radians(theta_d), np.pi / 2)
    values = [bsdf.evaluate(l, v) * (l[..., 2:] if options.cosine else 1) for bsdf in bsdfs]
    white = max(float(np.percentile(f.max(-1), 90)) for f in values) * 1.5 or 1.0
    images, ramp, low, high = _shown(values, white, options.log)
    sheet = Sheet(titled(f"{options.quantity} at φd = 90°", labels))
    pictures = [*_panels(sheet, labels, images, 34, sheet.bottom - 42)]
    floor = pictures[-1][1].y + pictures[-1][1].height
    for column, picture in pictures:
        for angle in (0, 30, 60, 90) if len(pictures) < 5 else (0, 90):
            x, y = picture.x + picture.width * angle / 90, picture.y + picture.height * (1 - angle / 90)
            if picture.y == pictures[-1][1].y:
                sheet.note(f"{angle}°", x - 3 * (angle == 90), floor + 11)
            if column == 0:
                sheet.note(f"{angle}°", picture.x - 2, y + 3.5, RIGHT)
    sheet.add(Text("θh: from the normal to the halfway vector", SIDE / 2 + 12, floor + 25, CENTRE, SMALL))
    middle = (pictures[0][1].y + floor) / 2
    sheet.add(Text("θd: from the halfway vector to l", pictures[0][1].x - 26, middle, CENTRE, SMALL, upward=True))
    _key(sheet, ramp, low, high)
    return Plot(sheet, _columns(labels, values, theta_h=theta_h, theta_d=theta_d))


def sphere(bsdfs: list[BSDF], options: Options) -> Plot:
    """Under a sun of strength π, so that white Lambert reaches 1. The tangent runs around the upright axis."""
    labels, pixels = [bsdf.label for bsdf in bsdfs], SPHERE_PIXELS // (1 + (len(bsdfs) > 1))
    x, y = (2 * np.array(_grid(pixels)) - 1) * 1.04
    cover = np.clip((1 - np.hypot(x, y)) * pixels / 2.08 + 0.5, 0, 1)
    n = np.stack([x, y, np.sqrt(np.maximum(1 - x**2 - y**2, 1e-3))], -1)[cover > 0]
    n /= np.linalg.norm(n, axis=-1, keepdims=True)
    t = direction(np.arctan2(n[:, 0], n[:, 2]) + np.pi / 2)
    frames = np.stack([t, np.cross(n, t), n], 1)
    l, v = frames @ options.light, frames[..., 2]
    values = [np.zeros((pixels, pixels, 3)) for _ in bsdfs]
    for bsdf, image in zip(bsdfs, values, strict=True):
        image[cover > 0] = np.pi * bsdf.evaluate(l, v) * np.abs(l[:, 2:])
    images, ramp, low, high = _shown(values, 1.0, options.log)
    images = [np.clip(image, 0, 1) * cover[..., None] + 0.2 * (1 - cover[..., None]) for image in images]
    sheet = Sheet(titled(f"radiance, sun at {options.incidence:.4g}°", labels))
    list(_panels(sheet, labels, images, 0, sheet.bottom - 16))
    _key(sheet, ramp, low, high)
    return Plot(sheet, _columns(labels, values, x=x, y=y))


def furnace(bsdfs: list[BSDF], options: Options) -> Plot:
    """A ball under an even sky of radiance 1. One that neither loses nor gains light vanishes."""
    labels, values = [bsdf.label for bsdf in bsdfs], [furnace_picture(bsdf) for bsdf in bsdfs]
    x, y = 2 * np.array(_grid(len(values[0][0]))) - 1
    means = [f"{float(image[on_ball].mean(0) @ LUMINANCE):.3f}" for image, on_ball in values]
    images = [image for image, _ in values]
    sheet = Sheet(titled("white furnace" + f", mean {means[0]}" * (len(means) == 1), labels))
    captions = [f"{mean}  {label}" for mean, label in zip(means, labels, strict=True)]
    list(_panels(sheet, captions, [linear_to_srgb(image * FURNACE_GREY) for image in images], 0, sheet.bottom - 16))
    _key(sheet, linear_to_srgb(np.linspace(0, 1, 64)), "0", f"{1 / FURNACE_GREY:g}; the sky is 1")
    return Plot(sheet, _columns(labels, images, x=x, y=y))
