"""A sparse quadratic programme, solved to its optimum or not at all.

PIQP is quick because it factorises without pivoting, and for that it adds fixed amounts to the diagonal.
A spline is some 1e13 times stiffer from knot to knot than across a long gap between rows, and no one choice
of units keeps both ends of that range clear of those amounts. So what PIQP leaves unfinished is solved again
by the same method with pivoting, which adds nothing and whose steps do not depend on the units.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from cncam.core.arrays import Bools, Floats

_MOST_STEPS = 200  # with pivoting; 15 to 60 are usual
_ROOM = 1e-8  # in a limit's own unit: opposed limits leave no inside to move in without it
_SETTLED_GAP = 1e-8  # between the cost and the least that it can be
_SETTLED_GAP_SHARE = 1e-15  # of the cost, on top of that
_SETTLED_RESIDUAL = 1e-9  # of the terms of an equation
_ROUNDING = 1e-14  # likewise: a residual this small is noise, and a step that chased it would stall
_TO_THE_WALL = 0.99  # the share of the way to the nearest limit that one step may go
_NEAR = 1e-2  # in a limit's own unit: within this margin it may be stiff enough to swamp the cost
_FAR = 1e3  # times the size of the unknowns: limits that cannot be met within this clash


class Programme(NamedTuple):
    """The least x'Qx / 2 + c'x, with `equalities` x = `targets` and `low` <= `inequalities` x <= `high`."""

    quadratic: Any
    linear: Floats
    inequalities: Any
    low: Floats
    high: Floats
    equalities: Any = None
    targets: Floats | None = None
    floor: Floats | None = None  # of each unknown


def optimum(
    programme: Programme, settings: Mapping[str, Any], widest_gap: float = np.inf, may_clash: bool = True
) -> Floats | None:
    """None if the limits clash, or if no optimum was reached.

    `settings` are PIQP's. Its answer stands if it is solved, and costs at most `widest_gap` over the least.
    Without `may_clash` the limits are known to leave room, whatever PIQP says.
    """
    import piqp

    solver = piqp.SparseSolver()
    for name, value in settings.items():
        setattr(solver.settings, name, value)
    quadratic, linear, inequalities, low, high, equalities, targets, floor = programme
    solver.setup(quadratic, linear, equalities, targets, inequalities, low, high, floor)
    status = solver.solve()
    if status == piqp.PIQP_SOLVED and solver.result.info.duality_gap <= widest_gap:
        return np.array(solver.result.x)
    if status != piqp.PIQP_SOLVED and may_clash and _shows_clash(programme, solver.result):
        return None
    return optimum_by_pivoting(programme)


def _shows_clash(programme: Programme, result: Any) -> bool:
    """Whether PIQP's prices add the limits up to one that its unknowns are too small to meet.

    Its status does not tell: it reports a clash when it has merely stalled, and misses some plain ones.
    """
    pulls = programme.inequalities.T @ (result.z_u - result.z_l)
    low, high = (np.where(np.isfinite(each), each, 0) for each in (programme.low, programme.high))
    shortfall = low @ result.z_l - high @ result.z_u
    if programme.targets is not None:
        pulls, shortfall = pulls + programme.equalities.T @ result.y, shortfall - programme.targets @ result.y
    return bool(shortfall > np.abs(pulls) @ (1 + np.abs(result.x)))


def optimum_by_pivoting(programme: Programme) -> Floats | None:
    """Mehrotra's interior-point method. Each limit has a margin and a price, and their products go to 0."""
    conditions = _Conditions(programme)
    values, margins = conditions.start()
    for _ in range(_MOST_STEPS):
        residuals = conditions.residuals(values, margins)
        if conditions.hold(values, margins, residuals):
            return values[conditions.unknowns]
        if conditions.clash(values) or (stepped := conditions.step(values, margins, residuals)) is None:
            break
        values, margins = stepped
    return None


