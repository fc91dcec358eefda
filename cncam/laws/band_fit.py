"""A table's rows made into the smoothest law that passes within a band of every one.

The dwells are found first. What lies between two of them is one cubic spline with the least squared jerk
that keeps to the band and to the shape that the rows prove.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from cncam.core.arrays import TURN, Floats, Ints
from cncam.core.errors import InputError
from cncam.core.tolerances import ROUNDING_SHARE
from cncam.laws.band_qp import Limits, joined, limits, nearest, signed, smoothest
from cncam.laws.dwells import Dwell, find_dwells
from cncam.laws.key_points import dwells_at_key_points
from cncam.laws.law import SAME_PLACE, Law, Stretch
from cncam.laws.row_shape import Bend, Rows, bends, corners, directions, velocity_strips
from cncam.laws.segments import dwell
from cncam.laws.spline import Basis

_KNOTS_A_SPAN = 360
_LEAST_KNOTS = 24  # of a stretch
_BAND_USED = 1 - 1e-5  # the rest is for the solver's own tolerance
_NEGLIGIBLE = 1e-5  # of the band
_MOST_REFINEMENTS = 5
_LAST_DIGITS = 1e-14  # of the greatest lift: the error in working out a spline
_NARROWEST_BAND = 1e-11  # of the greatest lift: a thousand times those last digits
_SAME_KNOT = 1e-11  # of a stretch
_NO_ACCELERATION = 1e-6  # of the peak: the sign of anything less is the solver's noise


def fit_band(
    angles: Floats,
    lifts: Floats,
    band: float,
    span: float = TURN,
    periodic: bool = True,
    *,
    scatter: float = 0.0,
) -> Law:
    """The angles rise strictly, and a periodic table has no closing row. An open law covers just the rows.

    Given the `scatter` of measured rows (a standard deviation), the law also keeps to their middle.
    """
    angles, lifts = np.asarray(angles, dtype=float), np.asarray(lifts, dtype=float)
    _refuse_unfit(angles, lifts, band, span, periodic)
    if not periodic:
        span = float(angles[-1] - angles[0])
    table = angles, lifts, band, span, periodic
    keyed = dwells_at_key_points(*table)
    stretches = [
        dwell(*part)
        if isinstance(part, Dwell)
        else _fit_rows(replace(part, scatter=scatter, key_points=bool(keyed)), span, on_base=lifts.min() == 0)
        for part in _parts(*table, keyed or find_dwells(*table))
    ]
    law = Law(tuple(stretches), periodic)
    allowed = band * (1 + ROUNDING_SHARE) + _LAST_DIGITS * np.abs(lifts).max()
    if not np.abs(law(angles).lift - lifts).max() <= allowed:
        raise _no_fit()
    return law


def _refuse_unfit(angles: Floats, lifts: Floats, band: float, span: float, periodic: bool) -> None:
    if len(angles) < 2:
        raise InputError("a law needs at least two rows", "Add rows to the table")
    if not (np.isfinite(angles).all() and np.isfinite(lifts).all()):
        raise InputError("a row is not a finite number", "Correct or remove it")
    if np.diff(angles).min() <= 0 or (periodic and angles[-1] - angles[0] >= span):
        raise InputError("the rows' angles must rise, within one turn", "Give each angle once, in order")
    if not _NARROWEST_BAND * np.abs(lifts).max() < band < np.inf:
        raise InputError("the band is too narrow for lifts of this size", "Widen `band`")


def _no_fit() -> InputError:
    return InputError(
        "no smooth law was found that passes within the band of every row",
        'Look for a jump or a wrong row, widen `band`, or use band = "auto" for measured data',
    )


def _parts(
    angles: Floats, lifts: Floats, band: float, span: float, periodic: bool, dwells: list[Dwell]
) -> list[Dwell | Rows]:
    """The dwells and the rows between them, end to end."""
    if periodic and not dwells:
        lowest = int(np.argmin(lifts))
        turn = np.concatenate([angles[lowest:], angles[: lowest + 1] + span])
        return [Rows(turn, np.concatenate([lifts[lowest:], lifts[: lowest + 1]]), band, closed=True)]
    ends: list[Dwell | None] = [None, *dwells, None]
    if periodic:
        angles, lifts = np.concatenate([angles, angles + span, angles + 2 * span]), np.tile(lifts, 3)
        ends = [*dwells, Dwell(dwells[0].start + span, dwells[0].end + span, dwells[0].lift)]
    parts: list[Dwell | Rows] = []
    margin = SAME_PLACE * span
    for before, after in pairwise(ends):
        start, end = before.end if before else angles[0], after.start if after else angles[-1]
        if end - start > margin:
            inside = (angles > start + margin) & (angles < end - margin)
            first, last = before.lift if before else lifts[0], after.lift if after else lifts[-1]
            between = np.concatenate([[start], angles[inside], [end]])
            held = before is not None, after is not None
            parts.append(Rows(between, np.concatenate([[first], lifts[inside], [last]]), band, held))
        if after and after.end > after.start:
            whole = periodic and not parts
            parts.append(dwells[0] if whole else after)
    return parts


def _fit_rows(rows: Rows, span: float, on_base: bool) -> Stretch:
    """The fit with the most of the rows' shape that can be kept."""
    spacing = min(span / _KNOTS_A_SPAN, (rows.angles[-1] - rows.angles[0]) / _LEAST_KNOTS)
    knots = _knots(rows, spacing)
    proven = bends(rows)
    # Rows that scatter far beyond their band prove no shape worth keeping.
    rough = len(proven) / (3 if rows.closed else 1) > 12 + min(len(rows.angles), _KNOTS_A_SPAN) / 4
    ways = np.zeros(len(rows.angles) - 1) if rough else directions(rows)
    found = _solve(rows, knots, spacing, ways, on_base and not rough)
    if found is None:
        # A spline with a knot at every row and two between can pass through them all.
        knots = _divided(rows.angles, np.maximum(np.rint(np.diff(rows.angles) / spacing).astype(int), 3))
        found = _solve(rows, knots, spacing, np.zeros_like(ways), False)
    if found is None:
        raise _no_fit()
    basis, controls = found
    if rough:
        return basis.stretch(controls)
    # Most tables give the right bends unasked, and the first fit shows where they change.
    shape = _bend_pattern(proven, basis, controls)
    if _bend_limits(rows, basis, shape).excess(controls).max(initial=0) > _NEGLIGIBLE * rows.band:
        shaped = _solve(rows, basis.knots, spacing, ways, on_base, shape)
        # Noise proves no corner, so a measured law takes the shape only if it stays as gentle.
        if shaped and not (rows.scatter and _peak_acceleration(*shaped) > 1.5 * _peak_acceleration(*found)):
            basis, controls = shaped
    return basis.stretch(controls)


