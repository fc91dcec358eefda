"""Where a kerf first closes round a piece of metal."""

import numpy as np

from cncam.core.arrays import TURN
from cncam.core.tolerances import NEGLIGIBLE_LENGTH
from cncam.geometry.contour import Contour, subdivide

_MAX_PROBES = 1_000_000  # along the kerf


def first_loop(path: Contour, heart: complex, radius: float) -> int | None:
    """The segment in which a kerf of this radius first closes round the point.

    Each unbroken chain counts its turns about the point. Where the kerf meets itself, the counts of the
    two chains are tied together; a meeting that contradicts the ties so far has closed a loop round it.
    """
    spacing = max(radius / 3, path.lengths.sum() / _MAX_PROBES)
    segment, _, share = subdivide(np.maximum(np.ceil(path.lengths / spacing), 1).astype(np.intp))
    points = path.point(segment, share) - heart
    chain = np.cumsum(np.append(False, np.abs(path.start[1:] - path.end[:-1]) > NEGLIGIBLE_LENGTH))[segment]
    angle = np.unwrap(np.angle(points))
    meetings = []
    for shift in (0, 1 / 3, 2 / 3):  # probes that are close share a cell in at least one of these grids
        cells = points / (3 * spacing) + shift * (1 + 1j)
        code = np.floor(cells.real).astype(np.int64) * 2**31 + np.floor(cells.imag).astype(np.int64)
        _, firsts, cell = np.unique(code, return_index=True, return_inverse=True)
        first = firsts[cell]
        turns = np.round((angle - angle[first]) / TURN).astype(np.intp)
        met = np.flatnonzero((turns != 0) | (chain != chain[first]))
        meetings.append(np.column_stack([met, chain[met], chain[first[met]], turns[met]]))
    rows = np.concatenate(meetings)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    rows = rows[np.sort(np.unique(rows[:, 1:], axis=0, return_index=True)[1])]
    group, lift = np.arange(chain[-1] + 1), np.zeros(chain[-1] + 1, np.intp)
    for probe, one, other, apart in rows.tolist():
        excess = apart + lift[one] - lift[other]
        if group[one] != group[other]:
            joining = group == group[one]
            lift[joining] -= excess
            group[joining] = group[other]
        elif excess:
            return int(segment[probe])
    return None
