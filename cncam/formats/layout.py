"""Which lines of a file are titles, which the header and which the rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from cncam.core.errors import InputError
from cncam.formats import headers
from cncam.formats.cells import is_number, quoted
from cncam.formats.delimited import SPACES, Line, split

MAX_COLUMNS = 1000
_SAMPLE = 24  # rows that the layout is judged on
_HEADER_LINES = 3  # names, symbols and units may each have a line


def lines_across(lines: Sequence[Line]) -> list[Line]:
    """The lines of a table that runs left to right, if it is one."""
    if len(lines) > 30:
        return []
    counts = [(line, sum(map(is_number, line.cells))) for line in lines if not line.comment]
    long = [line for line, count in counts if count >= 8]
    rows = sum(count >= 2 for _, count in counts)
    return long if 2 <= len(long) <= 5 and rows <= len(long) + 1 else []


def number_columns(lines: Sequence[Line]) -> tuple[list[int], int]:
    """The places (from 0) that mostly hold numbers, and the usual count of cells."""
    live = [line.cells for line in lines if not line.comment]
    for stride in (1 + len(live) // _SAMPLE, 1):
        sample = [(cells, _number_places(cells)) for cells in live[::stride][:2000]]
        if rows := [(cells, places) for cells, places in sample if len(places) > 1]:
            break
    if 4 * len(rows) < sum(len(places) == 1 and len(cells) == 1 for cells, places in sample):
        return [0], 1
    if not rows:
        return [0] if sum(len(places) for _, places in sample) > 1 else [], 1
    counts = Counter(place for _, places in rows for place in places)
    width = Counter(len(cells) for cells, _ in rows).most_common(1)[0][0]
    return sorted(place for place, count in counts.items() if 2 * count > len(rows)), width


def _number_places(cells: Sequence[str]) -> list[int]:
    return [place for place, cell in enumerate(cells[: MAX_COLUMNS + 1]) if is_number(cell)]


def _cell(line: Line, place: int) -> str:
    return line.cells[place] if place < len(line.cells) else ""


def _is_word(cell: str) -> bool:
    """Text that is no mistyped number."""
    return (
        re.match(r"\W*[^\W\d]{2}|[^\W\d][ .]|[\u2e80-\ud7ff]", cell) is not None
        and re.fullmatch(r"(?i)[-+]?(?:nan|inf\w*|null|none|na|err\w*)|#.*", cell) is None
    )


def find_body(lines: Sequence[Line], numeric: Sequence[int], width: int, separator: str) -> range | None:
    """From the first row to the last. A spoilt row at the top must not pass for a title."""

    def sound(line: Line) -> bool:
        return not line.comment and all(is_number(_cell(line, place)) for place in numeric[:2])

    first = next((index for index, line in enumerate(lines) if sound(line)), None)
    if first is None:
        return None
    last = next(index for index in range(len(lines) - 1, -1, -1) if sound(lines[index]))
    if not any(_names_columns(line) for line in lines[:first]):
        # Counts and settings may stand above the header.
        for index in range(first + 1, min(first + 4, last)):
            if _names_columns(lines[index]) and not lines[index].comment:
                first = next(later for later in range(index + 1, last + 1) if sound(lines[later]))
                break
    for index in range(first - 1, -1, -1):
        line = lines[index]
        if line.comment:
            continue
        lead, rest = _cell(line, numeric[0]), [_cell(line, place) for place in numeric[1:]]
        if separator == SPACES and len(line.cells) != width:
            break
        if not (is_number(lead) and not _counts_rows(line, last + 1 - first)) and (
            _is_word(lead) or not any(map(is_number, rest))
        ):
            break
        first = index
    # Under a header, a line of digits with no word in it is a row too, however it is punctuated.
    while (
        first > 1 and _is_garbled_row(lines[first - 1]) and any(map(_names_columns, lines[: first - 1][-4:]))
    ):
        first -= 1
    return range(first, last + 1)


def _is_garbled_row(line: Line) -> bool:
    digits = re.search(r"\d[.,]\d|\d[\s;,]+-?\d|[.,]\d\d", line.text)
    return bool(digits) and not line.comment and not re.search(r"[^\W\d]{2}", line.text)


def _counts_rows(line: Line, rows: int) -> bool:
    """Some programs put the count of rows, or of steps, above them."""
    return line.text.strip() in (str(rows), str(rows - 1))


def _names_columns(line: Line) -> bool:
    return (
        not any(map(is_number, line.cells))
        and headers.means(line.text, "angle")
        and headers.means(line.text, "lift")
    )


def is_row(line: Line, numeric: Sequence[int], inside: bool) -> bool:
    """Whether a line below the header is meant as a row, even a spoilt one."""
    lead = _cell(line, numeric[0])
    if inside and lead[:1].isdigit():
        return True
    if inside:
        cells = [_cell(line, place) for place in numeric]
        if _is_word(lead) and len(line.cells) > numeric[-1] + 1 and not all(map(is_number, cells[1:])):
            return False
        return any(is_number(cell) or re.match(r"[-+.]*\d", cell) for cell in cells)
    # Below the last sound row stand totals, dates and signatures.
    if _is_word(lead) or any(map(_is_word, line.cells[: numeric[0]])):
        return False
    if is_number(lead):
        return sum(map(_is_word, line.cells[numeric[0] :])) < 2 and not _is_word(_cell(line, numeric[1]))
    return is_number(_cell(line, numeric[1]))


def find_header(top: Sequence[Line], numeric: Sequence[int], width: int, separator: str) -> list[str]:
    """Each column's words, from the lines just above the rows that have a cell for each column."""
    found: list[list[str]] = []
    for line in [line for line in top if re.search(r"[^\W_]|\xb0", line.text)][: -_HEADER_LINES - 4 : -1]:
        cells = _header_cells(line, numeric, width, separator)
        if cells and line.comment and not found and not _says_something(cells):
            continue
        if cells:
            found.insert(0, cells)
        # Only a line of units or symbols has more of the header above it.
        if (found and not cells) or len(found) == _HEADER_LINES or (cells and not _only_units(cells)):
            break
    return [" ".join(filter(None, words)) for words in zip_longest(*found, fillvalue="")]


