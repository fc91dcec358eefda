"""A sketch as PNG."""

import io
import warnings

import numpy as np
from matplotlib import patheffects, rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from cncam.geometry.contour import Contour
from cncam.preview.sketch import Sketch, Stroke, breaks, thinned
from cncam.preview.styles import PAPER, STYLES

_ZOOM = 1.25  # dots to a pixel of the sketch
_POINTS = 72  # to an inch: with this, a point is a pixel of the sketch
_BATCH = 5000  # segments to a stroke: the rasteriser gives up on much longer ones
_ALIGN = {"start": "left", "middle": "center", "end": "right"}


def png_bytes(sketch: Sketch) -> bytes:
    # The user's matplotlib settings must not change the picture, nor a letter that the font lacks stop it.
    defaults = {
        key: value for key, value in rcParamsDefault.items() if key.startswith(("font.", "text.", "path."))
    }
    with rc_context(defaults), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((sketch.width / _POINTS, sketch.height / _POINTS), _POINTS * _ZOOM, facecolor=PAPER)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sketch.width), ylim=(sketch.height, 0))
        axes.set_axis_off()
        for stroke in sketch.strokes:
            _stroke(axes, stroke)
        for words in sketch.words:
            axes.text(
                words.at.real,
                words.at.imag,
                words.text.encode(errors="replace").decode(),
                size=words.size,
                color=words.colour,
                ha=_ALIGN[words.anchor],
                weight="bold" if words.bold else "normal",
                path_effects=[patheffects.withStroke(linewidth=3, foreground=PAPER)] if words.bold else [],
                parse_math=False,
            )
        file = io.BytesIO()
        FigureCanvasAgg(figure).print_png(file, metadata={"Software": None})  # type: ignore[no-untyped-call]
    return file.getvalue()


def _stroke(axes: Axes, stroke: Stroke) -> None:
    if not len(stroke.shape):
        return
    style, lines = STYLES[stroke.style], thinned(stroke.shape, 0.05)
    if stroke.filled:
        # Holes run against their outline, so the winding rule fills what the even-odd rule would.
        patches = [PathPatch(_path(lines), facecolor=style.fill, linewidth=0)]
    elif style.width:
        dashes = (0, tuple(dash / style.width for dash in style.dash)) if style.dash else "solid"
        patches = [
            PathPatch(
                _path(lines[first : first + _BATCH]),
                fill=False,
                edgecolor=style.colour,
                linewidth=style.width,
                linestyle=dashes,
                joinstyle="round",
            )
            for first in range(0, len(lines), _BATCH)
        ]
    else:
        return
    for patch in patches:
        axes.add_artist(patch)
        if clip := stroke.clip:
            patch.set_clip_path(Rectangle(clip[:2], clip.width, clip.height, transform=axes.transData))


def _path(lines: Contour) -> Path:
    kept = np.column_stack([breaks(lines), np.ones(len(lines), bool)]).ravel()
    points = np.column_stack([lines.start, lines.end]).ravel()[kept]
    codes = np.tile([Path.MOVETO, Path.LINETO], len(lines))[kept]
    return Path(np.column_stack([points.real, points.imag]), codes)
