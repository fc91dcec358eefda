"""A picture as plain strokes and words, for the SVG and PNG writers. Places are pixels, with y down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.tolerances import COUNT_SLACK
from cncam.geometry.contour import Contour
from cncam.preview.styles import INK

LETTER_WIDTH = 0.6  # of the font's size: enough for any common sans-serif
_UNBROKEN = 1e-4  # pixels: a line goes on across a smaller gap


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def outline(self) -> Contour:
        corners = [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
        return Contour.through(complex(*corner) for corner in [*corners, corners[0]])


@dataclass(frozen=True)
class Stroke:
    style: str
    shape: Contour
    filled: bool = False  # by the even-odd rule, and not outlined
    clip: Box | None = None


@dataclass(frozen=True)
class Words:
    text: str
    at: complex  # on the baseline
    size: float = 12
    colour: str = INK
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False


@dataclass
class Sketch:
    width: int
    height: int
    title: str = ""
    strokes: list[Stroke] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)  # over all the strokes

    def line(self, style: str, *points: complex, clip: Box | None = None) -> None:
        self.strokes.append(Stroke(style, Contour.through(points), clip=clip))


def breaks(shape: Contour) -> Sequence[bool]:
    """Which segments do not start where the last one ended."""
    return [True, *(np.abs(shape.start[1:] - shape.end[:-1]) > _UNBROKEN).tolist()]


def ticks(low: float, high: float, count: float, degrees: bool = False) -> Floats:
    """At most about `count` round numbers."""
    least = (high - low) / max(count, 1)
    power = 10.0 ** math.floor(math.log10(least))
    steps = [factor * power for factor in (1, 2, 5, 10)]
    step = next(
        (s for s in ([15, 30, 45, 90] if degrees and 10 < least <= 90 else steps) if s >= least), least
    )
    first, last = math.ceil(low / step - COUNT_SLACK), math.floor(high / step + COUNT_SLACK)
    return np.arange(first, last + 1, dtype=float) * float(step)


def clipped_text(text: str, room: float, size: float) -> str:
    most = int(room / (0.9 * LETTER_WIDTH * size))
    return text if len(text) <= most else text[: most - 1] + "…"


def thinned(shape: Contour, grain: float = 0.15) -> Contour:
    """Lines within about `grain` pixels of the shape, with short ones merged."""
    lines = shape.flattened(grain)
    new = np.array(breaks(lines))
    turns = np.abs(np.angle(lines.middle_tangent * np.conj(np.roll(lines.middle_tangent, 1))))
    # A stretch of length L that turns by T strays L * T / 4 at most from its chord.
    step = np.floor(np.cumsum(np.roll(lines.lengths, 1) / (60 * grain) + turns / 0.1))
    first = np.flatnonzero(new | (np.diff(step, prepend=-1) > 0))
    last = np.append(first[1:], len(lines)) - 1
    return Contour(lines.start[first], lines.end[last], np.zeros(len(first)))


def each_once(shape: Contour, grain: float) -> Contour:
    """Less the segments that repeat an earlier one to within `grain`, as passes at several depths do."""
    keys = np.round(
        np.array([z / grain for p in (shape.start, shape.middle, shape.end) for z in (p.real, p.imag)])
    )
    order = np.lexsort(keys)
    first = np.append(True, np.diff(keys[:, order]).any(axis=0))
    return shape[np.sort(order[first])]
