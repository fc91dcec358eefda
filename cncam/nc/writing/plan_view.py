"""Toolpaths seen from +Z: where the tool's centre cuts, each stretch once."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cncam.core.errors import CheckError
from cncam.geometry.contour import SAME_POINT, Contour
from cncam.nc.toolpath import Arc, Compensation, Declare, Move, Rapid, Toolpath

_POLAR_STEP = math.radians(2)  # the longest piece of a spiral that one arc stands for
Segment = tuple[complex, complex, float]


def plan_view(toolpaths: Sequence[Toolpath]) -> Contour:
    cuts: dict[tuple[float, ...], Segment] = {}
    for start, end, sweep in (cut for toolpath in toolpaths for cut in _cuts(toolpath)):
        if abs(end - start) > 1e-9:
            cuts.setdefault(
                tuple(round(n, 6) for n in (start.real, start.imag, end.real, end.imag, sweep)),
                (start, end, sweep),
            )
    rows = np.array(list(cuts.values()), dtype=complex).reshape(-1, 3)
    path = Contour(rows[:, 0], rows[:, 1], rows[:, 2].real)
    return path[~_covered(path)]


def _cuts(toolpath: Toolpath) -> Iterator[Segment]:
    here: dict[str, float] = {}
    place = f"operation {toolpath.name!r}"
    for step in toolpath.steps:
        if isinstance(step, Compensation) and step.side != "off":
            cure = 'Use compensation = "computer"'
            raise CheckError("a drawing has no control to offset its path", cure, place, "compensation")
        if isinstance(step, Declare):
            here = here | dict(step.at)
        if not isinstance(step, Move):
            continue
        start, here = here, here | dict(step.to)
        if "A" in here or "B" in here:
            raise CheckError(
                "a path round a cylinder cannot be drawn flat", "Choose a machine", place, "machine"
            )
        if isinstance(step, Rapid) or "X" not in start or not ({"Y", "C"} & start.keys()):
            continue
        turn = here.get("C", 0) - start.get("C", 0)
        if not turn:
            yield _point(start, here, 0), _point(start, here, 1), step.sweep if isinstance(step, Arc) else 0
        pieces = math.ceil(abs(turn) / _POLAR_STEP)
        for piece in range(pieces):
            first, middle, last = (_point(start, here, (piece + half / 2) / pieces) for half in range(3))
            yield first, last, 2 * cmath.phase((last - middle) * (middle - first).conjugate())


def _point(start: dict[str, float], end: dict[str, float], share: float) -> complex:
    x, y, c = (start.get(name, 0) * (1 - share) + end.get(name, 0) * share for name in "XYC")
    return complex(x, y) * cmath.rect(1, c)


def _covered(path: Contour) -> np.ndarray:
    """Which segments lie within another, as the pieces of a ramp lie within a whole lap."""
    # Each segment becomes a stretch along its line, or round its circle.
    carriers: dict[tuple[float, ...], list[tuple[float, float, int]]] = defaultdict(list)
    for index, (start, end, centre) in enumerate(zip(path.start, path.end, path.centre, strict=True)):
        length = float(path.lengths[index])
        if cmath.isnan(centre):
            along = (end - start) / length
            along *= 1 if (round(along.real, 9), along.imag) > (0, 0) else -1
            key: tuple[float, ...] = (along.real, along.imag, (start / along).imag, 0)
            begins = [min((start / along).real, (end / along).real)]
        else:
            radius = abs(start - centre)
            key = (centre.real, centre.imag, radius, 1)
            begin = cmath.phase((start if path.sweep[index] > 0 else end) - centre) * radius
            begins = [begin, begin + math.tau * radius]  # twice round, so that the seam hides nothing
        carriers[tuple(round(float(n) + 1e-7, 4) for n in key)] += [(b, b + length, index) for b in begins]
    covered = np.zeros(len(path), dtype=bool)
    for stretches in carriers.values():
        reach, holder = -math.inf, -1
        for _, end, index in sorted(
            stretches, key=lambda s: (round(s[0] + 1e-7, 5), -round(s[1] + 1e-7, 5), s[2])
        ):
            if end > reach + SAME_POINT:
                reach, holder = end, index
            elif not covered[holder]:
                covered[index] = True
    return covered
