"""An outline from a DXF drawing or a file of points, as an exact curve."""

from dataclasses import replace

from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.formats.dxf_records import is_drawing
from cncam.inputs.outline.drawn import drawn_outline
from cncam.inputs.outline.keys import OutlineKeys, StraightRunKeys
from cncam.inputs.outline.points import listed_outline
from cncam.inputs.outline.result import Outline, Reading

_FOR_DRAWINGS = {"layer", "outline", "holes", "gap"}
_FOR_POINTS = {"coordinates", "columns", "angle_unit", "sheet", "decimal", "skip_lines", "spikes"}


def read_outline(
    keys: OutlineKeys,
    context: Context,
    closed: bool = True,
    inside: bool = False,
    straight_runs: StraightRunKeys | None = None,
) -> Outline:
    """The file's closed outline, or with `closed` false its open one. `inside`: the metal lies outside it.

    Without headers, an open outline's points may be x and y or polar: `keys.coordinates` must then say which.
    """
    drawing, reading = is_drawing(keys.file), Reading(keys, context, closed)
    if stray := sorted(keys.model_fields_set & (_FOR_POINTS if drawing else _FOR_DRAWINGS)):
        cause = f"is {'a drawing' if drawing else 'a file of points'}, for which {stray[0]} has no use"
        raise InputError(cause, f"Remove {', '.join(stray)} from the job", str(keys.file))
    try:
        found = (
            drawn_outline(reading, inside, straight_runs)
            if drawing
            else listed_outline(reading, straight_runs)
        )
    except InputError as error:
        if reading.unit_doubt in (None, error):
            raise
        raise InputError(f"{error}\n{reading.unit_doubt}") from None
    if reading.unit_doubt:
        raise reading.unit_doubt
    return replace(found, checks=tuple(reading.checks))
