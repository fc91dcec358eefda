"""The key `skip_lines`: lines of a file, singly or as ranges."""

import re
from collections.abc import Iterable
from typing import Annotated

from pydantic import AfterValidator, Field

from cncam.core.input_limits import MAX_ROWS


def _line_range(entry: int | str) -> range:
    """Empty if the entry is malformed."""
    found = re.fullmatch(r"(\d{1,9})(?: ?- ?(\d{1,9}))?", str(entry))
    return range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)


def _well_formed(entries: list[int | str]) -> list[int | str]:
    if not all(map(_line_range, entries)):
        raise ValueError('must list line numbers and rising ranges. Write it as [12, "40-45"]')
    return entries


LineRanges = Annotated[list[Annotated[int, Field(ge=1)] | str], AfterValidator(_well_formed)]


def named_lines(entries: Iterable[int | str]) -> set[int]:
    lines: set[int] = set()
    reached = 0
    for run in sorted(map(_line_range, entries), key=lambda run: run.start):
        lines.update(range(max(run.start, reached), min(run.stop, 3 * MAX_ROWS)))
        reached = max(reached, run.stop)
    return lines
