"""The quadratic programme of the band fit: the least squared jerk inside linear limits."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints
from cncam.laws.quadratic import Programme, optimum
from cncam.laws.row_shape import Rows
from cncam.laws.spline import Basis

_SETTINGS = {  # the unknowns are in bands and in usual jerks
    "max_iter": 60,
    "eps_abs": 1e-7,
    "eps_rel": 1e-10,
    "eps_duality_gap_abs": 1e-6,
    "eps_duality_gap_rel": 1e-6,
}
_MOST_DOUBT = 1e-3  # of the rows' height: the farthest that a quick answer may lie from the optimum
_KEPT = 1e-6  # of the band: a limit that is passed by less is kept
_NO_WEIGHT = 1e-9  # of a limit's greatest weight: a control with less has no say in it
_JERK_BESIDE_SLACK = 1e-3  # where limits clash, jerk only settles what the slacks leave open
_MOST_WORKING_SETS = 8
_JERK_RUN = 6  # knot spacings over which a change of jerk costs as much as the jerk


class Limits(NamedTuple):
    """Bounds on sums of four neighbouring controls: on a lift, a velocity or an acceleration."""

    interval: Ints
    weights: Floats
    low: Floats
    high: Floats

    def values(self, controls: Floats) -> Floats:
        return np.asarray(
            np.einsum("ij,ij->i", self.weights, controls[self.interval[:, None] + np.arange(4)])
        )

    def excess(self, controls: Floats) -> Floats:
        """How far each bound is passed, as a lift."""
        values = self.values(controls)
        return np.asarray(np.maximum(self.low - values, values - self.high))

    def only(self, chosen: Bools | Ints) -> "Limits":
        return Limits(self.interval[chosen], self.weights[chosen], self.low[chosen], self.high[chosen])


def limits(interval: Ints, weights: Floats, low: Floats, high: Floats) -> Limits:
    """Limits on a derivative, scaled to measure a lift."""
    size = np.abs(weights).max(axis=1)
    return Limits(interval, weights / size[:, None], low / size, high / size)


def signed(interval: Ints, weights: Floats, signs: Floats) -> Limits:
    """A derivative has each sign, or is free where the sign is 0."""
    low, high = np.where(signs > 0, 0, -np.inf), np.where(signs < 0, 0, np.inf)
    return limits(interval, weights, low, high).only(signs != 0)


def joined(parts: Sequence[Limits]) -> Limits:
    return Limits(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class _Unknowns:
    """The controls' distances from a first guess, in bands; then each interval's jerk; then any slacks."""

    def __init__(self, basis: Basis, rows: Rows, slacks: int) -> None:
        self.band = rows.band
        self.guess, self.column = _guess(basis, rows)
        self.jerks = self.column.max() + 1 + np.arange(len(basis.widths))
        self.slacks = self.jerks[-1] + 1 + np.arange(slacks)
        self.size = int(self.jerks[-1]) + 1 + slacks

    def columns(self, bounds: Limits) -> Ints:
        return np.asarray(self.column[bounds.interval[:, None] + np.arange(4)])

    def matrix(self, columns: Ints, values: Floats) -> Any:
        """A sparse matrix with a row for each row of these, less the controls that a dwell fixes."""
        from scipy.sparse import csc_matrix

        used = columns >= 0
        order = np.argsort(columns[used], kind="stable")
        starts = columns[used][order].searchsorted(np.arange(self.size + 1))
        parts = values[used][order], used.nonzero()[0][order].astype(np.int32), starts.astype(np.int32)
        matrix = csc_matrix(parts, (len(columns), self.size))
        matrix.sum_duplicates()  # a short closed spline meets its own controls again
        return matrix

    def offsets(self, bounds: Limits) -> tuple[Floats, Floats]:
        values = bounds.values(self.guess)
        return (bounds.low - values) / self.band, (bounds.high - values) / self.band

    def controls(self, solution: Floats) -> Floats:
        return self.guess + self.band * np.where(self.column >= 0, solution[self.column], 0)


def smoothest(
    basis: Basis, rows: Rows, spacing: float, bounds: Limits, may_clash: bool = True
) -> Floats | None:
    """The controls of the smoothest spline inside the limits, or None. Never one that is merely inside."""
    return _on_working_set(
        basis, rows, bounds, lambda used: _smoothest(basis, rows, spacing, bounds.only(used), may_clash)
    )


def nearest(basis: Basis, rows: Rows, spacing: float, firm: Limits, soft: Limits) -> Floats | None:
    """The controls that pass the limits least, and the soft ones first. That shows where limits clash."""
    count = len(firm.low)

    def solve(used: Bools) -> Floats | None:
        return _nearest(basis, rows, spacing, firm.only(used[:count]), soft.only(used[count:]))

    return _on_working_set(basis, rows, joined([firm, soft]), solve, roughly=True)


def _on_working_set(
    basis: Basis, rows: Rows, bounds: Limits, solve: Callable[[Bools], Floats | None], roughly: bool = False
) -> Floats | None:
    """Few of a dense table's limits bind. Solve with a sample, add the worst of each bunch, and repeat.

    `roughly` stops as soon as a plain clash has shown itself.
    """
    count = len(bounds.low)
    size = count // (2 * len(basis.widths))
    if size >= 10 and not rows.scatter:
        used = np.diff(bounds.interval, prepend=-1) != 0
        used[::size] = True
        for done in range(_MOST_WORKING_SETS):
            controls = solve(used)
            if controls is None:
                return None
            excess = bounds.excess(controls)
            allowed = np.zeros(len(basis.widths))
            np.maximum.at(allowed, bounds.interval[used], excess[used])
            beyond = excess - 1.1 * allowed[bounds.interval] - _KEPT * rows.band
            if beyond.max() <= 0 or (roughly and done and allowed.max() > 0.1 * rows.band):
                return controls
            bunches = np.pad(np.where(used, -np.inf, excess), (0, -count % size), constant_values=-np.inf)
            used[np.argmax(bunches.reshape(-1, size), axis=1) + np.arange(0, count, size)] = True
    return solve(np.ones(count, dtype=bool))


def _smoothest(basis: Basis, rows: Rows, spacing: float, bounds: Limits, may_clash: bool) -> Floats | None:
    unknowns = _Unknowns(basis, rows, 0)
    jerks, importance, usual = _scaled_jerks(basis, rows, spacing)
    # Changes of jerk cost too, or the fit would save on jerk at a dwell's end, where the rows say least.
    pairs = np.column_stack([unknowns.jerks, np.roll(unknowns.jerks, -1)])
    both = np.column_stack([importance, -np.roll(importance, -1)])
    # Key points show nothing of that end, and there the least jerk alone gives the 3-4-5.
    run = 0 if rows.key_points else _JERK_RUN
    change = run * np.abs(both).min(axis=1, keepdims=True) / both
    if not basis.closed:
        change[-1] = 0
    alone = np.column_stack([np.ones(len(pairs)), np.zeros(len(pairs))])
    squared = unknowns.matrix(np.concatenate([pairs, pairs]), np.concatenate([alone, change]))
    quadratic, linear = squared.T @ squared, np.zeros(unknowns.size)
    if rows.scatter:
        at_rows = Limits(*basis.weights(rows.angles, 0), rows.lifts, rows.lifts)
        lifts = unknowns.matrix(unknowns.columns(at_rows), at_rows.weights)
        pull = _pull(rows, spacing) / usual**2
        quadratic, linear = (
            quadratic + pull * (lifts.T @ lifts),
            -pull * (lifts.T @ unknowns.offsets(at_rows)[0]),
        )
    bounds = bounds.only(_movable(unknowns, bounds))
    inequalities = unknowns.matrix(unknowns.columns(bounds), bounds.weights)
    programme = _programme(unknowns, quadratic, linear, jerks, inequalities, bounds)
    return _run(unknowns, programme, _widest_gap(rows, spacing, usual), may_clash)


def _widest_gap(rows: Rows, spacing: float, usual: float) -> float:
    """The cost that could hide a move of `_MOST_DOUBT` between the two rows that are farthest apart.

    One sharp corner can cost so much that a small share of the whole leaves the rest of the law unsettled.
    Over n knots, jerks whose squares add up to 1 move a law by about n ** 2.5 / 72, if its ends keep still.
    """
    knots = max(np.diff(rows.angles).max() / spacing, 1)
    move = _MOST_DOUBT * max(np.ptp(rows.lifts) / rows.band, 1)
    return float((72 * move / knots**2.5 / usual) ** 2 / 2)


def _nearest(basis: Basis, rows: Rows, spacing: float, firm: Limits, soft: Limits) -> Floats | None:
    count = len(basis.widths)
    unknowns = _Unknowns(basis, rows, 2 * count)
    jerks, _, usual = _scaled_jerks(basis, rows, spacing)
    bounds = joined([firm, soft])
    slack = unknowns.slacks[np.concatenate([firm.interval, count + soft.interval])]
    movable = _movable(unknowns, bounds)
    below, above = movable & np.isfinite(bounds.low), movable & np.isfinite(bounds.high)
    lower, upper = bounds._replace(high=bounds.high + np.inf), bounds._replace(low=bounds.low - np.inf)
    bounds = joined([lower.only(below), upper.only(above)])
    inequalities = unknowns.matrix(
        np.column_stack([unknowns.columns(bounds), np.concatenate([slack[below], slack[above]])]),
        np.column_stack([bounds.weights, np.where(np.isfinite(bounds.low), 1.0, -1.0)]),
    )
    squared = unknowns.matrix(unknowns.jerks[:, None], np.full((count, 1), _JERK_BESIDE_SLACK * usual))
    linear = np.zeros(unknowns.size)
    linear[unknowns.slacks] = np.repeat([1e3, 1e2], count)
    programme = _programme(unknowns, squared.T @ squared, linear, jerks, inequalities, bounds)
    return _run(unknowns, programme, widest_gap=np.inf, may_clash=False)


def _scaled_jerks(basis: Basis, rows: Rows, spacing: float) -> tuple[Limits, Floats, float]:
    """Each interval's jerk times its importance, over a usual value in bands; and those two scales."""
    count, share = len(basis.widths), basis.widths / spacing
    # Jerk counts for less between the close knots of a corner, or it would swamp all the rest.
    # Between key points, close knots mark no corner: only two rows that happen to be close.
    importance = np.sqrt(share if rows.key_points else share * np.minimum(share, 1) ** 3)
    usual = min(1.0, 30 * max(np.ptp(rows.lifts) / rows.band, 1) * float(share.sum()) ** -3)
    weights = 6 * basis.powers[:, 3] * (spacing**3 / usual * importance)[:, None]
    return Limits(np.arange(count), weights, np.zeros(count), np.zeros(count)), importance, usual


