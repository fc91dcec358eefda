"""A row of points made into a curve: corners kept, and each stretch between them fitted within the band."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats, Ints, Points
from cncam.core.errors import InputError
from cncam.core.findings import Figure, Listing
from cncam.core.tolerances import NEGLIGIBLE_ANGLE, SAME_LENGTH
from cncam.core.units import Quantity
from cncam.geometry.contour import SAME_POINT, Contour, cross, dot, subdivide, unit
from cncam.geometry.corners import (
    find_corners,
    links_of,
    long_links,
    off_chord,
    proven_noise,
    scatter_of,
    spaced,
    turns_of,
)
from cncam.geometry.crossing import area, first_crossing
from cncam.geometry.curve import Curve
from cncam.geometry.distance import Nearest
from cncam.geometry.entities import Arc, Entity, Spline, curve_of
from cncam.geometry.polar import polar_angle
from cncam.inputs.outline.keys import StraightRunKeys
from cncam.inputs.outline.result import Outline, Reading
from cncam.inputs.outline.straight import corrected
from cncam.laws.outline_fit import TooRoughError, fit_outline

LEAST_BAND, GREATEST_BAND = 0.0005, 0.005  # mm, of the default band
_FINEST_BAND = 1e-5  # mm, of a band that the job gives
_AGAIN = 0.05  # mm: a link this short among much longer ones is one point taken twice
_WILD = 0.35  # of a link: no curve that its points bear out strays farther from it
_USUAL_SCATTER = 0.35  # of the band: a little less than rounding gives
_LEAST_OPENING = 1e-3  # rad short of a whole turn: with less, an arc's ends do not fix its centre
_LEAST_LISTED_TURN = 1e-4  # rad: a joint that turns less is not listed as a corner
_MOST_CORNERS = 5000
_MOST_CORNERS_LISTED = 24


@dataclass(frozen=True)
class Row:
    """Points in order, in mm about the axis."""

    points: Points
    lines: Ints  # where each stands in its file
    source: str
    word: str  # "line", or "row" in a workbook
    band: float  # the default
    listed: bool = True  # by the user, and not taken from a drawing

    def __getitem__(self, which: np.ndarray | slice) -> "Row":
        return replace(self, points=self.points[which], lines=self.lines[which])

    def place(self, index: int) -> str:
        return f"{self.source}, {self.word} {self.lines[index]}" if self.lines[index] else self.source

    def polyline(self, closed: bool) -> Points:
        """A closed one repeats its first point."""
        return np.append(self.points, self.points[:1]) if closed else self.points

    def distinct(self, closed: bool) -> "Row":
        """Less points that repeat the one before, or measure it again. The last may do so for the first."""
        row = self[np.abs(np.diff(self.points, prepend=np.inf)) > SAME_POINT]
        if len(row.points) < 3:
            return row
        links = np.abs(links_of(row.points, True))
        beside = np.minimum(np.roll(links, 1), np.roll(links, -1))
        again = links < np.minimum(beside / 50, _AGAIN)
        again[-1] = closed and links[-1] < max(SAME_POINT, min(beside[-1] / 3, _AGAIN))
        again[-2] &= closed
        return row[~again]


def band_for(reading: Reading, row: Row) -> float:
    if reading.keys.band != "auto":
        return reading.keys.band or row.band
    # The greatest of n normal errors is seldom more than this many deviations.
    deviations = float(np.sqrt(2 * np.log(len(row.points)))) + 0.7
    return max(scatter_of(row.points, reading.closed) * deviations, LEAST_BAND)


def smoothed(reading: Reading, row: Row, straight_runs: StraightRunKeys | None) -> Outline:
    closed, row = reading.closed, row.distinct(reading.closed)
    band = band_for(reading, row)
    _refuse_unsound(reading, row, band)
    if closed and area(row.polyline(closed)) < 0:
        row = row[np.roll(np.arange(len(row.points))[::-1], 1)]
    unsure = max(band, min(3 * proven_noise(row.points, closed), _AGAIN))
    corners = find_corners(row.points, closed, unsure, reading.keys.corner_angle)
    if corners.sum() > _MOST_CORNERS:
        cause = f"the outline has more than {_MOST_CORNERS:,} corners"
        raise InputError(cause, 'If the points are noisy, set band = "auto"', row.source)
    straight = long_links(row.points, closed, corners)
    scatter = 0 if reading.keys.band == "auto" else _USUAL_SCATTER * band
    if row.listed and not straight_runs:
        _remark_on_long_links(reading, row, corners, straight)
    listings: list[Listing] = []
    if straight_runs and closed:
        fixed = corrected(reading, straight_runs, row.points, corners, straight, band)
        row = replace(row, points=fixed.points, lines=row.lines[fixed.sources])
        corners, straight = fixed.corners, fixed.straight
        if fixed.listing.rows:
            listings.append(fixed.listing)
    row, corners = _along_straight_links(row, corners, straight, band)
    curve = curve_of(_fitted_entities(reading, row, corners, band, scatter), closed)
    _judge_curve(reading, row, curve, band)
    listings += _corner_listing(curve)
    return Outline(curve, (), (), (Figure("band", band),), tuple(listings), row.points, band)


def _refuse_unsound(reading: Reading, row: Row, band: float) -> None:
    closed, size = reading.closed, float(np.abs(row.points - row.points[0]).max())
    if len(row.points) < reading.fewest_points:
        raise InputError("has too few different points", "Add points", row.source)
    if not closed and abs(row.points[-1] - row.points[0]) <= SAME_POINT:
        raise InputError("the outline is closed", "Give an open one, from end to end", row.place(-1))
    if not _FINEST_BAND <= band <= size / 50:
        cause = f"a band of {band / reading.context.units.mm:.3g} does not suit an outline of this size"
        raise InputError(cause, "Set band to about the error of the points, and check file_unit", row.source)
    row = row[spaced(row.points, closed, band)]
    found = first_crossing([row.polyline(closed)])
    if found is not None:
        cause = (
            f"the outline crosses itself at {reading.where(found.point)}, where the link from this point "
            f"meets the one from {row.word} {row.lines[found.links[1]]}"
        )
        cure = "Put the points in their order along the outline, once round, and check columns"
        raise InputError(cause, cure, row.place(found.links[0]))


def _remark_on_long_links(reading: Reading, row: Row, corners: Bools, straight: Bools) -> None:
    """A chord across a curve may be a flat, or may be points that are missing."""
    link, turns = links_of(row.points, True), turns_of(row.points, True)
    chords = straight & corners & np.roll(corners, -1) & ~np.roll(straight, 1) & ~np.roll(straight, -1)
    bend = turns / np.maximum(np.abs(link), SAME_POINT)
    curvature = (np.roll(bend, 1) + np.roll(bend, -2)) / 2
    foretold = curvature * np.abs(link) / 2
    chords &= (
        np.maximum(np.abs(turns - foretold), np.abs(np.roll(turns, -1) - foretold)) < np.abs(foretold) / 2
    )
    for index in np.flatnonzero(chords)[:1]:
        width = reading.context.length(abs(link[index]))
        message = f"No point lies in the {width} from {reading.where(row.points[index])}, so that is a flat."
        reading.note("long_link", f"{message} If the curve should go on, add points there.")


def _along_straight_links(row: Row, corners: Bools, straight: Bools, band: float) -> tuple[Row, Bools]:
    """More points on each straight link that ends in a curve, closest at its ends, to keep the fit on it."""
    link = links_of(row.points, True)
    counts = np.where(straight & ~(corners & np.roll(corners, -1)), 8 + np.sqrt(np.abs(link) / band) / 4, 1)
    index, share, _ = subdivide(counts.astype(np.intp))
    points = row.points[index] + link[index] * np.sin(share * np.pi / 2) ** 2
    return replace(row, points=points, lines=row.lines[index]), corners[index] & (share == 0)


def _fitted_entities(reading: Reading, row: Row, corners: Bools, band: float, scatter: float) -> list[Entity]:
    count, stops = len(row.points), np.flatnonzero(corners).tolist()
    periodic = reading.closed and not stops
    if reading.closed:
        stops = [*stops, stops[0] + count] if stops else [0, count]
    else:
        stops = [0, *stops, count - 1]
    entities: list[Entity] = []
    for first, last in pairwise(stops):
        stretch = row[np.arange(first, last + 1) % count]
        points = stretch.points
        start, end = complex(points[0]), complex(points[-1])
        if off_chord(points).max() <= band:
            entities.append(Arc(start, end))
            continue
        if arcs := _as_arcs(points, band, periodic):
            entities += arcs
            continue
        try:
            spans = fit_outline(
                points, _along(points, band), band, scatter, periodic, _bends(points, band, periodic)
            )
        except TooRoughError as error:
            cause = (
                f"no smooth curve passes within {reading.context.length(band)} of the points near this one"
            )
            cure = 'Look for a wrong point, widen band, or use band = "auto" for measured points'
            raise InputError(cause, cure, stretch.place(error.index)) from None
        spline = Spline(spans, np.ones(spans.shape))
        entities.append(spline if periodic else spline.with_ends(start, end))
    return entities


def _as_arcs(points: Points, band: float, periodic: bool) -> list[Arc]:
    """The one arc that holds all the points, if there is one."""
    if periodic or points[0] == points[-1]:
        terms = np.column_stack([points.real, points.imag, np.ones(len(points))])
        x, y, _ = np.linalg.lstsq(2 * terms, np.abs(points) ** 2)[0]
        centre = complex(x, y) if abs(complex(x, y)) > band / 10 else 0j
        radius = float(np.abs(points - centre).mean())
        arcs = Arc.around(centre, radius, float(np.angle(points[0] - centre)), TURN)
    else:
        middle = points[np.argmax(off_chord(points))]
        sweep = 2 * float(np.angle((points[-1] - middle) * np.conj(middle - points[0])))
        if not NEGLIGIBLE_ANGLE < abs(sweep) < TURN - _LEAST_OPENING:
            return []
        centre = complex((points[0] + points[-1]) / 2 + 0.5j * (points[-1] - points[0]) / np.tan(sweep / 2))
        radius = abs(points[0] - centre)
        arcs = Arc.between(complex(points[0]), complex(points[-1]), sweep)
    return arcs if np.abs(np.abs(points - centre) - radius).max() <= band else []


def _along(points: Points, band: float) -> Floats:
    """Each point's distance along the row, taken over links long enough that noise does not add to it."""
    kept = spaced(points, False, band)
    links, turns = np.diff(points[kept]), turns_of(points[kept], False)
    length = np.abs(links)
    bend = np.abs(turns[1:-1]) / (length[1:] + length[:-1])
    half_turn = np.minimum(np.append(bend[:1], bend), np.append(bend, bend[-1:])) * length if len(bend) else 0
    reach = np.append(0, np.cumsum(length / np.sinc(np.minimum(half_turn, 1) / np.pi)))
    link = np.minimum(np.searchsorted(kept, np.arange(len(points)), "right") - 1, len(links) - 1)
    share = dot(points - points[kept[link]], links[link]) / np.maximum(length[link], SAME_LENGTH) ** 2
    along = np.maximum.accumulate(reach[link] + np.clip(share, 0, 1) * np.diff(reach)[link])
    return np.asarray(along)


