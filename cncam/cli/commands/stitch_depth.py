import json
import math
from typing import Annotated, Any

import typer

from cncam.core.errors import InputError
from cncam.core.input_limits import MAX_LENGTH
from cncam.core.tolerances import COUNT_SLACK

_MOST_ROWS = 10_000


def _size(meaning: str) -> Any:
    return typer.Option(metavar="LENGTH", help=meaning, show_default=False)


def stitch_depth(
    *,
    loop_length: Annotated[str | None, _size("Yarn in one loop. FROM:TO:STEP tables a range.")] = None,
    depth: Annotated[str | None, _size("Work backwards from this depth, or from FROM:TO:STEP.")] = None,
    yarn_diameter: Annotated[float, _size("Of the yarn.")],
    hook_diameter: Annotated[float, _size("Of the wire of the needle's hook.")],
    sinker_thickness: Annotated[float, _size("Along the row of needles.")],
    sinker_radius: Annotated[float, _size("Of the sinker's top edges.")],
    needle_pitch: Annotated[float, _size("From needle to needle.")],
    units: Annotated[str, typer.Option(metavar="mm|inch", help="Of every length.")] = "mm",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Find how deep a knitting needle must sink to draw a loop."""
    from cncam.core.units import Units
    from cncam.parts.stitch_cam.yarn_loop import Knitting

    if units not in ("mm", "inch"):
        raise InputError(f"there is no unit {units!r:.20}", "Use mm or inch", "--units")
    if (loop_length is None) == (depth is None):
        raise InputError("the stitch needs one size", "Give --loop-length or --depth")
    scale = Units(units).mm
    sizes = {
        "yarn_diameter": yarn_diameter,
        "hook_diameter": hook_diameter,
        "sinker_thickness": sinker_thickness,
        "sinker_radius": sinker_radius,
        "needle_pitch": needle_pitch,
    }
    for name, size in sizes.items():
        if not (0 < size <= MAX_LENGTH or (size == 0 and name == "sinker_radius")):
            raise InputError(
                f"{size:g} is no size", "Give a length above zero", f"--{name.replace('_', '-')}"
            )
    given = loop_length if depth is None else depth
    values = _values(given or "", "--loop-length" if depth is None else "--depth")
    knitting = Knitting(**{name: size * scale for name, size in sizes.items()}, units=Units(units))
    find = knitting.loop_of_length if depth is None else knitting.loop_of_depth
    rows = [
        {
            "depth": loop.depth / scale,
            "wrap_angle": math.degrees(loop.wrap_angle),
            "straight_length": loop.straight_length / scale,
            "loop_length": loop.loop_length / scale,
        }
        for loop in (find(value * scale) for value in values)
    ]
    print(_text(rows, units, ":" in (given or ""), as_json))


def _values(text: str, option: str) -> list[float]:
    """One number, or FROM:TO:STEP with both ends."""
    try:
        numbers = [float(word) for word in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) not in (1, 3) or not all(abs(number) <= MAX_LENGTH for number in numbers):
        cure = "Write a number with a decimal point, or a range as FROM:TO:STEP, such as 3:6:0.5"
        raise InputError(f"{text!r:.40} is no length", cure, option)
    if len(numbers) == 1:
        return numbers
    first, last, step = numbers
    if step <= 0 or not 0 <= last - first <= step * _MOST_ROWS:
        cure = f"Give FROM:TO:STEP with TO at or above FROM, and a step that makes at most {_MOST_ROWS} rows"
        raise InputError(f"the range {text:.40} cannot be tabled", cure, option)
    return [first + step * row for row in range(int((last - first) / step + COUNT_SLACK) + 1)]


def _text(rows: list[dict[str, float]], units: str, table: bool, as_json: bool) -> str:
    if as_json:
        rounded = [{name: round(value, 7) for name, value in row.items()} for row in rows]
        return json.dumps({"units": units, **({"rows": rounded} if table else rounded[0])}, indent=2)

    unit, decimals = ("in", 5) if units == "inch" else ("mm", 4)

    def shown(name: str, value: float) -> str:
        return f"{value:z.{3 if name == 'wrap_angle' else decimals}f}"

    if table:
        names = ["loop_length", "depth", "wrap_angle", "straight_length"]
        return "\n".join([",".join(names), *(",".join(shown(n, row[n]) for n in names) for row in rows)])
    return "\n".join(
        f"{name:16} {shown(name, value)} {'deg' if name == 'wrap_angle' else unit}"
        for name, value in rows[0].items()
    )
