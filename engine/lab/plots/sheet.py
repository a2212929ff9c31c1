"""What all plots share: the options, the page with its title and legend, and axes."""

from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np

from ...core.aliases import Array
from ...film import LUMINANCE
from ..directions import direction
from ..drawing import font
from ..drawing.marks import CENTRE, FAINT, GRID, RIGHT, Drawing, Pen, Text

SIDE = 300.0
SMALL = 10.0
DECADES = 4
# Okabe and Ito's colours, which stay distinct under every common kind of colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#999999")
CHANNELS = {"red": "#d55e00", "green": "#009e73", "blue": "#0072b2"}
DASHED, DOTTED = (4.0, 3.5), (0.6, 3.2)


@dataclass(frozen=True)
class Options:
    incidence: float = 45.0  # the light's angle from the normal, in degrees
    azimuth: float = 0.0  # of the plane of incidence, from the tangent
    log: bool = False
    cosine: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.incidence < 90 or not np.isfinite(self.azimuth):
            raise ValueError("the angle of incidence is from 0 to below 90 degrees, and the azimuth is finite")

    @property
    def light(self) -> Array:
        return self.in_plane(-np.radians(self.incidence))

    def in_plane(self, angles: Array | float) -> Array:
        """Directions in the plane of incidence, by their angle from the normal. The light's is negative."""
        return direction(angles, np.radians(self.azimuth))

    @property
    def quantity(self) -> str:
        return "f cos θ (1/sr)" if self.cosine else "f (1/sr)"


class Sheet(Drawing):
    """A square page. The plot gets what lies between `top` and `bottom`."""

    def __init__(self, title: str, legend: list[tuple[str, Pen]] | None = None) -> None:
        super().__init__(SIDE, SIDE)
        self.add(Text(font.shortened(title, 12, SIDE - 12), SIDE / 2, 17, CENTRE, 12))
        legend = legend or []
        widest = max((font.width(label, SMALL) for label, _ in legend), default=0) + 32
        across = max(min(int((SIDE - 12) // widest), len(legend)), 1 + (len(legend) > 4))
        room = min(widest, (SIDE - 12) / across)
        self.top, self.bottom = 28.0, SIDE - 6 - 14 * ceil(len(legend) / across)
        for index, (label, pen) in enumerate(legend):
            x, y = (SIDE - across * room) / 2 + index % across * room + 4, self.bottom + 12 + 14 * (index // across)
            self.stroke(pen, [(x, y - 3.5), (x + 18, y - 3.5)])
            self.add(Text(font.shortened(label, SMALL, room - 27), x + 22, y, size=SMALL))

    def note(self, words: str, x: float, y: float, anchor: float = CENTRE, color: str = FAINT) -> None:
        self.add(Text(words, x, y, anchor, SMALL, color))


class Scale:
    """Maps values to 0..1: from zero, or over a few decades."""

    def __init__(self, largest: float, log: bool, steps: int = 5) -> None:
        largest, self.log = largest if largest > 1e-20 else 1.0, log
        if log:
            top = ceil(log10(largest) - 0.01)
            self.ticks = 10.0 ** np.arange(top - min(DECADES + max(top - 1, 0), 7), top + 1)
        else:
            unit = 10.0 ** floor(log10(largest / steps))
            step = next(unit * size for size in (1, 2, 2.5, 5, 10) if unit * size * steps >= largest * 0.99)
            self.ticks = step * np.arange(ceil(largest * 0.99 / step) + 1)

    def __call__(self, values: Array) -> Array:
        low, high = self.ticks[0], self.ticks[-1]
        return np.asarray(np.log(np.maximum(values, low) / low) / np.log(high / low) if self.log else values / high)


def draw_curves(sheet: Sheet, angles: Array, curves: list[tuple[Array, Pen]], log: bool, y_label: str) -> None:
    """Shares of light against the angle of incidence."""
    scale = Scale(max(float(values.max()) for values, _ in curves), log)
    left, right, top, bottom = 50.0, SIDE - 14, sheet.top + 4, sheet.bottom - 30
    for angle in range(0, 91, 15):
        x = left + angle / 90 * (right - left)
        sheet.stroke(Pen(GRID), [(x, top), (x, bottom)])
        sheet.note(f"{angle}°", x + 1, bottom + 13)
    for tick, y in zip(scale.ticks, bottom + scale(scale.ticks) * (top - bottom), strict=True):
        sheet.stroke(Pen(FAINT if np.isclose(tick, 1) else GRID), [(left, y), (right, y)])
        sheet.note(f"{tick:g}", left - 3, y + 3.5, RIGHT)
    sheet.stroke(Pen(FAINT), [(left, top), (left, bottom), (right, bottom)])
    sheet.add(Text("Angle of incidence", (left + right) / 2, bottom + 27, CENTRE))
    sheet.add(Text(y_label, 12, (top + bottom) / 2, CENTRE, upward=True))
    for values, pen in curves:
        sheet.stroke(pen, np.stack([left + angles / 90 * (right - left), bottom + scale(values) * (top - bottom)], -1))


def series(labels: list[str], values: list[Array]) -> list[tuple[str, str, int, Array]]:
    """Name, colour, subject and channel weights of each curve: a lone coloured subject has three."""
    if len(values) == 1 and np.ptp(values[0], axis=-1).max() > 0.01 * values[0].max():
        return [(name, color, 0, weights) for (name, color), weights in zip(CHANNELS.items(), np.eye(3), strict=True)]
    return [(label, PALETTE[index], index, LUMINANCE) for index, label in enumerate(labels)]


def titled(title: str, labels: list[str]) -> str:
    if len(labels) == 1:
        return f"{font.shortened(labels[0], 12, SIDE - 22 - font.width(title, 12))}: {title}"
    return title if title.startswith("f ") else title[0].upper() + title[1:]


def by_channel(label: str, values: Array) -> list[tuple[str, Array]]:
    return [(f"{label} {name}", values[..., index]) for index, name in enumerate(CHANNELS)]