class _Conditions:
    """Those of an optimum. Their values are the unknowns, each equality's price, and each limit's price."""

    def __init__(self, programme: Programme) -> None:
        from scipy.sparse import bmat, csr_matrix, identity, vstack

        quadratic, linear, inequalities, low, high, equalities, targets, floor = programme
        size = len(linear)
        if targets is None:
            equalities, targets = csr_matrix((0, size)), np.zeros(0)
        ceilings = np.concatenate([high, -low, np.full(size, np.inf) if floor is None else -floor])
        finite = np.isfinite(ceilings)
        limits = vstack([inequalities, -inequalities, -identity(size)], "csr")[finite]
        tied = vstack([equalities, limits])

        self.programme = programme
        self.unknowns, self.prices = slice(size), slice(size + len(targets), None)
        self.right = np.concatenate([-linear, targets, ceilings[finite] + _ROOM])
        self.matrix = bmat([[quadratic, tied.T], [tied, None]], "csc")
        self.sizes = abs(self.matrix)
        self.limits = self.matrix[self.prices, : self.prices.start].tocsr()
        self.core = self.matrix[: self.prices.start, : self.prices.start]

    def start(self) -> tuple[Floats, Floats]:
        """Well inside every limit, at prices as high as the cost of the worst equality."""
        ceilings, others = self.right[self.prices], self.right[: self.prices.start]
        margins = np.maximum(ceilings, 0) + 1 - ceilings.min(initial=0)
        values = np.zeros(len(self.right))
        values[self.prices] = (1 + others @ others / max(len(margins), 1)) / margins
        return values, margins

    def _terms(self, values: Floats) -> Floats:
        return np.asarray(1 + self.sizes @ np.abs(values) + np.abs(self.right))

    def residuals(self, values: Floats, margins: Floats) -> Floats:
        residuals = self.right - self.matrix @ values
        residuals[self.prices] -= margins
        return np.where(np.abs(residuals) > _ROUNDING * self._terms(values), residuals, 0)

    def hold(self, values: Floats, margins: Floats, residuals: Floats) -> bool:
        unknowns = values[self.unknowns]
        cost = unknowns @ (self.programme.quadratic @ unknowns / 2 + self.programme.linear)
        return bool(
            margins @ values[self.prices] <= _SETTLED_GAP + _SETTLED_GAP_SHARE * abs(cost)
            and (np.abs(residuals) <= _SETTLED_RESIDUAL * self._terms(values)).all()
            and residuals[self.prices].min(initial=0) >= -_ROOM
        )

    def clash(self, values: Floats) -> bool:
        """Farkas: the prices add the limits up to one that no unknowns of a likely size can meet."""
        prices = values.copy()
        prices[self.unknowns] = 0
        reach = _FAR * (1 + max(np.abs(values[self.unknowns]).max(), -self.right[self.prices].min(initial=0)))
        return bool(-self.right @ prices > reach * np.abs(self.matrix @ prices).sum())

    def _solver(self, give: Floats, near: Bools, unit: float) -> Callable[[Floats], Floats]:
        """For Newton's equations. Near limits keep their rows; the many others are added into the cost."""
        from scipy.sparse import bmat, diags
        from scipy.sparse.linalg import splu

        size, kept = self.prices.start, self.limits[near]
        stiffness = np.where(near, 0, 1 / give)
        core = self.core + self.limits.T @ (diags(stiffness) @ self.limits)
        matrix = bmat([[core, kept.T], [kept, diags(-give[near])]], "csc") if near.any() else core.tocsc()
        # With the cost in units of the highest price, a pivot's size tells its worth.
        scales = np.full(matrix.shape[0], np.sqrt(unit))
        scales[self.unknowns] = 1 / np.sqrt(unit)
        matrix.data *= scales[matrix.indices] * np.repeat(scales, np.diff(matrix.indptr))
        factors = splu(matrix, relax=1, panel_size=1)  # these suit so thin a matrix

        def solve(right: Floats) -> Floats:
            ours, theirs = right[:size], right[size:]
            reduced = np.append(ours + self.limits.T @ (stiffness * theirs), theirs[near])
            found = scales * factors.solve(scales * reduced)
            prices = stiffness * (self.limits @ found[:size] - theirs)
            prices[near] = found[size:]
            return np.append(found[:size], prices)

        return solve

    def step(self, values: Floats, margins: Floats, residuals: Floats) -> tuple[Floats, Floats] | None:
        """A trial step shows how far the products can fall, and the real one aims there."""
        prices = values[self.prices]
        try:
            solve = self._solver(margins / prices, margins < _NEAR, max(prices.max(), 1))
        except RuntimeError:  # singular
            return None

        def towards(products: Floats | float) -> tuple[Floats, Floats, float]:
            right = residuals.copy()
            right[self.prices] += margins - products / prices
            change = solve(right)
            right[self.prices] += margins / prices * change[self.prices]
            change += solve(right - self.matrix @ change)  # wins back the digits that the first lost
            widening = (products - margins * change[self.prices]) / prices - margins
            falls = np.concatenate([-widening / margins, -change[self.prices] / prices])
            return change, widening, 1 / falls.max(initial=1)

        change, widening, share = towards(0.0)
        gap = margins @ prices
        left = (margins + share * widening) @ (prices + share * change[self.prices])
        aim = (left / gap) ** 3 * gap / len(prices)
        change, widening, share = towards(aim - widening * change[self.prices])
        share *= _TO_THE_WALL
        return values + share * change, margins + share * widening