def _says_something(cells: Sequence[str]) -> bool:
    return any(
        headers.length_units(cell) or headers.angle_units(cell) or headers.means(cell, "angle")
        for cell in cells
    ) or any(headers.means(cell, "lift") for cell in cells[1:])


def _only_units(cells: Sequence[str]) -> bool:
    return all(
        len(cell) < 4
        or cell[0] in "(["
        or (" " not in cell and "_" not in cell and (headers.length_units(cell) or headers.angle_units(cell)))
        for cell in cells
    )


def _header_cells(line: Line, numeric: Sequence[int], width: int, separator: str) -> list[str]:
    if separator != SPACES and sum(bool(_cell(line, place)) for place in numeric) > 1:
        return [] if any(is_number(_cell(line, place)) for place in numeric[:2]) else line.cells
    if separator != SPACES and line.cells and not line.cells[0] and _only_units(line.cells):
        return line.cells
    if not separator:
        return []
    # A header may be spaced or punctuated unlike its rows.
    text = line.text.strip()
    with_units = re.findall(
        r"[^\s(\[]+(?:\s?[(\[][^()\[\]]*[)\]]|\sin\s\S+)?|[(\[][^()\[\]]*[)\]]", text[:2000]
    )
    for cells in (
        *(split(text, other) for other in "\t;,|"),
        re.split(r"\s{2,}", text),
        split(text, SPACES) if '"' in text else [],
        with_units,
        re.split(r"(?<=[)\]])\s+", text),
    ):
        if len(cells) == width and not any(map(is_number, cells)):
            return cells
    return []


def refuse_split_decimals(rows: Sequence[Line], names: Sequence[str], place: str) -> None:
    """In 12,3,75 a comma may be the separator or the decimal mark, and nothing tells which."""
    widest = max(len(row.cells) for row in rows)
    if widest > max(2, len(names)) and all(re.fullmatch(r"[-+\d, ]*", row.text) for row in rows):
        raise InputError(
            "commas seem to stand both between the columns and before the decimals",
            'Save it with semicolons between the columns. If all are whole numbers, set decimal = "point"',
            place,
        )


def misshapen_rows(rows: Sequence[Line], width: int, named: int, separator: str) -> dict[int, str]:
    faults = {}
    for index, row in enumerate(rows):
        count = len(row.cells)
        if count == width:
            continue
        if separator == SPACES:
            # Velocity and acceleration by differences have no value in the first and last rows.
            shifted = (
                is_number(row.cells[width]) if count > width else 1 < index < len(rows) - 2 and count > 1
            )
            shifted = shifted and all(map(is_number, row.cells[:width])) and _full_of_numbers(rows, width)
        else:
            pairs = pairwise(row.cells)
            split_number = any(left.lstrip("-").isdigit() and right.isdigit() for left, right in pairs)
            shifted = (
                separator == "," and count > max(width, named) and split_number and is_number(row.cells[-1])
            )
        if shifted:
            faults[index] = f"{quoted(row.text)} has {count} cells where the other rows have {width}"
    return faults


def _full_of_numbers(rows: Sequence[Line], width: int) -> bool:
    """False where the last column is a remark, which rows may well leave out."""
    return any(is_number(_cell(row, width - 1)) for row in rows[:: 1 + len(rows) // _SAMPLE])