def _pull(rows: Rows, spacing: float) -> float:
    """The price of a row's squared error. It makes the law an average of noisy rows over a few degrees.

    The best reach of that average grows very slowly with the noise, and shrinks with the number of rows.
    """
    knots, count = (rows.angles[-1] - rows.angles[0]) / spacing, len(rows.angles)
    height = max(np.ptp(rows.lifts), rows.band)
    # A flank spends about half its angle between a tenth and nine tenths of its height.
    middles = (rows.lifts[1:] + rows.lifts[:-1]) / 2 - rows.lifts.min()
    zone = np.digitize(middles, [0.1 * height, 0.9 * height])
    flanks = max(np.count_nonzero(np.diff(zone[zone != 1])), 1)
    flank = max(2 * np.diff(rows.angles)[zone == 1].sum() / flanks / spacing, knots / 20)
    reach = 0.2 * flank * (rows.scatter / height) ** (1 / 6) * (count * flank / knots) ** (-1 / 12)
    return float(knots / count / reach**6)


def _movable(unknowns: _Unknowns, bounds: Limits) -> Bools:
    return np.asarray((np.abs(bounds.weights) * (unknowns.columns(bounds) >= 0)).max(axis=1) > _NO_WEIGHT)


def _programme(
    unknowns: _Unknowns, quadratic: Any, linear: Floats, jerks: Limits, inequalities: Any, bounds: Limits
) -> Programme:
    # Jerks are unknowns of their own: a cost in the controls alone would lose half the digits.
    equalities = unknowns.matrix(
        np.column_stack([unknowns.columns(jerks), unknowns.jerks]),
        np.column_stack([jerks.weights, np.full(len(unknowns.jerks), -1.0)]),
    )
    floor = np.full(unknowns.size, -np.inf)
    floor[unknowns.slacks] = 0
    low, high = unknowns.offsets(bounds)
    targets = unknowns.offsets(jerks)[0]
    return Programme(quadratic.tocsc(), linear, inequalities, low, high, equalities, targets, floor)


def _run(unknowns: _Unknowns, programme: Programme, widest_gap: float, may_clash: bool) -> Floats | None:
    """The controls at the optimum, if one is reached."""
    import piqp

    settings = {**_SETTINGS, "kkt_solver": piqp.KKTSolver.sparse_ldlt_ineq_cond}
    solution = optimum(programme, settings, widest_gap, may_clash)
    return None if solution is None else unknowns.controls(solution)


def _guess(basis: Basis, rows: Rows) -> tuple[Floats, Ints]:
    """Controls near the rows, and each one's column among the unknowns (-1 where a dwell fixes it)."""
    guess = np.interp(basis.stations, rows.angles, rows.lifts)
    column = np.arange(len(guess))
    if basis.closed:
        column = (column - 1) % len(basis.widths)
        return guess[column + 1], column
    if rows.held[0]:
        guess[:3], column = rows.lifts[0], np.maximum(column - 3, -1)
    if rows.held[1]:
        guess[-3:], column[-3:] = rows.lifts[-1], -1
    return guess, column
