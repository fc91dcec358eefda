"""A lift table read, questioned, repaired as the job allows, and made into a law."""

from dataclasses import dataclass, replace

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.core.context import Context
from cncam.core.errors import CncamError, InputError
from cncam.core.findings import Check, Figure
from cncam.core.units import Quantity
from cncam.formats.table import read_table
from cncam.inputs.built_law import SEAM_SLACK, WHOLE_TURN, BuiltLaw, LawShape
from cncam.inputs.law_keys import LawSection
from cncam.inputs.table import ends, order, units
from cncam.inputs.table.columns import choose_columns, printed_rows
from cncam.inputs.table.flaws import Surroundings
from cncam.inputs.table.review import MOST_NAMED, Precision, Review, Rows
from cncam.keys.line_ranges import named_lines

_FEWEST_TO_JUDGE = 12  # rows, for spikes, jumps and noise
_LEAST_STEP = 1e-6  # of the span: angles that differ by less are one place


@dataclass(frozen=True)
class LiftTable:
    """Clean rows in inside units. Angles rise from 0 or later; a periodic table has no closing row."""

    angles: Floats
    lifts: Floats
    lines: Ints  # in the file; 0 for a row that a repair added
    span: float
    band: float  # the job's if it gives a number, or else the default
    checks: tuple[Check, ...]  # the repairs


def law_from_table(section: LawSection, context: Context, shape: LawShape) -> BuiltLaw:
    table = read_lift_table(section, context, shape)
    rows, extent = (table.angles, table.lifts), (table.span, shape.periodic)
    try:
        if section.between:
            from cncam.laws.segments import law_through_key_points

            return BuiltLaw(law_through_key_points(*rows, section.between, *extent), table.checks, rows=rows)
        if section.band == "auto":
            from cncam.laws.noise import fit_measured

            law, band = fit_measured(*rows, *extent)
        else:
            from cncam.laws.band_fit import fit_band

            law, band = fit_band(*rows, table.band, *extent), table.band
    except CncamError as error:
        error.place = error.place or str(section.table)
        raise
    return BuiltLaw(law, table.checks, (Figure("band", band, shape.lift),), rows, band)


def read_lift_table(section: LawSection, context: Context, shape: LawShape = WHOLE_TURN) -> LiftTable:
    """The table's rows, ready to fit, or an InputError that names everything in doubt."""
    if section.table is None:
        raise InputError("gives no table", 'Add table = "lift.csv"', context.place(shape.key))
    table = read_table(section.table, section.sheet, section.decimal, named_lines(section.skip_lines))
    review = Review(table, section, context, shape)
    rows, precision, angle_slack = _in_inside_units(review)
    rows = order.rising(review, rows)
    if section.mirror:
        rows = order.mirrored(review, rows, precision)
        angle_slack *= 2  # the image's end has the rounding of two rows
    span = float(shape.span or rows.angles[-1] - rows.angles[0])
    rows = order.snapped_to_span(rows, span, angle_slack)
    if shape.periodic:
        rows = order.within_one_turn(review, rows, span)
    if section.band == "auto":
        precision = _with_noise(rows, span, precision)
    rows = order.one_per_angle(review, rows, span, precision)
    if not shape.periodic:
        rows = _over_the_span(review, rows, span, precision)
    rows = _smooth_enough(review, rows, span, precision)
    if shape.periodic:
        turned = (rows.angles + SEAM_SLACK * span) % span - SEAM_SLACK * span
        rows = replace(rows, angles=np.maximum(turned, 0)).sorted()
    return LiftTable(rows.angles, rows.lifts, rows.lines, span, precision.band, tuple(review.checks))


