import pytest

from cncam.formats.delimited import split_lines
from cncam.formats.layout import find_body

ROWS = ["10;0.5", "20;1.5", "30;2.5", "40;3.5"]


@pytest.mark.parametrize(
    ("top", "first"),
    [
        pytest.param(["1;4", "angle;lift"], 2, id="settings above the header"),
        pytest.param(["4"], 1, id="a count of the rows"),
        pytest.param(["3"], 1, id="a count of the steps"),
        pytest.param(["0"], 0, id="a row with no lift"),
        pytest.param(["?;0.1", "# checked"], 0, id="a row with no angle"),
        pytest.param(["Cam;7"], 1, id="a title with a number"),
        pytest.param(["angle;lift", "0 0.000"], 1, id="a garbled row under a header"),
        pytest.param(["Cam seven", "0 0.000"], 2, id="digits under no header"),
    ],
)
def test_where_the_rows_begin(top, first):
    lines = split_lines(list(enumerate([*top, *ROWS, "end"], 1))).lines
    assert find_body(lines, [0, 1], 2, ";") == range(first, len(top) + len(ROWS))
