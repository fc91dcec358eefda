"""A table's columns as points: x and y, or angle and radius."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.errors import InputError
from cncam.formats.headers import angle_units, fold, has_factor, length_units, means
from cncam.formats.table import FULL_TURN_DEGREES, Column, Table, listed

Coordinates = Literal["xy", "polar"]

_EDGE = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"
_NAMES = {
    "x": _EDGE.format("x|\u0445|xs|xpos|posx|xcoord\\w*"),
    "y": _EDGE.format("y|\u0443|ys|ypos|posy|ycoord\\w*"),
    "z": _EDGE.format("z"),
    "radius": _EDGE.format("r|rho|\u03c1|radi[iou]\\w*|rayon|raggio|raio|promien|polomer|straal")
    + "|радиус|半径|向径",
}
_SAY_WHICH = 'Set coordinates = "polar" for angle and radius, or coordinates = "xy"'


@dataclass(frozen=True)
class PointColumns:
    first: Column  # x, or the angle
    second: Column  # y, or the radius
    polar: bool

    @property
    def lengths(self) -> tuple[Column, ...]:
        return (self.second,) if self.polar else (self.first, self.second)

    def stated_unit(self, table: Table) -> str | None:
        """The unit of length that the cells, the headers or else the titles name."""
        units = {column.numbers.unit for column in self.lengths if column.numbers.unit}
        units = units or {unit for column in self.lengths for unit in length_units(column.header)}
        units = units or {unit for _, words in table.titles[-50:] for unit in length_units(words)}
        if len(units) > 1 or units & {"deg", "rad"} or any(has_factor(c.header) for c in self.lengths):
            cause = "does not name one plain unit for its lengths"
            raise InputError(cause, "Give them all in one unit, and set file_unit to it", table.source)
        return next(iter(units), None)


def point_columns(
    table: Table, coordinates: Coordinates | None, chosen: list[int | str] | None, closed: bool
) -> PointColumns:
    """The headers decide, or else the numbers, if they can be read in one way only."""
    given = _given(table, chosen) if chosen else None
    return _by_headers(table, given, coordinates) or _by_numbers(table, given, coordinates, closed)


def _given(table: Table, chosen: list[int | str]) -> list[Column]:
    """The two that the key `columns` names."""
    columns = [table.column(which, "columns") for which in chosen]
    if columns[0] is columns[1]:
        raise InputError("columns names one column twice", f"Choose two of: {listed(columns)}", table.source)
    return columns


def _by_headers(
    table: Table, given: list[Column] | None, coordinates: Coordinates | None
) -> PointColumns | None:
    columns = given or table.numeric
    xy = None if coordinates == "polar" else _headed_xy(columns)
    polar = None if coordinates == "xy" else _headed_polar(columns)
    if xy and polar:
        raise InputError("has both x and y and an angle and a radius", _SAY_WHICH, table.source)
    if given and xy:  # the key's order wins, so that it can swap the axes
        return PointColumns(given[0], given[1], polar=False)
    found = xy or polar
    if found and not given:
        _refuse_heights(table, found)
    return found


def _headed_xy(columns: list[Column]) -> PointColumns | None:
    xs, ys = ([column for column in columns if _is(column, name)] for name in "xy")
    return _only_pair(xs, ys, polar=False)


def _headed_polar(columns: list[Column]) -> PointColumns | None:
    radii = [column for column in columns if _is(column, "radius")]
    return _only_pair(list(filter(_is_angle, columns)), radii, polar=True)


def _only_pair(firsts: list[Column], seconds: list[Column], polar: bool) -> PointColumns | None:
    """Headers decide only if they name one column for each."""
    if len(firsts) == len(seconds) == 1 and firsts[0] is not seconds[0]:
        return PointColumns(firsts[0], seconds[0], polar)
    return None


def _by_numbers(
    table: Table, given: list[Column] | None, coordinates: Coordinates | None, closed: bool
) -> PointColumns:
    first, second = given or _unnamed(table)
    if coordinates:
        return PointColumns(first, second, polar=coordinates == "polar")
    if means(second.header, "lift") and not _is(second, "y"):
        cure = 'Use it as the law of a disc-cam. If it holds radii, set coordinates = "polar"'
        raise InputError(f"column {second} seems to hold lifts, not points", cure, table.source)
    return PointColumns(first, second, _is_angle(first) or _reads_as_polar(table, first, second, closed))


def polar_angles(table: Table, column: Column, unit: str | None) -> Floats:
    """In radians."""
    (angles,) = table.values(column)
    stated = [column.numbers.unit] if column.numbers.unit else angle_units(column.header)
    unit = unit or ("rad" if "rad" in stated else "deg" if stated else None)
    if unit is None and np.ptp(angles) < 1.01 * TURN:
        cause = f"the angles run from {angles.min():g} to {angles.max():g} only"
        cure = 'If they are radians, set angle_unit = "rad". If they are degrees, set angle_unit = "deg"'
        raise InputError(cause, cure, table.source)
    return angles if unit == "rad" else np.radians(angles)


def _is(column: Column, name: str) -> bool:
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.header))
    return re.search(_NAMES[name], words) is not None and not (name == "radius" and _is_angle(column))


def _is_angle(column: Column) -> bool:
    words = column.header
    named = means(words, "angle") or angle_units(words) or column.numbers.unit in ("deg", "rad")
    return bool(named) and not length_units(words)


def _finite(column: Column) -> Floats:
    return column.numbers.values[np.isfinite(column.numbers.values)]


def _refuse_heights(table: Table, found: PointColumns) -> None:
    for column in table.numeric:
        if _is(column, "z") and np.ptp(_finite(column)) > 0.02 * np.ptp(_finite(found.second)):
            numbers = f"[{found.first.number}, {found.second.number}]"
            cure = f"To take them as seen from above, set columns = {numbers}"
            raise InputError(f"the points are not level: column {column} varies", cure, table.source)


def _unnamed(table: Table) -> list[Column]:
    """Two columns, once a constant height and a count of the rows are set aside."""
    columns = table.numeric
    while len(columns) > 2 and np.ptp(_finite(columns[-1])) == 0:
        columns = columns[:-1]
    count = _finite(columns[0])
    # 0, 1, 2 up to 359 or 360 may be degrees.
    numbers_rows = count[0] in (0, 1) and np.all(np.diff(count) == 1) and not 359 <= len(count) <= 361
    if len(columns) == 3 and (numbers_rows or means(columns[0].header, "count")):
        columns = columns[1:]
    if len(columns) > 2:
        cure = f"Set columns to two of: {listed(table.numeric)}, as in columns = [1, 2]"
        raise InputError("it is not clear which columns hold the points", cure, table.source)
    return columns


def _reads_as_polar(table: Table, first: Column, second: Column, closed: bool) -> bool:
    a, b = table.values(first, second)
    if b.min() <= 0 and not _goes_round(b, a):
        return False
    links = np.abs(np.diff(a + 1j * b, append=a[0] + 1j * b[0]))
    # A closed outline's x comes back. An angle only leaps back, by a turn.
    comes_back = min(np.sum(np.diff(a) > 0), np.sum(np.diff(a) < 0)) > 0 and links[-1] <= 3 * links[:-1].max()
    if (
        closed
        and _goes_round(a, b)
        and (not comes_back or np.abs(np.diff(a)).max() > 300 > 8 * np.median(links))
    ):
        return True
    if closed and comes_back and not _goes_round(a, b) and not _goes_round(b, a):
        return False
    raise InputError("its numbers could be x and y, or angle and radius", _SAY_WHICH, table.source)


def _goes_round(degrees: Floats, radii: Floats) -> bool:
    steps = (np.diff(degrees) + 180) % 360 - 180
    return bool(
        radii.min() > 0 and 270 <= abs(steps.sum()) <= FULL_TURN_DEGREES and np.abs(steps).sum() < 400
    )
