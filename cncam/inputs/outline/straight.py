"""The correction of an outline's straight runs, and its report."""

from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats, Ints, Points
from cncam.core.findings import Listing
from cncam.core.tolerances import ROUNDING_SHARE, SAME_ANGLE
from cncam.core.units import Quantity
from cncam.geometry.corners import CLEAR_BANDS, LEAST_CORNER, links_of, turns_of
from cncam.geometry.polar import polar_angle
from cncam.geometry.straight_runs import Bow, corner_turn, find_runs, widest_bow
from cncam.inputs.outline.keys import StraightRunKeys
from cncam.inputs.outline.result import Reading

# The most of a corner's turning angle that a rounded chain may take: alone there, and with another.
_ALONE, _SHARED = 0.65, 0.5 + ROUNDING_SHARE
_FEW = 24  # points, which are then a polygon
_PARTS = 6  # points to a link of a chain, for the smooth curve to follow
_COLUMNS = (
    ("from", Quantity.ANGLE),
    ("to", Quantity.ANGLE),
    ("length", Quantity.LENGTH),
    ("start_before", Quantity.ANGLE),
    ("start_after", Quantity.ANGLE),
    ("end_before", Quantity.ANGLE),
    ("end_after", Quantity.ANGLE),
    ("step", Quantity.ANGLE),
    ("bulge", Quantity.LENGTH),
    ("result", Quantity.NUMBER),
)


@dataclass(frozen=True)
class Corrected:
    points: Points
    sources: Ints  # for each point, the old one that it is or follows
    corners: Bools
    straight: Bools  # links
    listing: Listing


@dataclass
class _Run:
    first: int
    last: int  # may pass the count
    start: complex
    end: complex
    before: tuple[float, float]  # the turning angles at its ends
    chain: Bow | None = None
    result: str = "not convex"


def corrected(
    reading: Reading, keys: StraightRunKeys, points: Points, corners: Bools, straight: Bools, band: float
) -> Corrected:
    """`points` run counter-clockwise round a closed outline."""
    count = len(points)
    if count < _FEW and reading.keys.corner_angle is None:
        corners, straight = np.abs(turns_of(points, True)) > LEAST_CORNER, np.ones(count, bool)
    runs = _runs(reading, keys, points, corners, straight, band)
    taken, steps = _bow_convex_runs(reading, keys, points, runs)

    corners, straight, kept = corners.copy(), straight.copy(), np.ones(count, bool)
    added: list[tuple[float, complex]] = []
    rows: list[list[float | str | None]] = []
    for run in runs:
        ends, chain = [run.first, run.last % count], run.chain
        after = np.array(run.before) - taken[ends]
        if chain:
            kept[np.arange(run.first + 1, run.last) % count] = straight[run.first] = False
            inner = chain.rounded(_PARTS)[1:-1]
            added += zip(np.linspace(run.first, run.first + 1, len(inner) + 2)[1:-1], inner, strict=True)
            # What is left of a corner is smoothed over if it is slight.
            corners[ends] &= after - steps[ends] / 2 > LEAST_CORNER
        polar = [polar_angle(tip) for tip in (run.start, run.end)]
        turns = [run.before[0], after[0], run.before[1], after[1]]
        sizes = (chain.step, chain.bulge) if chain else (None, None)
        rows.append([*polar, abs(run.end - run.start), *turns, *sizes, run.result])
    _report(reading, runs)

    places = np.append(np.flatnonzero(kept), [place for place, _ in added])
    order = np.argsort(places)
    sources, old = places[order].astype(np.intp), order < kept.sum()
    new_points = np.append(points[kept], [point for _, point in added])[order]
    title = "Straight runs: polar angles, and the turning angle at each end before and after"
    listing = Listing("straight_runs", title, _COLUMNS, rows)
    return Corrected(new_points, sources, corners[sources] & old, straight[sources] & old, listing)


def _bow_convex_runs(
    reading: Reading, keys: StraightRunKeys, points: Points, runs: list[_Run]
) -> tuple[Floats, Floats]:
    """Gives each its chain and result. By point: the turn that chains take from it, and their steps."""
    count = len(points)
    convex = [run for run in runs if min(run.before) > SAME_ANGLE]
    sharing = np.bincount([end % count for run in convex for end in (run.first, run.last)], minlength=count)
    mean_radius = float(np.abs(links_of(points, True)).sum()) / TURN
    taken, steps = np.zeros(count), np.zeros(count)
    for run in convex:
        ends, (start, end) = [run.first, run.last % count], run.before
        step = (min(start, end) if keys.rule == "least" else abs(end - start)) / keys.links
        spare = np.array(run.before) * np.where(sharing[ends] > 1, _SHARED, _ALONE)
        run.chain = widest_bow(run.start, run.end, keys.links, step, tuple(spare), keys.max_bulge or np.inf)
        run.result = "points at the axis"
        if run.chain:
            # Its radius against the outline's own: 25 times as large looks flat over five times the length.
            flat = abs(run.end - run.start) > 25 * mean_radius * keys.links * run.chain.step
            run.result = "still flat" if flat or run.chain.bulge <= reading.context.tolerance else "corrected"
            taken[ends] += run.chain.turns_taken
            steps[ends] += run.chain.step
    return taken, steps


def _runs(
    reading: Reading, keys: StraightRunKeys, points: Points, corners: Bools, straight: Bools, band: float
) -> list[_Run]:
    count, links = len(points), np.abs(links_of(points, True))
    # On a circle of the outline's length: what looks flat anyway, and five times what the band would hide.
    least, unseen = np.sqrt(8 * links.sum() / TURN * np.array([reading.context.tolerance, 50 * band]))
    runs = []
    for first, last in find_runs(points, corners, 2 * band, keys.min_length or min(2 * least, unseen)):
        start, end = complex(points[first]), complex(points[last % count])
        meant = straight[first] or (corners[first] and corners[last % count])
        long = abs(end - start) >= (unseen if last > first + 2 else max(unseen, 3 * np.median(links)))
        if keys.min_length or meant or long:
            leaving = corner_turn(points, first, end - start, -1, CLEAR_BANDS * band)
            arriving = corner_turn(points, last, end - start, 1, CLEAR_BANDS * band)
            runs.append(_Run(first, last, start, end, (leaving, arriving)))
    return runs


def _report(reading: Reading, runs: list[_Run]) -> None:
    context = reading.context
    bulges = [run.chain.bulge for run in runs if run.chain and run.result == "corrected"]
    if left := [run for run in runs if run.result != "corrected"]:
        longest = max(left, key=lambda run: abs(run.end - run.start))
        why = {
            "not convex": "the outline does not turn inwards at both of its ends",
            "points at the axis": "it points at the axis",
            "still flat": "its corners, the rule or max_bulge leave room for hardly any bulge",
        }[longest.result]
        message = (
            f"{len(left)} of {len(runs)} straight runs stay flat, or nearly. The longest is "
            f"{context.length(abs(longest.end - longest.start))} from {reading.where(longest.start)}: {why}. "
            "If it must not be flat, move the points beside it."
        )
        reading.note("straight_runs", message)
    elif bulges:
        message = (
            f"{len(bulges)} straight runs are corrected, and bulge by up to {context.length(max(bulges))}"
        )
        reading.note("straight_runs", message, "pass", max(bulges))
    else:
        reading.note("straight_runs", "the outline has no straight run", "pass")
