"""Peaks and stretches of a function of one variable."""

from collections.abc import Callable

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints


def maximise(
    function: Callable[[Floats], Floats], grid: Floats, values: Floats | None = None
) -> tuple[float, float]:
    """The greatest value and its place. The grid must show every peak; the best one is then closed in on."""
    if values is None:
        values = function(grid)
    for _ in range(2):
        best = int(np.argmax(values))
        before, after = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        grid = np.append(
            np.linspace(before, grid[best], 32, endpoint=False), np.linspace(grid[best], after, 33)
        )
        values = function(grid)
    best = int(np.argmax(values))
    return float(values[best]), float(grid[best])


def true_runs(flags: Bools) -> tuple[Ints, Ints]:
    """The first and last index of each run of true flags."""
    edges = np.diff(flags.astype(np.int8), prepend=0, append=0)
    return np.flatnonzero(edges == 1), np.flatnonzero(edges == -1) - 1


def stretches_where(flags: Bools, stations: Floats) -> tuple[tuple[float, float], ...]:
    first, last = true_runs(flags)
    return tuple(zip(stations[first].tolist(), stations[last].tolist(), strict=True))
