"""The band for measured rows, from the scatter of the rows themselves."""

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.tolerances import ROUNDING_SHARE, SAME_LENGTH
from cncam.laws.band_fit import fit_band
from cncam.laws.law import Law
from cncam.laws.row_shape import Rows, bends

_ORDER = 6  # of the differences, which cancel any smooth law and leave the noise
_FEWEST_ROWS = 16
_NARROWEST = 2.5e-5  # of the lift's range
_WIDEST_STRIDE = 1 / 300  # of the span: the widest step at which rows are compared
_BURST = 1 / 30  # of the span: six bends within this are chatter
_HIGHEST_RIPPLE = 0.02  # of the lift's range
_PATCH = 48  # rows over which the noise is taken to be alike
_MEDIAN_OF_NORMAL = 0.6745


def auto_band(angles: Floats, lifts: Floats, span: float = TURN, periodic: bool = True) -> float:
    """A band that holds the noise of every row. One stray row, or a corner, does not widen it."""
    narrowest = max(
        _NARROWEST * float(np.ptp(lifts)), ROUNDING_SHARE * float(np.abs(lifts).max()), SAME_LENGTH
    )
    count = len(angles)
    if count < _FEWEST_ROWS:
        return narrowest  # too few rows to tell noise from shape
    if not periodic:
        span = float(angles[-1] - angles[0])
    # A gauge's errors may be alike from row to row, and then they show only between rows farther apart.
    strides = [1]
    while 2 * strides[-1] * np.median(np.diff(angles)) <= _WIDEST_STRIDE * span and strides[-1] < count / 64:
        strides.append(2 * strides[-1])
    deviation = max(
        _deviation(_residuals(angles, lifts, stride, span, periodic), stride) for stride in strides
    )
    # The greatest of n normal errors is seldom more than this many deviations.
    band = max(deviation * float(np.sqrt(2 * np.log(count)) + 0.7), narrowest)
    return _over_ripples(angles, lifts, band, span)


def fit_measured(
    angles: Floats, lifts: Floats, span: float = TURN, periodic: bool = True
) -> tuple[Law, float]:
    """The law through noisy rows, and the band that it keeps to."""
    band = auto_band(angles, lifts, span, periodic)
    # The band must hold the worst patch of noise, but the usual noise decides how much to smooth.
    scatter = band / 4
    if len(angles) >= _FEWEST_ROWS and len(residuals := _residuals(angles, lifts, 1, span, periodic)):
        scatter = float(np.clip(np.median(residuals) / _MEDIAN_OF_NORMAL, band / 40, scatter))
    return fit_band(angles, lifts, band, span, periodic, scatter=scatter), band


def _over_ripples(angles: Floats, lifts: Floats, band: float, span: float) -> float:
    """The band, widened until it holds any burst of chatter. Waves too high to be chatter are the law's."""
    wider = band
    while wider == band or wider <= _HIGHEST_RIPPLE * np.ptp(lifts):
        places = np.array([bend.first for bend in bends(Rows(angles, lifts, wider))])
        if not (places[5:] - places[:-5] < _BURST * span).any():
            return wider if wider == band else 1.5 * wider  # the law needs room to run straight through
        wider *= 1.25
    return band


def _residuals(angles: Floats, lifts: Floats, stride: int, span: float, periodic: bool) -> Floats:
    """The sizes of divided differences, scaled so that each scatters as one row does."""
    reach = _ORDER * stride
    if periodic:
        angles, lifts = np.append(angles, angles[:reach] + span), np.append(lifts, lifts[:reach])
    rows = np.arange(len(angles) - reach) + stride * np.arange(_ORDER + 1)[:, None]
    x = (angles[rows] - angles[rows[0]]) / (angles[rows[-1]] - angles[rows[0]])
    weights = np.array([1 / np.prod(np.delete(x[row] - x, row, axis=0), axis=0) for row in range(_ORDER + 1)])
    rises = lifts[rows] - lifts[rows[0]]
    sizes = np.abs((weights * rises).sum(axis=0)) / np.linalg.norm(weights, axis=0)
    return np.asarray(sizes[rises.any(axis=0)])  # a base circle typed as zeros says nothing of the noise


def _deviation(residuals: Floats, stride: int) -> float:
    """The standard deviation of the noise, or of its worst patch where that is plainly rougher."""
    if len(residuals) < _ORDER + 4:
        return 0.0
    typical, patch = float(np.median(residuals)), _PATCH * stride
    if len(residuals) >= 3 * patch:
        patches = np.lib.stride_tricks.sliding_window_view(residuals, patch)[:: patch // 4]
        roughest = float(np.median(patches, axis=1).max())
        if roughest > 3 * typical:
            typical = roughest
    return typical / _MEDIAN_OF_NORMAL
