"""The units of a lift table's two columns. Where one is in doubt, the review goes on with the likeliest."""

import math

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.input_limits import MAX_LENGTH
from cncam.core.units import UNIT_MM, UNIT_WORDS, Quantity
from cncam.formats.cells import quoted
from cncam.formats.headers import angle_units, has_factor, length_units, means
from cncam.formats.table import FULL_TURN_DEGREES, Column
from cncam.inputs.table.review import Precision, Review, Rows

_DEGREE = math.pi / 180
_ANGLES = {"deg": _DEGREE, "rad": 1.0, "crank": _DEGREE / 2}
_LEAST_BAND, _GREATEST_BAND = 0.0005, 0.005  # mm, of the default band
# Strokes in mm. Outside the first pair the unit must be confirmed; outside the second it is remarked on.
_BELIEVABLE_STROKE, _USUAL_STROKE = (0.1, 1000.0), (1.0, 150.0)
_CRANK_OR_CAM = (
    'If they are crank degrees (720 a turn), set angle_unit = "crank". '
    'If they are degrees of the cam, set angle_unit = "deg"'
)
_RADIANS_OR_DEGREES = (
    'If they are radians, set angle_unit = "rad". If they are degrees, set angle_unit = "deg"'
)


def lift_scale(review: Review, column: Column, rows: Rows) -> float:
    """Inside units in one printed unit of lift."""
    quantity, key = review.shape.lift, review.keys.lift_unit
    if quantity is Quantity.NUMBER:
        if key:
            review.fault(None, "this law's values are plain numbers, with no unit", "Remove lift_unit")
        return 1.0
    swing = quantity is Quantity.ANGLE
    known, usual = (_ANGLES, "deg") if swing else (UNIT_MM, review.context.units.value)
    wanted = "a rocker's swing is an angle" if swing else "this follower's lift is a length"
    stated = _stated(column)
    stated = [unit for unit in stated if unit in known] or stated
    if key is not None:
        if key not in known:
            review.fault(
                None, f'lift_unit is "{key}", but {wanted}', f'Set lift_unit = "{usual}" if it is so'
            )
            return known[usual]
        if stated and key not in stated:
            said = UNIT_WORDS.get(stated[0], stated[0])
            review.note("unit", f'The table says {said}, but lift_unit = "{key}" overrides it.')
        return known[key]
    if cause := _unit_doubt(review, column, stated, known, wanted):
        review.fault(
            None, cause, f"Set lift_unit to the column's true unit ({_choices(known)}), or rescale it"
        )
        return known[usual]
    return known[_believable_unit(review, rows, stated[0] if stated else None, usual)]


def angle_scale(review: Review, column: Column, rows: Rows) -> float:
    """Inside units in one printed unit of the first column."""
    key, shape = review.keys.angle_unit, review.shape
    if shape.along is Quantity.NUMBER:
        return 1.0
    linear = shape.along is Quantity.LENGTH
    known, usual = (UNIT_MM, review.context.units.value) if linear else (_ANGLES, "deg")
    if key in known:
        review.crank = key == "crank"
        return known[key]
    stated = _stated(column)
    if key is not None or (stated and not any(unit in known for unit in stated)):
        said = f'angle_unit is "{key}"' if key else f"column {column} is in {stated[0]}"
        wanted = "a linear cam's travel is a length" if linear else "this cam needs angles"
        review.fault(
            None, f"{said}, but {wanted}", f'Set angle_column, or angle_unit = "{usual}" if it is so'
        )
        raise review.error()
    stated = [unit for unit in stated if unit in known]
    if linear:
        return known[stated[0] if stated else usual]
    unit = "rad" if "rad" in stated else _turning_unit(review, column, rows, bool(stated))
    review.crank = unit == "crank"
    return known[unit]


def precision(review: Review, column: Column, scale: float, printed: Floats) -> Precision:
    shape, given = review.shape, review.keys.band
    mm = 1 / shape.lever
    if shape.lift is Quantity.NUMBER and shape.lever == 1:
        mm = (float(np.ptp(printed)) or 1.0) / 20  # a number has no size: judge it as a usual stroke
    decimals = column.numbers.decimals
    band = min(max(0.5 * 10.0**-decimals * scale, _LEAST_BAND * mm), _GREATEST_BAND * mm)
    if isinstance(given, float):
        band = given / review.context.units.express(1.0, shape.lift)
        if band >= np.ptp(printed) * scale / 2 > 0:
            cause = f"band = {given:g} is half the whole stroke or more, so nothing would be left of the lobe"
            review.fault(None, cause, 'Set band to about half the last digit of the lifts, or to "auto"')
    # Zeros may pad the digits that were really kept.
    while decimals > 0 and np.allclose(
        printed, printed.round(decimals - 1), rtol=0, atol=0.1 * 10.0**-decimals
    ):
        decimals -= 1
    return Precision(band, min(10.0**-decimals * scale, 0.1 * mm), mm)


def within_limits(review: Review, rows: Rows) -> None:
    for name, values, quantity in (
        ("lift", rows.lifts, review.shape.lift),
        ("angle", rows.angles, review.shape.along),
    ):
        worst = int(np.argmax(np.abs(values)))
        if quantity is not Quantity.NUMBER and abs(values[worst]) > MAX_LENGTH:
            cause = f"the {name} is {review.context.units.show(values[worst], quantity)}, past all limits"
            cure = f"Check {name}_unit, or leave the row out with {review.skipping([rows.lines[worst]])}"
            review.fault(rows.lines[worst], cause, cure)
            raise review.error()


def _stated(column: Column) -> list[str]:
    if column.numbers.unit:
        return [column.numbers.unit]
    return length_units(column.header) + angle_units(column.header)