def _in_inside_units(review: Review) -> tuple[Rows, Precision, float]:
    """Also how far rounding may have moved an angle."""
    angle, lift = choose_columns(review)
    rows = printed_rows(review, angle, lift)
    _need_rows(
        review, len(set(rows.angles[:: 1 + len(rows) // 1000].tolist()) | set(rows.angles[-1:].tolist()))
    )
    if np.ptp(rows.lifts) == 0 and review.keys.lift_column is None:
        cause = f"every lift in column {lift} is {rows.lifts[0]:g}"
        review.fault(None, cause, "Set lift_column to the right column, or to this one if it is meant so")
    along, scale = units.angle_scale(review, angle, rows), units.lift_scale(review, lift, rows)
    precision = units.precision(review, lift, scale, rows.lifts)
    rows = replace(rows, angles=rows.angles * along, lifts=rows.lifts * scale)
    units.within_limits(review, rows)
    if np.ptp(rows.angles) < _LEAST_STEP * (review.shape.span or 1):
        review.fault(None, f"the angles in column {angle} hardly differ", "Check angle_column and angle_unit")
        raise review.error()
    decimals = angle.numbers.decimals
    return rows, precision, 0.5 * 10.0**-decimals * along if decimals > 1 else 0.0


def _need_rows(review: Review, count: int, least: int = 2) -> None:
    if count < least:
        cure = 'Add rows. If they are key points, name the motion that joins them: between = "modified-sine"'
        review.fault(
            None, f"has too few rows at different angles ({count})", cure if least > 2 else "Add rows"
        )
        raise review.error()


def _with_noise(rows: Rows, span: float, precision: Precision) -> Precision:
    distinct = rows[np.diff(rows.angles, prepend=-np.inf) > _LEAST_STEP * span]
    if len(distinct) < _FEWEST_TO_JUDGE:
        return precision
    return replace(precision, noise=Surroundings(distinct, span, periodic=False).noise())


def _over_the_span(review: Review, rows: Rows, span: float, precision: Precision) -> Rows:
    """An open law's rows from 0 to its span."""
    first, last, slack = float(rows.angles[0]), float(rows.angles[-1]), _LEAST_STEP * span
    if abs(last - first - span) <= slack:
        if abs(first) > slack:
            review.note("start", f"The first row, at {review.angle(first)}, is taken as the law's start: 0.")
        return replace(rows, angles=np.append(rows.angles[:-1] - first, span))
    short: list[tuple[int, float]] = []  # each end row that stops short, and the angle that it should reach
    if first > slack:
        short.append((0, 0.0))
    if last < span - slack:
        short.append((-1, span))
    if (
        first < -slack
        or last > span + slack
        or any(abs(rows.lifts[end]) > precision.same for end, _ in short)
    ):
        cause = (
            f"the rows run from {review.angle(first)} to {review.angle(last)}, "
            f"but the law must cover {review.width(span)}"
        )
        review.fault(rows.lines[-1], cause, "Make the table and the part agree, or check angle_unit")
        raise review.error()
    message = f"The rows run from {review.angle(first)} to {review.angle(last)}; the rest is taken as lift 0."
    review.note("base_circle", message, status="pass")
    added = np.array([angle for _, angle in short])
    rows = replace(rows, angles=np.clip(rows.angles, 0, span))
    return rows.plus(Rows(added, np.zeros(len(added)), np.zeros(len(added), np.intp)))


def _smooth_enough(review: Review, rows: Rows, span: float, precision: Precision) -> Rows:
    """The rows with no spike, no break and the right baseline."""
    periodic, key_points = review.shape.periodic, review.keys.between is not None
    if review.keys.baseline == "clip":
        rows = _clipped(review, rows)
    rows = _without_spikes(review, rows, span, precision)
    if review.keys.baseline == "shift":  # only now, or a spike could be the least lift
        rows = _shifted(review, rows)
    closed = rows.closes(span)
    _judge_baseline(review, rows, precision)
    if periodic:
        rows = ends.without_closing_row(review, rows, span, precision)
    _need_rows(review, len(rows), 2 if key_points else 3)
    if not key_points:
        breaks = ends.find_gaps(review, rows, span, precision, closed)
        if len(rows) >= _FEWEST_TO_JUDGE:
            around = Surroundings(rows, span, periodic)
            kept = [row for row, line in enumerate(rows.lines.tolist()) if line in review.kept_spikes]
            taken = {*(each.row for each in breaks), *kept, *((row - 1) % len(rows) for row in kept)}
            breaks += [
                ends.Break(row, "jump", step) for row, step in around.jumps(precision) if row not in taken
            ]
        else:
            message = f"The table has only {len(rows)} rows, and the smoothest curve is taken through them."
            review.note("few_rows", f'{message} If they are key points, set between = "modified-sine".')
        rows = ends.settle(review, rows, breaks, span, precision)
        _judge_noise(review, rows, span, precision)
    review.stop_if_faulty()
    return rows if key_points else ends.base_circle_in_gaps(rows, span, precision, periodic)


def _without_spikes(review: Review, rows: Rows, span: float, precision: Precision) -> Rows:
    """A spike that is refused is taken out too, so that it does not pass for a jump as well."""
    if review.keys.between or len(rows) < _FEWEST_TO_JUDGE:
        return rows
    periodic, rule = review.shape.periodic, review.keys.spikes
    closed = periodic and rows.closes(span)
    spikes = Surroundings(rows[:-1] if closed else rows, span, periodic).spikes(precision)
    if not spikes:
        return rows
    which = [row for row, _ in spikes]
    if rule == "keep":
        review.kept_spikes.update(rows.lines[which].tolist())
    if rule:
        worst = review.lift(max(abs(height) for _, height in spikes))
        done = f"{'Kept' if rule == 'keep' else 'Dropped'} the spike on {review.lines(rows.lines[which])}"
        review.note("spike", f"{done}, up to {worst} off the rest, as spikes asks.", rows.angles[which[0]])
    else:
        _refuse_spikes(review, rows, spikes, periodic and not closed)
    sound = np.ones(len(rows), bool)
    sound[which] = rule == "keep"
    if closed and rows.lifts[-1] == rows.lifts[0]:
        sound[-1] = sound[0]
    return rows[sound]


def _refuse_spikes(review: Review, rows: Rows, spikes: list[tuple[int, float]], ends_join: bool) -> None:
    by_line: dict[int, tuple[int, float]] = {}
    for row, height in spikes:
        by_line.setdefault(int(rows.lines[row]), (row, height))  # a mirrored row is there twice
    for count, (row, height) in enumerate(list(by_line.values())[:MOST_NAMED], 1):
        cause = (
            f"a spike: the lift of {review.lift(rows.lifts[row])} at {review.angle(rows.angles[row])} is "
            f"{review.lift(abs(height))} {'above' if height > 0 else 'below'} the run of its neighbours"
        )
        if ends_join and row in (0, len(rows) - 1):
            first, last = review.lift(rows.lifts[0]), review.lift(rows.lifts[-1])
            cause = f"the ends do not meet (the lift starts at {first} and ends at {last}), making {cause}"
        if count == MOST_NAMED < len(by_line):
            cause += f", and there are {len(by_line) - count} more"
        cure = 'Mend it, or set spikes = "drop". If it is real, set spikes = "keep"'
        review.fault(rows.lines[row], cause, cure)


def _clipped(review: Review, rows: Rows) -> Rows:
    if (least := float(rows.lifts.min())) < 0:
        message = f"Raised {np.sum(rows.lifts < 0)} rows to 0, by up to {review.lift(-least)}"
        review.note("baseline", f"{message}, as baseline asks.", rows.angles[np.argmin(rows.lifts)])
    return replace(rows, lifts=np.maximum(rows.lifts, 0))


def _shifted(review: Review, rows: Rows) -> Rows:
    if least := float(rows.lifts.min()):
        message = f"Took the least lift, {review.lift(least)}, off every row, as baseline asks."
        review.note("baseline", message)
    return replace(rows, lifts=rows.lifts - least)


def _judge_baseline(review: Review, rows: Rows, precision: Precision) -> None:
    """A turning cam's size is given at lift 0, so the table's lowest lift should be that."""
    shape, lowest = review.shape, int(np.argmin(rows.lifts))
    if review.keys.baseline or shape.lift is Quantity.NUMBER or shape.along is not Quantity.ANGLE:
        return
    least, keep = float(rows.lifts[lowest]), 'If it is meant so, set baseline = "keep"'
    if least < -precision.same:
        cause = f"the baseline is below zero on {np.sum(rows.lifts < 0)} rows, down to {review.lift(least)}"
        cure = 'Set baseline = "clip" to make those rows 0, or baseline = "shift" to raise all rows'
        review.fault(rows.lines[lowest], cause, f"{cure}. {keep}")
    elif least > np.ptp(rows.lifts) > 0:
        cause = f"the least lift is {review.lift(least)}, more than the stroke: these seem to be radii"
        review.fault(rows.lines[lowest], cause, f'Set baseline = "shift" to take that off every row. {keep}')
    elif least > precision.same and review.keys.close != "blend":
        message = (
            f"The lift never falls below {review.lift(least)}, so the cam stays that far above its base."
        )
        review.note("baseline", f'{message} Set baseline = "shift" to take it off.', rows.angles[lowest])


def _judge_noise(review: Review, rows: Rows, span: float, precision: Precision) -> None:
    if review.keys.band == "auto" or len(rows) < _FEWEST_TO_JUDGE:
        return
    rough = Surroundings(rows, span, review.shape.periodic).rough_rows(precision.band)
    if not len(rough):
        return
    line = rows.lines[rough].max() if not rows.lines[rough[0]] else rows.lines[rough[0]]
    cause = f"the lifts are noisy: {len(rough)} rows zigzag past the band of {review.lift(precision.band)}"
    cure = 'Set band = "auto" or a wider band, or the cam will follow the noise'
    if review.faults:  # alone it stops nothing, but it should be settled along with the rest
        review.fault(line, cause, cure)
    else:
        review.note("noise", f"From {review.lines([line])} on, {cause}. {cure}.", rows.angles[rough[0]])
