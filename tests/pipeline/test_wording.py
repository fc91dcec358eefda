import pytest

from cncam.core.findings import Figure, Listing
from cncam.core.units import Quantity, Units
from cncam.pipeline.wording import figure_text, listing_cells


@pytest.mark.parametrize(
    ("figure", "text"),
    [
        (Figure("lift", 25.4), "1 in"),
        (Figure("velocity", 50.8, suffix="/rad"), "2 in/rad"),
        (Figure("stress", 900, Quantity.NUMBER, "psi"), "900 psi"),
    ],
)
def test_a_rate_joins_its_unit_and_any_other_suffix_stands_apart(figure, text):
    assert figure_text(figure, Units.INCH) == text


def test_a_listing_converts_numbers_keeps_words_and_marks_gaps():
    columns = [(name, Quantity.LENGTH) for name in ("size", "suits", "reach")]
    listing = Listing("tools", "Tools", columns, [[12.7, "roughing", None]])
    assert listing_cells(listing, Units.INCH) == [["0.5 in", "roughing", "-"]]
