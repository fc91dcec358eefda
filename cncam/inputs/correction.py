"""A law with the correction from `cncam inspect` added to it."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.core.findings import Check
from cncam.core.units import UNIT_MM, Quantity
from cncam.formats.headers import angle_units, length_units
from cncam.formats.table import read_table
from cncam.inputs.built_law import BuiltLaw, LawShape
from cncam.laws.band_fit import fit_band
from cncam.laws.law import Law, Motion, Stretch

_FIT_BAND = 0.00002  # mm at the follower: the file's rows are smooth already
_GREATEST_CORRECTION = 1.0  # mm at the follower; more is no error of a machine
_WIDEST_STEP = TURN / 12
_SCALES = {unit: UNIT_MM[unit] for unit in ("mm", "inch", "um")} | {"deg": math.pi / 180}
_WRITTEN_BY = "Give a file that `cncam inspect` wrote"


def correction_header(shape: LawShape, context: Context) -> str:
    return f"angle (deg),correction ({context.units.symbol(shape.lift)})"


def read_correction(path: Path, context: Context, shape: LawShape) -> Law:
    if not (shape.periodic and shape.along is Quantity.ANGLE and shape.lift is not Quantity.NUMBER):
        place = context.place(f"{shape.key}.correction")
        raise InputError("only a cam that turns fully takes a correction", "Remove this key", place)
    table = read_table(path)
    columns, swing = table.numeric, shape.lift is Quantity.ANGLE
    units = (angle_units if swing else length_units)(columns[-1].header)
    scale = _SCALES.get(units[0]) if len(units) == 1 else None
    if len(columns) != 2 or "correction" not in columns[1].header.lower() or scale is None:
        cause = f"does not have the columns {correction_header(shape, context)}"
        raise InputError(cause, _WRITTEN_BY, str(path))
    degrees, values = table.values(*columns)
    angles, lifts = np.radians(degrees), values * scale
    steps = np.diff(angles, append=angles[0] + TURN)
    for faulty, cause in (
        ((steps <= 0) | (steps > _WIDEST_STEP), "the angles do not rise once round the cam in small steps"),
        (
            ~(np.abs(lifts) * shape.lever <= _GREATEST_CORRECTION),
            f"it moves the follower over {context.length(_GREATEST_CORRECTION)}",
        ),
    ):
        if faulty.any():
            raise InputError(cause, _WRITTEN_BY, table.place(table.lines[faulty.argmax()]))
    return fit_band(angles, lifts, _FIT_BAND / shape.lever)


def corrected(built: BuiltLaw, path: Path, context: Context, shape: LawShape) -> BuiltLaw:
    correction = read_correction(path, context, shape)

    def plus(stretch: Stretch) -> Stretch:
        def evaluate(angles: Floats) -> Motion:
            return Motion(*np.add(stretch.evaluate(angles), correction(angles)))

        detail = max(stretch.detail, math.ceil(math.degrees(stretch.end - stretch.start)))
        return Stretch(stretch.start, stretch.end, evaluate, detail=detail)

    most = context.units.show(np.abs(correction(np.linspace(0, TURN, 1441)).lift).max(), shape.lift)
    message = (
        f"{path.name} moves the law by up to {most}, to cancel the errors of the machine and set-up that it "
        "was measured from. On any other, remove correction."
    )
    law = Law(tuple(map(plus, built.law.stretches)))
    return replace(built, law=law, checks=(*built.checks, Check("correction", "warn", message)))
