"""Writes a drawing as SVG, with its text as text."""

from base64 import b64encode
from html import escape

from .marks import CENTRE, LEFT, PAPER, RIGHT, Drawing, Lines, Picture, Text
from .raster import png

ANCHORS = {LEFT: "start", CENTRE: "middle", RIGHT: "end"}


def _element(mark: Lines | Text | Picture) -> str:
    if isinstance(mark, Picture):
        box = f'x="{mark.x:g}" y="{mark.y:g}" width="{mark.width:g}" height="{mark.height:g}"'
        data = b64encode(png(mark.pixels)).decode()
        return f'<image {box} preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>'
    if isinstance(mark, Text):
        place = f"translate({mark.x:.2f} {mark.y:.2f})" + " rotate(-90)" * mark.upward
        style = f'font-size="{mark.size:g}" text-anchor="{ANCHORS[mark.anchor]}" fill="{mark.color}"'
        return f'<text transform="{place}" {style}>{escape("".join(filter(str.isprintable, mark.words)))}</text>'
    outline = "".join("M" + " ".join(f"{x:.2f},{y:.2f}" for x, y in path) for path in mark.paths)
    dashes = ' stroke-dasharray="{:g} {:g}"'.format(*mark.pen.dashes) if mark.pen.dashes else ""
    return f'<path d="{outline}" fill="none" stroke="{mark.pen.color}" stroke-width="{mark.pen.width:g}"{dashes}/>'


def svg(drawing: Drawing) -> str:
    width, height = f"{drawing.width:g}", f"{drawing.height:g}"
    lines = [
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" '
        'font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="{PAPER}"/>',
        *map(_element, drawing.marks),
        "</svg>\n",
    ]
    return "\n".join(lines)
