"""A row of points in the plane as a smooth cubic spline that passes within a band of every one.

The spline is a least-squares fit with a price on its squared third derivative, so it keeps to the middle of
the points. The price is as high as their scatter allows. Where the fit then leaves the band, or bends the
wrong way on a convex outline, a quadratic programme holds it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cncam.core.arrays import Bools, Floats, Points
from cncam.laws.quadratic import Programme, optimum
from cncam.laws.spline import Basis

_KNOTS = 360  # to begin with
_MOST_KNOTS = 12_000
_PINNED = 1e6  # the weight of an open row's ends
_ACROSS, _ALONG = 0.98, 0.15  # of the band: a box inside its circle, with room for the solver's tolerance
_LEAST_CURVATURE = 1e-7  # 1/mm, of a convex fit
_LEAST_SPEED = 1e-9  # mm of the fit to a mm along the row; less only at a cusp
_END_ROOM = 1e-3  # of the band, at an open row's ends
_SETTINGS = {"max_iter": 80, "eps_abs": 1e-8, "eps_rel": 1e-10}  # the unknowns are in bands
_TO_BEZIER = np.array([[3, 3, 3, 3], [0, 1, 2, 3], [0, 0, 1, 3], [0, 0, 0, 3]]) / 3


class TooRoughError(Exception):
    """No spline keeps to the band near this point."""

    def __init__(self, index: int) -> None:
        self.index = index


def fit_outline(
    points: Points, along: Floats, band: float, scatter: float, closed: bool, bends: int = 0
) -> Points:
    """The Bezier controls of each span.

    `along` is each point's distance along the row. A closed row repeats its first point; an open one is
    fitted through its ends. `scatter` is a root mean square distance that is never too much. `bends` is
    1 or -1 if the row turns only left or only right, and the fit then does so too if the band allows.
    """
    origin = points.mean()
    fit = _Fit(points - origin, along, _first_knots(along), closed)
    # Rounded points pass the band's edge here and there, which more knots would only chase. So try few first.
    for allowed in (1.3 * band, 0.9 * band):
        fit = _close_enough(fit, allowed)
        reach = max(fit.widest_reach(scatter), fit.likeliest_reach())
        attempts = [(fit, reach, bends)]
        if bends:  # a bend that stops at once needs close knots
            wrong = fit.knots[fit.curvatures(fit.solve(reach), fit.knots) * bends < 0]
            finer = replace(fit, knots=_refined(_refined(fit.knots, wrong, band), wrong, band))
            attempts.append((finer, 0, bends))
        if allowed < band:
            if bends:
                attempts.append((fit, reach, 0))
            attempts.append((fit, 0, 0))
        for trial, reach, keep_bends in attempts:
            trial = trial.at_feet(trial.solve(reach))
            if (controls := _held(trial, reach, band, keep_bends)) is not None:
                return np.asarray(trial.beziers(controls) + origin)
    raise TooRoughError(int(np.argmax(np.abs(fit.misses(fit.solve(0))))))


def _close_enough(fit: "_Fit", allowed: float) -> "_Fit":
    """With knots added until the closest fit that they allow is this near to every point."""
    for _ in range(14):
        misses = np.abs(fit.misses(fit.solve(0)).imag) > allowed
        finer = _refined(fit.knots, fit.along[misses], allowed)
        if not len(fit.knots) < len(finer) <= _MOST_KNOTS:
            break
        fit = replace(fit, knots=finer)
    return fit


def _first_knots(along: Floats) -> Floats:
    """At points about evenly spread, and between points that are far apart."""
    step = along[-1] / min(_KNOTS, 4 * len(along))
    knots = [0.0]
    for place in np.unique(along[np.searchsorted(along, np.arange(0, along[-1], step / 4))]).tolist():
        if min(place - knots[-1], along[-1] - place) > 0.7 * step:
            knots.append(place)
    knots.append(float(along[-1]))
    places = np.append(0, np.cumsum(np.maximum(np.rint(np.diff(knots) / step), 1)))
    return np.asarray(np.interp(np.arange(places[-1] + 1), places, knots))


def _refined(knots: Floats, places: Floats, band: float) -> Floats:
    """The spans at these places are halved, and so are neighbours that would be left much longer."""
    widths = np.diff(knots)
    split = np.zeros(len(widths), bool)
    for side in ("left", "right"):
        split[np.searchsorted(knots[1:-1], places, side)] = True
    for shift in (1, -1):
        split |= np.roll(split, shift) & (widths > 0.9 * np.roll(widths, shift))
    return np.sort(np.append(knots, (knots[:-1] + widths / 2)[split & (widths > band / 2)]))


@dataclass(frozen=True)
class _Fit:
    points: Points
    along: Floats
    knots: Floats
    closed: bool

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.knots, self.closed)

    @property
    def size(self) -> int:
        return len(self.knots) + (-1 if self.closed else 2)

    def matrix(self, places: Floats, order: int) -> Any:
        """From the controls to a derivative at each place."""
        from scipy.sparse import csr_array

        span, weights = self.basis.weights(places, order)
        columns = (span[:, None] + np.arange(4)) % self.size
        rows = 4 * np.arange(len(places) + 1)
        return csr_array((weights.ravel(), columns.ravel(), rows), shape=(len(places), self.size))

    @cached_property
    def at_points(self) -> tuple[Any, Any]:
        return self.matrix(self.along, 0), self.matrix(self.along, 1)

    @cached_property
    def _data(self) -> tuple[Any, Points]:
        weights = np.ones(len(self.points))
        weights[[0, -1]] = 0.5 if self.closed else _PINNED
        weighted = self.at_points[0].T.multiply(weights[None, :])
        return weighted @ self.at_points[0], weighted @ self.points

    @cached_property
    def _jerks(self) -> tuple[Any, Floats]:
        widths = self.basis.widths
        return self.matrix(self.knots[:-1] + widths / 2, 3), widths

    def cost(self, reach: float) -> Any:
        """`reach` is the length over which the fit averages its points."""
        jerks, widths = self._jerks
        # Close knots mark a small feature: it is averaged over less, which also keeps the solver's digits.
        local = np.clip(reach, 0.1 * widths, 30 * widths)
        prices = widths * local**6 * len(self.points) / self.knots[-1]
        return (self._data[0] + jerks.T.multiply(prices[None, :]) @ jerks).tocsc()

    def solve(self, reach: float) -> Points:
        from scipy.sparse.linalg import splu

        right = self._data[1]
        solved = splu(self.cost(reach)).solve(np.column_stack([right.real, right.imag]))
        return np.asarray(solved[:, 0] + 1j * solved[:, 1])

    def misses(self, controls: Points) -> Points:
        """From the fit to each point: along the fit in the real part, and across it in the imaginary."""
        at, heading = (matrix @ controls for matrix in self.at_points)
        return np.asarray((self.points - at) * np.exp(-1j * np.angle(heading)))

    def curvatures(self, controls: Points, places: Floats) -> Floats:
        first, second = (self.matrix(places, order) @ controls for order in (1, 2))
        return np.asarray((second * np.conj(first)).imag / np.maximum(np.abs(first), _LEAST_SPEED) ** 3)

    def widest_reach(self, scatter: float) -> float:
        low, high = 0.1 * float(self.basis.widths.min()), self.knots[-1] / 30
        for _ in range(8 if scatter else 0):
            reach = float(np.sqrt(low * high))
            fits = np.sqrt(np.mean(self.misses(self.solve(reach)).imag ** 2)) <= scatter
            low, high = (reach, high) if fits else (low, reach)
        return low

    def likeliest_reach(self) -> float:
        """The one that best tells noise from shape, by generalised cross-validation."""
        count, length = len(self.points), self.knots[-1]
        least = max(length / count, length / _KNOTS / 2)
        if least >= length / 30:
            return 0.0
        reaches = np.geomspace(least, length / 30, 9)
        squares = [np.mean(self.misses(self.solve(reach)).imag ** 2) for reach in reaches]
        # A fit has about one degree of freedom in three reaches. Counting them double guards against ripples.
        best = int(np.argmin(squares / (1 - 2 * length / (3 * reaches * count)) ** 2))
        return float(reaches[best]) if best else 0.0

    def at_feet(self, controls: Points) -> "_Fit":
        """With each point tied to the place on the fit that is nearest to it."""
        along = np.clip(self.along + self.misses(controls).real, 0, self.knots[-1])
        along[[0, -1]] = self.along[[0, -1]]
        return _Fit(self.points, along, self.knots, self.closed)

    def beziers(self, controls: Points) -> Points:
        windows = controls[(np.arange(len(self.knots) - 1)[:, None] + np.arange(4)) % self.size]
        terms = np.einsum("ipc,ic->ip", self.basis.powers, windows - windows[:, 1:2])
        return np.asarray((terms * self.basis.widths[:, None] ** np.arange(4)) @ _TO_BEZIER + windows[:, 1:2])


def _held(fit: _Fit, reach: float, band: float, bends: int) -> Points | None:
    """The fit, held to the band at the points that leave it, until none does."""
    free = controls = fit.solve(reach)
    places = np.interp(np.arange(3 * len(fit.knots) - 2) / 3, np.arange(len(fit.knots)), fit.knots)
    held, bent = np.zeros(len(fit.points), bool), places[:0]
    for rounds_left in range(10, -1, -1):
        misses = np.abs(fit.misses(controls))
        wrong_way = bends != 0 and (fit.curvatures(controls, places) * bends).min() < 0
        if misses.max() <= band and not (wrong_way and rounds_left > 6):
            return controls
        if not rounds_left:
            break
        held |= _worst_of_each(misses / band)
        held[[0, -1]] |= not fit.closed
        bent = places if wrong_way else bent
        solved = _programme(fit, reach, band, free, controls, held, bent, bends)
        if solved is None:
            break
        controls = solved
    return None


def _worst_of_each(shares: Floats) -> Bools:
    """The points near or past the band's edge; of very many, the worst in each bunch."""
    size = 1 + len(shares) // 3000
    bunches = np.pad(shares, (0, -len(shares) % size)).reshape(-1, size)
    worst = np.zeros(len(shares), bool)
    worst[np.argmax(bunches, axis=1) + np.arange(0, len(shares), size)] = True
    return np.asarray(worst & (shares > (0.7 if size > 1 else -1)))


