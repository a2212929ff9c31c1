"""Where the light from one direction goes: a polar slice, and the whole lobe."""

import numpy as np

from ...core.aliases import Array
from ...film import LUMINANCE
from ..bsdf import BSDF
from ..directions import direction, even_numbers
from ..drawing.marks import CENTRE, FAINT, GRID, INK, LEFT, Pen
from .result import Plot
from .sheet import DASHED, PALETTE, SIDE, Options, Scale, Sheet, by_channel, series, titled

RINGS, SPOKES = 48, 72
SLICE = np.arange(-720, 721) / 4  # degrees


def leaving(bsdf: BSDF, options: Options, w: Array) -> Array:
    """f toward `w`. Below the surface it is taken with the roles swapped, so that its integral is the flux."""
    below, f = w[..., 2] < 0, np.zeros(w.shape)
    f[~below], f[below] = bsdf.evaluate(options.light, w[~below]), bsdf.evaluate(w[below], options.light)
    return f * np.abs(w[..., 2:]) if options.cosine else f


def sharp_rays(bsdf: BSDF, options: Options) -> list[tuple[Array, Array]]:
    """The direction of each perfectly sharp lobe, and the share of the light that it takes."""
    found = bsdf.sample(options.light, even_numbers(4096))
    directions, weights = found.direction[found.singular], found.weight[found.singular] / 4096
    rays, which = np.unique(directions.round(3) + 0.0, axis=0, return_inverse=True)
    return [(ray, weights[which.ravel() == index].sum(0)) for index, ray in enumerate(rays[:8])]


def _arrow(sheet: Sheet, tail: Array, tip: Array) -> None:
    back = (tail - tip) / np.linalg.norm(tail - tip)
    side = back[::-1] * (-1, 1)
    middle = tip + 0.55 * (tail - tip)
    sheet.stroke(Pen(INK), [tail, tip], [middle + 7 * back + 3 * side, middle, middle + 7 * back - 3 * side])


def _angles(bsdfs: list[BSDF], options: Options) -> Array:
    """Even steps, with finer ones around each highlight. The horizon itself is stepped over."""
    angles = [SLICE]
    for bsdf in bsdfs:
        values = leaving(bsdf, options, options.in_plane(np.radians(SLICE))) @ LUMINANCE
        for side in (np.abs(SLICE) < 89, np.abs(SLICE) > 91):
            if values[side].max() > 10 * values[side].mean():
                angles.append(SLICE[side][values[side].argmax()] + np.arange(-32, 33) / 32)
    found = np.unique(np.concatenate(angles))
    return np.asarray(found[(np.abs(np.abs(found) - 90) >= 1) & (np.abs(found) <= 180)])


def polar(bsdfs: list[BSDF], options: Options) -> Plot:
    angles, labels = _angles(bsdfs, options), [bsdf.label for bsdf in bsdfs]
    values = [leaving(bsdf, options, options.in_plane(np.radians(angles))) for bsdf in bsdfs]
    rays = [sharp_rays(bsdf, options) for bsdf in bsdfs]
    curves = series(labels, values)
    transmits = any(f[np.abs(angles) > 90].any() for f in values) or any(w[2] < 0 for own in rays for w, _ in own)
    legend = [(name, Pen(color, 1.6)) for name, color, *_ in curves]
    legend += [("sharp lobe", Pen(FAINT, 1.4, DASHED))] * any(rays)
    sheet = Sheet(titled(f"{options.quantity}, light at {options.incidence:.4g}°", labels), legend)
    room = sheet.bottom - sheet.top
    radius = room / 2 - 15 if transmits else 122.0
    centre = np.array([SIDE / 2, sheet.top + room / 2 + (0 if transmits else radius / 2 - 8)])

    def place(degrees: Array | float, share: Array | float) -> Array:
        return np.asarray(
            centre + radius * np.expand_dims(share, -1) * direction(np.radians(degrees))[..., ::2] * (1, -1)
        )

    scale = Scale(max(float((values[index] @ weights).max()) for _, _, index, weights in curves), options.log, 4)
    reach = 180 if transmits else 90
    sheet.stroke(Pen(GRID), *(place(np.linspace(-reach, reach, 121), share) for share in scale(scale.ticks[1:])))
    for angle in range(-reach + 30 * transmits, reach + 1, 30):
        sheet.stroke(Pen(GRID), [centre, place(angle, 1.0)])
        x, y = place(angle, 1 + (14 if angle % 180 else 8) / radius)
        sheet.note(f"{min(abs(angle), 180 - abs(angle))}°", x + 1, y + 3.5)
    sheet.stroke(Pen(FAINT), place(np.array([-90, 90]), 1.0))
    _arrow(sheet, place(-options.incidence, 1.0), centre)
    for _, color, index, weights in curves:
        sheet.stroke(Pen(color, 1.6), place(angles, scale(values[index] @ weights)))
    for index, own in enumerate(rays):
        for w, share in own:
            angle = np.degrees(np.arctan2(w @ options.in_plane(np.pi / 2), w[2]))
            color = PALETTE[index] if len(curves) == len(bsdfs) else INK
            sheet.stroke(Pen(color, 1.4, DASHED), [centre, place(angle, 1.0)])
            x, y = place(angle, 0.9 - 0.15 * sum(map(bool, rays[:index])))
            sheet.note(f"{share @ LUMINANCE:.1%}", x + 6, y + (10 if w[2] > 0 else -2), LEFT, color)
    if any(f.any() for f in values):
        shown = scale.ticks[:0:-2] if options.log or transmits else scale.ticks[1:]
        for tick, share in zip(shown, scale(shown), strict=True):
            sheet.note(f"{tick:g}", centre[0] - radius * share + 6 * transmits, centre[1] + 14)
    if not transmits:
        sheet.note("Rings: value. Spokes: angle from the normal", SIDE / 2, centre[1] + 32)
    columns = [column for label, f in zip(labels, values, strict=True) for column in by_channel(label, f)]
    return Plot(sheet, [("angle from the normal (degrees)", angles), *columns])


