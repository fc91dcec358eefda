"""Figures and listings as text, the same on the terminal and on the page."""

from cncam.core.findings import Figure, Listing
from cncam.core.units import Units


def with_suffix(text: str, suffix: str) -> str:
    """A rate follows its unit closely, as in "mm/rad". Any other suffix is a word of its own."""
    return f"{text} {suffix}" if suffix and not suffix.startswith("/") else text + suffix


def figure_text(figure: Figure, units: Units) -> str:
    return with_suffix(units.show(figure.value, figure.quantity), figure.suffix)


def listing_cells(listing: Listing, units: Units) -> list[list[str]]:
    return [
        [
            cell if isinstance(cell, str) else "-" if cell is None else units.show(cell, quantity)
            for cell, (_, quantity) in zip(row, listing.columns, strict=True)
        ]
        for row in listing.rows
    ]