def _peak_acceleration(basis: Basis, controls: Floats) -> float:
    return float(np.abs(basis.stretch(controls).evaluate(basis.knots).acceleration).max())


def _solve(
    rows: Rows,
    knots: Floats,
    spacing: float,
    ways: Floats,
    on_base: bool,
    shape: tuple[Floats, Floats] | None = None,
) -> tuple[Basis, Floats] | None:
    """The fit, with knots added wherever the limits cannot be met without."""
    reach = _BAND_USED * rows.band
    most_knots = 2 * len(knots) + 400
    for refinements_left in range(_MOST_REFINEMENTS, -1, -1):
        basis = Basis(knots, rows.closed)
        in_band = Limits(*basis.weights(rows.angles, 0), rows.lifts - reach, rows.lifts + reach)
        in_shape = _direction_limits(rows, basis, ways, on_base)
        if shape is not None:
            in_shape = joined([in_shape, _bend_limits(rows, basis, shape)])
        every = joined([in_band, in_shape])
        controls = smoothest(basis, rows, spacing, every)
        if controls is not None and in_band.excess(controls).max() <= rows.band - reach:
            return basis, controls
        closest = nearest(basis, rows, spacing, in_band, in_shape)
        if closest is None:
            return None
        clashes = np.unique(every.interval[every.excess(closest) > _NEGLIGIBLE * rows.band])
        if not len(clashes) or not refinements_left or len(knots) > most_knots:
            break
        knots = _refined(rows, knots, clashes)
    # The shape gives way just where it must.
    assert closest is not None
    off_band = in_band.excess(closest).max() > rows.band - reach
    room = 2 * np.maximum(in_shape.excess(closest), 0) + _NEGLIGIBLE * rows.band
    eased = in_shape._replace(low=in_shape.low - room, high=in_shape.high + room)
    controls = smoothest(
        basis,
        rows,
        spacing,
        joined([in_band, eased]),
        may_clash=off_band,
    )
    if controls is not None and in_band.excess(controls).max() <= rows.band - reach:
        return basis, controls
    return None


def _knots(rows: Rows, spacing: float) -> Floats:
    """Knots about `spacing` apart, on rows where there are some, and closer where the rows are rough."""
    angles = rows.angles
    steps = np.diff(angles)
    chosen = np.diff(np.floor((angles - angles[0]) / spacing + 0.01), prepend=-1) > 0
    chosen[1:] |= steps > 0.45 * spacing
    picked = np.flatnonzero(chosen)
    chosen[picked[1:][np.diff(angles[picked]) < 0.3 * spacing]] = False
    chosen &= angles < angles[-1] - 0.3 * spacing
    chosen |= np.abs(rows.sags) > 2.001 * rows.band
    chosen[[0, -1]] = True
    knots = angles[chosen]
    return _divided(knots, np.clip(np.rint(np.diff(knots) / spacing + 0.01).astype(int), 1, None))