def _choices(known: dict[str, float]) -> str:
    return ", ".join(f'"{unit}"' for unit in known if unit != "crank")


def _unit_doubt(
    review: Review, column: Column, stated: list[str], known: dict[str, float], wanted: str
) -> str:
    if has_factor(column.header):
        return f"the header of column {column} scales its unit by a factor"
    if len(stated) > 1:
        return f"the header of column {column} names more than one unit"
    if stated:
        return "" if stated[0] in known else f"column {column} is in {stated[0]}, but {wanted}"
    if review.shape.lift is Quantity.LENGTH:
        for line, words in review.table.titles[-50:]:
            units = length_units(words) if not column.header or column.header not in words else []
            if units and review.context.units.value not in units:
                place, said = f"{review.table.line_word} {line}", UNIT_WORDS.get(units[0], units[0])
                return f"{place} ({quoted(words)}) speaks of {said}, but the job is in other units"
    return ""


def _believable_unit(review: Review, rows: Rows, stated: str | None, usual: str) -> str:
    unit = stated or usual
    # Not the very highest and lowest, so that a wild row is a spike and no wrong unit.
    order, wild = np.argsort(rows.lifts), min(len(rows) // 20, 5)
    low, high = order[[wild, -1 - wild]]
    stroke = float(rows.lifts[high] - rows.lifts[low])
    if stroke == 0:
        return unit
    if review.shape.lift is Quantity.ANGLE:
        likely = _likelier_swing_unit(stroke, unit, bool(stated))
    else:
        likely = _likelier_length_unit(stroke, unit, bool(stated))
        if likely is None and not stated:
            _remark_on_unusual_stroke(review, stroke * UNIT_MM[unit])
    if likely is None:
        return unit
    source = "as the table says" if stated else "as the job is"
    cause = (
        f"the lift peaks at {rows.lifts.max():.6g}, a stroke that is hard to believe "
        f"if it is in {UNIT_WORDS.get(unit, unit)}, {source}"
    )
    cure = f'If it is right, set lift_unit = "{unit}"'
    if likely != unit:
        cure = f'If it is in {UNIT_WORDS.get(likely, likely)}, set lift_unit = "{likely}". {cure}'
    review.fault(rows.lines[order[-1]], cause, cure)
    return likely


def _likelier_swing_unit(swing: float, unit: str, stated: bool) -> str | None:
    """None if the swing can be believed in this unit."""
    degrees = swing * _ANGLES[unit] / _DEGREE
    if degrees >= 180:
        return "deg"
    return None if stated or degrees > 0.8 else "rad"


def _likelier_length_unit(stroke: float, unit: str, stated: bool) -> str | None:
    """None if the stroke can be believed in this unit; the unit itself if no other does better."""
    least, greatest = _BELIEVABLE_STROKE
    if unit == "inch" and not stated:
        least = 0.5
    if least <= stroke * UNIT_MM[unit] <= greatest:
        return None
    return next((each for each in ("mm", "m", "um") if 1 <= stroke * UNIT_MM[each] <= greatest), unit)


def _remark_on_unusual_stroke(review: Review, mm: float) -> None:
    if not _USUAL_STROKE[0] <= mm <= _USUAL_STROKE[1]:
        message = f"The table names no unit, and in the job's its stroke is {review.lift(mm)}."
        review.note("unit", f"{message} If that is wrong, set lift_unit.")


def _turning_unit(review: Review, column: Column, rows: Rows, says_degrees: bool) -> str:
    """Degrees of the cam, unless the words or the angles speak for the crank's or for radians."""
    low, high = float(rows.angles.min()), float(rows.angles.max())
    reach, line = high - low, int(rows.lines[np.argmax(np.abs(rows.angles))])
    angles = f"the angles run from {low:g} to {high:g}"
    if _speaks_of_crank(review, column):
        review.fault(line, f"{angles}, and the header speaks of the crank", _CRANK_OR_CAM)
        return "crank"
    if reach > FULL_TURN_DEGREES:
        cause = f"{angles}, more than a turn"
        if _one_angle_strays(rows.angles):
            mend = f"Mend this angle, or leave it out with {review.skipping([line])}"
            review.fault(line, cause, f"{mend}. {_CRANK_OR_CAM}")
            raise review.error()
        review.fault(line, cause, _CRANK_OR_CAM)
        return "crank" if reach > 450 else "deg"
    if high > FULL_TURN_DEGREES and reach < 359 and not means(column.header, "cam"):
        # A valve lobe is 200 crank degrees wide or more, so a narrower one across 360 is in the cam's.
        if low >= 360 or reach > 180:
            review.fault(line, f"{angles}, past 360", _CRANK_OR_CAM)
            return "crank"
        review.note("unit", f"Taken as degrees of the cam, though {angles}. If not, set angle_unit.")
    if not says_degrees and _could_be_radians(reach, review.shape.span):
        review.fault(line, f"{angles} only", _RADIANS_OR_DEGREES)
        return "rad"
    return "deg"


def _speaks_of_crank(review: Review, column: Column) -> bool:
    """The header decides. The titles count only if it names neither shaft, and they name one."""
    if means(column.header, "crank"):
        return True
    titles = " ".join(words for _, words in review.table.titles[-3:])
    return not means(column.header, "cam") and means(titles, "crank") and not means(titles, "cam")


def _one_angle_strays(degrees: Floats) -> bool:
    """All but the farthest lie within a turn. One mistyped angle is no reason to halve them all."""
    if len(degrees) <= 20:
        return False
    others = np.ptp(np.delete(degrees, np.argmax(np.abs(degrees))))
    return bool(others <= 360 < np.ptp(degrees) - 5 * others / len(degrees))


def _could_be_radians(reach: float, span: float | None) -> bool:
    return span is not None and reach < 1.01 * min(span, TURN)
