"""A sketch as SVG."""

import re
from html import escape

import numpy as np

from cncam.geometry.contour import Contour
from cncam.preview.sketch import Box, Sketch, Stroke, Words, breaks, each_once, thinned
from cncam.preview.styles import PAPER, STYLES

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_FLAT = 2e-3  # pixels: an arc that bulges less is written as a line, since viewers misplace huge radii
_BOLD = f' font-weight="bold" stroke="{PAPER}" stroke-width="3" paint-order="stroke"'


def svg_text(sketch: Sketch, coarse: bool = False) -> str:
    """Arcs stay arcs, unless it is `coarse`: that is a fraction of the size, and true only to a pixel."""
    size = f'viewBox="0 0 {sketch.width} {sketch.height}" width="{sketch.width}" height="{sketch.height}"'
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" fill="none" stroke-linejoin="round" '
        'font-family="system-ui, DejaVu Sans, Arial, sans-serif">',
        f"<title>{_text(sketch.title)}</title>",
        f'<rect width="{sketch.width}" height="{sketch.height}" fill="{PAPER}"/>',
        *(_clipped(_path(stroke, coarse), stroke.clip) for stroke in sketch.strokes if len(stroke.shape)),
        *map(_words, sketch.words),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _text(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text))


def _clipped(element: str, clip: Box | None) -> str:
    if clip is None:
        return element
    left, top, width, height = (f"{side:g}" for side in clip)
    place = f'x="{left}" y="{top}" width="{width}" height="{height}"'
    return f'<svg {place} viewBox="{left} {top} {width} {height}">{element}</svg>'


def _path(stroke: Stroke, coarse: bool) -> str:
    style, shape = STYLES[stroke.style], stroke.shape
    if coarse and len(shape) > 16:
        shape = thinned(shape) if stroke.filled else each_once(thinned(shape), 1)
    outline = _outline(shape, 1 if coarse else 4)
    if stroke.filled:
        colour = style.fill or PAPER
        opacity = int(colour[7:] or "ff", 16) / 255
        paint = f'fill="{colour[:7]}" fill-opacity="{opacity:.2f}" fill-rule="evenodd"'
    else:
        paint = f'stroke="{style.colour}" stroke-width="{style.width}"'
        if style.dash:
            paint += f' stroke-dasharray="{" ".join(map(str, style.dash))}"'
    return f'<path class="{stroke.style}" {paint} d="{outline}"/>'


def _outline(shape: Contour, decimals: int) -> str:
    if np.abs(shape.sweep).max() > 2:  # the ends of a half circle hardly fix its centre
        shape = shape.split(2)
    bent = shape.lengths * np.abs(shape.sweep) / 8 > _FLAT
    radii = np.where(bent, shape.lengths / np.where(bent, shape.sweep, 1), 0)
    commands = []
    for new, start, end, radius in zip(
        breaks(shape), shape.start.tolist(), shape.end.tolist(), radii.tolist(), strict=True
    ):
        if new:
            commands.append(f"M{start.real:.{decimals}f} {start.imag:.{decimals}f}")
        way = f"A{abs(radius):.4f} {abs(radius):.4f} 0 0 {int(radius > 0)} " if radius else "L"
        commands.append(f"{way}{end.real:.{decimals}f} {end.imag:.{decimals}f}")
    return "".join(commands)


def _words(words: Words) -> str:
    weight = _BOLD if words.bold else ""
    return (
        f'<text x="{words.at.real:.1f}" y="{words.at.imag:.1f}" font-size="{words.size}" '
        f'fill="{words.colour}" text-anchor="{words.anchor}"{weight}>{_text(words.text)}</text>'
    )
