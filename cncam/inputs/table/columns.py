"""Which of a table's columns are the angle and the lift, and their numbers."""

from collections.abc import Callable

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.units import Quantity
from cncam.formats.cells import quoted
from cncam.formats.headers import angle_units, length_units, means
from cncam.formats.table import Column, listed
from cncam.inputs.table.review import MOST_NAMED, Review, Rows


def choose_columns(review: Review) -> tuple[Column, Column]:
    table, keys = review.table, review.keys
    angle = None if keys.angle_column is None else table.column(keys.angle_column, "angle_column")
    lift = None if keys.lift_column is None else table.column(keys.lift_column, "lift_column")
    if angle is not None and angle is lift:
        cause = f"angle_column and lift_column are both column {angle}"
        review.fault(None, cause, f"Choose two of: {listed(table.numeric)}")
        raise review.error()
    angles = (
        [angle] if angle else _angle_candidates(review, [each for each in table.numeric if each is not lift])
    )
    lifts = [lift] if lift else _lift_candidates(review, angles)
    _need_one(review, "angle", angles)
    _need_one(review, "lift", lifts)
    review.stop_if_faulty()
    if len(table.numeric) > 2 and not (angle and lift):
        _note_choice(review, angles[0], lifts[0])
    return angles[0], lifts[0]


def _need_one(review: Review, role: str, found: list[Column]) -> None:
    if len(found) != 1:
        cause = f"{'more than one' if found else 'no'} column could be the {role}"
        review.fault(None, cause, f"Set {role}_column to one of: {listed(found or review.table.numeric)}")


def _note_choice(review: Review, angle: Column, lift: Column) -> None:
    """It warns unless the key or a header names the lift."""
    named = review.keys.lift_column is not None or means(lift.header, "lift")
    message = f"The angle is taken from column {angle} and the lift from column {lift}."
    cure = "" if named else " If that is wrong, set angle_column and lift_column."
    review.note("columns", message + cure, status="pass" if named else "warn")


def printed_rows(review: Review, angle: Column, lift: Column) -> Rows:
    """The rows that hold two numbers, as printed. The others are faults."""
    table = review.table
    faults = table.faults(angle, lift)
    for count, (row, cause) in enumerate(list(faults.items())[:MOST_NAMED], 1):
        if count == MOST_NAMED < len(faults):
            cause += f", and {len(faults) - count} more rows below it cannot be read"
        cure = f"Mend it, or leave it out with {review.skipping(table.lines[list(faults)])}"
        review.fault(table.lines[row], cause, cure)
    for column in (angle, lift):
        if (doubt := column.numbers.doubtful_mark) is not None:
            cause = f"the mark in {quoted(column.cells[doubt])} may be a decimal one or may group thousands"
            cure = 'Name the decimal mark: set decimal = "point" or decimal = "comma"'
            review.fault(table.lines[doubt], cause, cure)
            raise review.error()
    if table.left_out:
        review.note("lines_skipped", f"Left out {review.lines(table.left_out)}, as skip_lines asks.")
    if table.skipped:
        lines, words = review.lines(line for line, _ in table.skipped), quoted(table.skipped[0][1])
        review.note("text_skipped", f"Skipped the text on {lines} ({words}). If it is a row, mend it.")
    sound = np.ones(len(table.lines), bool)
    sound[list(faults)] = False
    return Rows(angle.numbers.values, lift.numbers.values, table.lines)[sound]


def _values(column: Column) -> Floats:
    values = column.numbers.values
    return values[np.isfinite(values)]


def _narrowed(columns: list[Column], *tests: Callable[[Column], bool]) -> list[Column]:
    """Each test in turn keeps the columns that pass it, unless none does."""
    for test in tests:
        if len(columns) > 1:
            columns = [column for column in columns if test(column)] or columns
    return columns


def _runs_one_way(column: Column) -> bool:
    steps = np.diff(_values(column))
    return bool(max(np.sum(steps > 0), np.sum(steps < 0)) >= 0.9 * len(steps) > 0)


def _counts_rows(column: Column) -> bool:
    values = _values(column)
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def _names_angle(review: Review, column: Column) -> bool:
    words = column.header
    if not words or means(words, "lift") or means(words, "rate"):
        return False
    if review.shape.along is Quantity.LENGTH:
        return means(words, "travel")
    if length_units(words):
        return False
    return bool(means(words, "angle") or angle_units(words) or means(words, "crank") or means(words, "cam"))


def _angle_candidates(review: Review, columns: list[Column]) -> list[Column]:
    if named := [column for column in columns if _names_angle(review, column)]:
        unit = review.keys.angle_unit
        return _narrowed(
            named,
            _runs_one_way,
            lambda column: means(column.header, "crank") == (unit == "crank"),
            lambda column: ("rad" in angle_units(column.header)) == (unit == "rad"),
        )
    columns = _narrowed(columns, lambda column: not means(column.header, "lift"))
    if len(columns) > 1 and means(columns[0].header, "count") and _counts_rows(columns[0]):
        return columns[1:2]
    if len(review.table.numeric) > 2 and len(columns) > 1 and _counts_rows(columns[0]):
        # 0, 1, 2 may be degrees, or may number the rows.
        return columns[:2] if _runs_one_way(columns[1]) and review.shape.periodic else columns[:1]
    return columns[:1]


def _lift_candidates(review: Review, angles: list[Column]) -> list[Column]:
    others = [column for column in review.table.columns if all(column is not angle for angle in angles)]
    swing = review.shape.lift is Quantity.ANGLE

    def has_unit(column: Column) -> bool:
        return bool(angle_units(column.header) if swing else length_units(column.header))

    def could_be_lift(column: Column) -> bool:
        values = _values(column)
        if len(values) < 2 or np.ptp(values) == 0:
            return False
        # A velocity or an acceleration goes far below zero; a time or a count never comes back.
        return -values.min() < 0.1 * values.max() and not (review.shape.periodic and _runs_one_way(column))

    # A column that is called lift is the lift even if it holds no numbers: its neighbour must not step in.
    named = [each for each in others if means(each.header, "lift") and not means(each.header, "rate")]
    if named:
        return _narrowed(named, lambda column: column.numeric)
    numeric = [column for column in others if column.numeric]
    return _narrowed(
        numeric,
        lambda column: not means(column.header, "rate"),
        lambda column: has_unit(column) or could_be_lift(column),
    )