def _dome(bsdf: BSDF, options: Options, side: int) -> Array:
    """(RINGS + 1, SPOKES, 3) directions over one hemisphere, which crowd around its highlight."""
    scan = options.in_plane(np.radians(np.arange(-352, 353) / 4)) * (1, 1, side)
    values = leaving(bsdf, options, scan) @ LUMINANCE * np.abs(scan[:, 2])
    pole = scan[values.argmax()]
    horizon = direction(np.radians(89), np.radians(options.azimuth) + np.arange(SPOKES) * 2 * np.pi / SPOKES)
    horizon *= (1, -1 if side < 0 else 1, side)  # so that both domes face outward
    arcs, steps = np.arccos(np.clip(horizon @ pole, -1, 1))[:, None], np.linspace(0, 1, RINGS + 1)[:, None, None] ** 2
    return np.asarray((np.sin((1 - steps) * arcs) * pole + np.sin(steps * arcs) * horizon) / np.sin(arcs))


def _quads(domes: int) -> Array:
    numbers = np.arange(domes * (RINGS + 1) * SPOKES).reshape(domes, RINGS + 1, SPOKES)
    beside = np.roll(numbers, -1, 2)
    return np.stack([numbers[:, :-1], numbers[:, 1:], beside[:, 1:], beside[:, :-1]], -1).reshape(-1, 4)


def lobe(bsdfs: list[BSDF], options: Options) -> Plot:
    labels = [bsdf.label for bsdf in bsdfs]
    grids = [np.array([_dome(bsdf, options, side) for side in (1, -1)]) for bsdf in bsdfs]
    values = [leaving(bsdf, options, grid) for bsdf, grid in zip(bsdfs, grids, strict=True)]
    rays = [sharp_rays(bsdf, options) for bsdf in bsdfs]
    domes = 2 if any(f[1].any() for f in values) or any(w[2] < 0 for own in rays for w, _ in own) else 1
    largest = max(float((f @ LUMINANCE).max()) for f in values)
    scale = Scale(largest, options.log)
    legend = [(label, Pen(color, 1.6)) for label, color in zip(labels, PALETTE, strict=False)]
    sheet = Sheet(titled(f"{options.quantity}, light at {options.incidence:.4g}°", labels), legend)
    room = sheet.bottom - sheet.top - 14
    radius = min(room / (2.1 if domes == 2 else 1.55), 128)
    centre = np.array([SIDE / 2, sheet.top + (room / 2 if domes == 2 else radius + 12)])
    turn = np.radians(options.azimuth - 68)
    screen = radius * np.array([direction(np.pi / 2, turn + np.pi / 2), -direction(np.radians(-24), turn)]).T

    def place(points: Array) -> Array:
        return np.asarray(centre + points @ screen)

    ground = direction(np.pi / 2, np.linspace(0, 2 * np.pi, 97))
    sheet.stroke(Pen(GRID), place(ground), place(ground / 2), *([centre, end] for end in place(ground[::12])))
    for name, axis in zip("tbn", np.eye(3), strict=True):
        sheet.stroke(Pen(FAINT), [centre, place(axis)])
        x, y = place(axis * 1.08)
        sheet.note(name, x, y + 3, CENTRE)
    _arrow(sheet, place(options.light), centre)
    meshes, columns = [], []
    for label, color, grid, f, own in zip(labels, PALETTE, grids, values, rays, strict=False):
        points = (grid * scale(f @ LUMINANCE)[..., None])[:domes]
        for dome in place(points):
            rings = np.concatenate([dome, dome[:, :1]], 1)[3::3]
            sheet.stroke(Pen(color, 0.55), *rings, *dome.swapaxes(0, 1)[::4])
        sheet.stroke(Pen(color, 1.4, DASHED), *([centre, place(w)] for w, _ in own))
        meshes.append((label, points.reshape(-1, 3), _quads(domes)))
        columns += [(f"{label} {name}", grid[:domes, ..., axis]) for axis, name in enumerate("xyz")]
        columns += by_channel(label, f[:domes])
    span = f"{scale.ticks[0]:g} at the centre to {scale.ticks[-1]:g} at the rim"
    sheet.note(span + ", logarithmic" * options.log, 8, sheet.bottom - 3, LEFT)
    return Plot(sheet, columns, tuple(meshes))