def _bends(points: Points, band: float, periodic: bool) -> int:
    """1 or -1 if the row turns only left or only right, as far as the band lets that be seen; else 0."""
    way = 1 if area(np.append(points, points[0])) > 0 else -1
    if periodic:
        points = np.roll(points[:-1], -int(np.argmax(np.abs(points[:-1]))))
        points = np.append(points, points[0])
    hull: list[int] = []
    listed = points.tolist()
    for index, point in enumerate(listed):
        while len(hull) > 1:
            last = listed[hull[-1]]
            if way * ((point - last) * (last - listed[hull[-2]]).conjugate()).imag > 0:
                break
            hull.pop()
        hull.append(index)
    link = np.minimum(np.searchsorted(hull, np.arange(len(points)), "right") - 1, len(hull) - 2)
    depth = cross(unit(np.diff(points[hull]))[link], points - points[hull][link])
    return way if np.abs(depth).max() <= 1.5 * band else 0


def _judge_curve(reading: Reading, row: Row, curve: Curve, band: float) -> None:
    """The band holds the curve at the points. This looks at what it does between them."""
    points = curve.dense.polyline()
    links = Contour.through(row.polyline(reading.closed))
    feet = Nearest(links)(points)
    crossing = first_crossing([points[np.abs(np.diff(points, append=np.inf)) > SAME_LENGTH]])
    wild = feet.distance > _WILD * links.lengths[feet.segment] + 3 * band
    if crossing or wild.any():
        point = crossing.point if crossing else points[wild][0]
        cause = f"the smooth curve through the points {'crosses itself' if crossing else 'swings wide'}"
        cure = 'Add points there, or set corner_angle to keep its corners, or band = "auto" if they are noisy'
        place = row.place(int(np.argmin(np.abs(row.points - point))))
        raise InputError(f"{cause} at {reading.where(point)}", cure, place)
    worst = int(np.argmax(feet.distance))
    if (
        feet.distance[worst] > np.abs(points - points[0]).max() / 120 + band
        and reading.keys.corner_angle is None
    ):
        message = (
            f"The points are far apart: at {reading.where(points[worst])} the smooth curve through them is "
            f"{reading.context.length(feet.distance[worst])} off their straight link."
        )
        reading.note("few_points", f"{message} If they are corners, set corner_angle = 0.")


def _corner_listing(curve: Curve) -> list[Listing]:
    joints = np.flatnonzero(np.abs(curve.joint_turns) > _LEAST_LISTED_TURN)
    if not len(joints):
        return []
    tips = [
        (complex(curve.pieces[n].ends.point[1]), float(curve.joint_turns[n]))
        for n in joints[:_MOST_CORNERS_LISTED]
    ]
    rows = sorted((polar_angle(tip), abs(tip), turn) for tip, turn in tips)
    columns = ("polar_angle", Quantity.ANGLE), ("radius", Quantity.LENGTH), ("turn", Quantity.ANGLE)
    more = f" ({_MOST_CORNERS_LISTED} of {len(joints)})" if len(joints) > _MOST_CORNERS_LISTED else ""
    return [Listing("corners", f"Corners kept{more}", columns, rows)]