def _programme(
    fit: _Fit, reach: float, band: float, free: Points, latest: Points, held: Bools, bent: Floats, bends: int
) -> Points | None:
    """The unknowns are the controls' moves from the free fit, in bands: all the x, then all the y."""
    from scipy.sparse import block_diag, hstack, vstack

    def towards(matrix: Any, directions: Points) -> Any:
        return hstack([matrix.multiply(part[:, None]) for part in (directions.real, directions.imag)])

    at, heading = (matrix[held] for matrix in fit.at_points)
    tangent = np.exp(1j * np.angle(heading @ latest))
    wanted = (fit.points[held] - at @ free) * np.conj(tangent) / band
    room = np.ones(len(wanted))
    if not fit.closed:
        room[[0, -1]] = _END_ROOM
    rows = [towards(at, tangent), towards(at, 1j * tangent)]
    low = [wanted.real - _ALONG * room, wanted.imag - _ACROSS * room]
    high = [wanted.real + _ALONG * room, wanted.imag + _ACROSS * room]
    if len(bent):
        second = fit.matrix(bent, 2)
        inward = 1j * bends * np.exp(1j * np.angle(fit.matrix(bent, 1) @ latest))
        scale = 1 / abs(second).max(axis=1).toarray().ravel()
        rows.append(towards(second, inward * scale))
        low.append((_LEAST_CURVATURE - (second @ free * np.conj(inward)).real) * scale / band)
        high.append(np.full(len(bent), np.inf))
    cost = fit.cost(reach)
    cost = cost / np.median(cost.diagonal())
    limits = vstack(rows).tocsc(), np.concatenate(low), np.concatenate(high)
    moves = optimum(Programme(block_diag([cost, cost], "csc"), np.zeros(2 * fit.size), *limits), _SETTINGS)
    if moves is None:
        return None
    return np.asarray(free + band * (moves[: fit.size] + 1j * moves[fit.size :]))