def _refined(rows: Rows, knots: Floats, clashes: Ints) -> Floats:
    """More knots at the clashing intervals: closing in by halves on a corner there, or else evenly."""
    extra = []
    for row, width in zip(*corners(rows), strict=True):
        knot = int(np.argmin(np.abs(knots - rows.angles[row])))
        low, high = np.searchsorted(knots, rows.angles[[max(row - 2, 0), min(row + 2, len(rows.angles) - 1)]])
        if ((clashes >= low - 3) & (clashes < high + 3)).any() or (
            rows.closed and knot in (0, len(knots) - 1)
        ):
            for gap in knots[max(knot - 1, 0) : knot + 2] - knots[knot]:
                halvings = min(int(np.log2(max(2 * abs(gap) / width, 1))), 16)
                extra.append(knots[knot] + gap / 2.0 ** np.arange(1, halvings + 1))
    finer = np.sort(np.concatenate([knots, *extra]))
    finer = finer[np.diff(finer, prepend=-np.inf) > _SAME_KNOT * (knots[-1] - knots[0])]
    if len(finer) > len(knots):
        return np.asarray(finer)
    pieces = np.ones(len(knots) - 1, dtype=int)
    np.put(pieces, clashes[:, None] + np.arange(-2, 3), 3, "wrap" if rows.closed else "clip")
    return _divided(knots, pieces)


def _divided(knots: Floats, pieces: Ints) -> Floats:
    places = np.concatenate([[0], np.cumsum(pieces)])
    return np.asarray(np.interp(np.arange(places[-1] + 1), places, knots))


def _direction_limits(rows: Rows, basis: Basis, ways: Floats, on_base: bool) -> Limits:
    """A quadratic velocity keeps its sign if its three Bezier points do."""
    knots = basis.knots
    middles = knots[:-1] + basis.widths / 2
    way = ways[np.searchsorted(rows.angles[1:-1], middles)]
    apex = basis.powers[:, 1] + basis.powers[:, 2] * basis.widths[:, None]
    # At a knot the velocity lies between the apexes on either side, so only the ends of a run need it.
    before, after = np.append(0, way), np.append(way, 0)
    ends = np.flatnonzero(before != after)
    parts = [
        signed(np.arange(len(way)), apex, way),
        signed(*basis.weights(knots[ends], 1), (before + after)[ends]),
    ]
    if on_base:
        # Elsewhere the law runs one way from these places, or from a dwell.
        turning = np.concatenate([knots[(before * after <= 0)], middles[way == 0]])
        parts.append(signed(*basis.weights(turning, 0), np.ones(len(turning))))
    return joined(parts)


def _bend_pattern(proven: list[Bend], basis: Basis, controls: Floats) -> tuple[Floats, Floats]:
    """The angles at which the acceleration may change sign, and its sign before, between and after them."""
    knots = basis.knots
    acceleration = basis.stretch(controls).evaluate(knots).acceleration
    clear = np.abs(acceleration) > _NO_ACCELERATION * np.abs(acceleration).max()
    knots, acceleration = knots[clear], acceleration[clear]
    flips = np.flatnonzero(acceleration[:-1] * acceleration[1:] < 0)
    crossings = (knots[flips] + knots[flips + 1]) / 2
    if basis.closed:
        span = basis.knots[-1] - basis.knots[0]
        crossings = np.concatenate([crossings - span, crossings, crossings + span])
    changes = []
    for before, after in pairwise(proven):
        low, high = np.searchsorted(crossings, [before.lasts, after.begun])
        # Several crossings are ringing, along a ramp: its middle serves best.
        changes.append(crossings[low] if high == low + 1 else (before.last + after.first) / 2)
    return np.maximum.accumulate(np.array(changes)), np.array([bend.sign for bend in proven] or [0], float)


def _bend_limits(rows: Rows, basis: Basis, shape: tuple[Floats, Floats]) -> Limits:
    changes, signs = shape
    knots = basis.knots
    # The knot nearest to a change stays free, so that the change can find its own place.
    sides = np.searchsorted(changes, np.concatenate([knots[:1], knots[:-1] + basis.widths / 2, knots[-1:]]))
    wanted = np.where(sides[:-1] == sides[1:], signs[sides[1:]], 0.0)
    steady, slowest, fastest = velocity_strips(rows)
    return joined(
        [
            signed(*basis.weights(knots, 2), wanted),
            limits(*basis.weights(rows.angles[steady], 1), slowest, fastest),
        ]
    )
