"""The longest stretch of an outline that cannot be told from a straight line."""

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.geometry.contour import Contour, cross, unit

_PROBE_SHARES = np.array([0, 0.03, 0.2, 0.35, 0.5, 0.65, 0.8, 0.97, 1])
_MOST_STARTS = 150
_EQUAL_RATIO = 1.0003  # lengths in this ratio are as good as equal


def longest_flat(contour: Contour, tolerance: float) -> float:
    """The length of the longest stretch that stays within the tolerance of its chord.

    No outline has none: a circle of radius R gives sqrt(8 R tolerance).
    """
    lengths, total = contour.lengths, float(contour.lengths.sum())
    begins = np.cumsum(lengths) - lengths
    # A flat starts where a segment does. Of very many, try some of those that bend least, and the longest.
    chosen = _thinned(np.argsort(np.abs(contour.curvature))[: 32 * _MOST_STARTS])
    starts = np.concatenate([begins[chosen], begins[np.argsort(lengths)[-20:]], np.arange(64) * total / 64])
    usual = float(np.sqrt(8 * tolerance * total / max(np.abs(contour.sweep).sum(), 1)))
    low = min(tolerance, total)
    length, start = _longest_from(contour, starts, low, total, usual / low, tolerance)
    # Then close in on the starts just before the best one.
    for window in (length, 2 * length / _MOST_STARTS):
        earlier = np.flatnonzero((start - begins) % total <= window)
        starts = np.append(begins[_thinned(earlier)], start)
        length, start = _longest_from(
            contour, starts, length, min(length + window, total), _EQUAL_RATIO, tolerance
        )
        if len(earlier) < _MOST_STARTS:
            break
    return length


def _thinned(indices: Ints) -> Ints:
    return indices[:: 1 + len(indices) // _MOST_STARTS]


def _longest_from(
    contour: Contour, starts: Floats, low: float, high: float, stride: float, tolerance: float
) -> tuple[float, float]:
    """In growing strides and then by bisection, dropping the starts that fall behind. Gives the start too."""
    total = float(contour.lengths.sum())
    while high > low * _EQUAL_RATIO:
        length, stride = min(low * stride, (low * high) ** 0.5), min(max(stride, _EQUAL_RATIO) ** 4, 2)
        places = starts[:, None] + length * _PROBE_SHARES
        points = contour.point(*contour.locate(places.ravel() % total)).reshape(places.shape)
        chord = points[:, -1:] - points[:, :1]
        flat = np.abs(cross(unit(chord), points - points[:, :1])).max(axis=1) <= tolerance
        flat &= length - np.abs(chord[:, 0]) <= tolerance  # a notch between two probes shows as lost length
        flat &= contour.closed | (places[:, -1] <= total)
        low, high, starts = (length, high, starts[flat]) if flat.any() else (low, length, starts)
    return low, float(starts[0])
