"""Where along its moves a program is measured."""

from collections.abc import Callable

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.geometry.contour import subdivide

SPACING = 0.5  # mm between probes, along moves and walls


def probes_along(counts: Ints) -> tuple[Ints, Floats]:
    """The ends of counts[i] equal parts of move i: each probe's move, and its share of the way along."""
    move, begin, _ = subdivide(counts + 1)
    return move, np.minimum(begin * (counts + 1)[move] / counts[move], 1)


def with_peaks(
    measure: Callable[[Ints, Floats], Floats], group: Ints, x: Floats, y: Floats
) -> tuple[Ints, Floats, Floats]:
    """The probes, and one more at the top of each parabola through three neighbours of a group."""
    inner = np.flatnonzero(group[:-2] == group[2:]) + 1
    before, after = x[inner] - x[inner - 1], x[inner + 1] - x[inner]
    rise, fall = (y[inner] - y[inner - 1]) / before, (y[inner + 1] - y[inner]) / after
    bend = (rise - fall) / ((before + after) / 2)
    top = x[inner] - before / 2 + rise / np.where(bend > 0, bend, np.inf)
    wanted = (bend > 0) & (x[inner - 1] < top) & (top < x[inner + 1]) & (y[inner] > min(y.max(), 0) - SPACING)
    more = group[inner[wanted]]
    return np.append(group, more), np.append(x, top[wanted]), np.append(y, measure(more, top[wanted]))
