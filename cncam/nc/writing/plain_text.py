"""Users' text in the few characters that every control takes for text."""

import re
import unicodedata

_SPELT_OUT = {
    "\N{DEGREE SIGN}": " deg",
    "\N{PLUS-MINUS SIGN}": "+-",
    "\N{MICRO SIGN}": "u",
    "\N{GREEK SMALL LETTER MU}": "u",
    "\N{DIAMETER SIGN}": "D",
    "\N{LATIN CAPITAL LETTER O WITH STROKE}": "O",
    "\N{LATIN SMALL LETTER O WITH STROKE}": "o",
    "\N{LATIN SMALL LETTER SHARP S}": "ss",
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "%": " pct",
    ";": ",",
    "'": "",
}


def plain_text(text: str, marks: str) -> str:
    """ASCII letters, digits, single blanks and the given marks. Other alphabets become "_"."""
    text = unicodedata.normalize("NFKD", text.translate(str.maketrans(_SPELT_OUT)))
    if ":" not in marks:
        text = text.replace(": ", " - ")
    if "/" not in marks:
        text = text.replace("/min", " per min").replace("/", "_")
    text = "".join(
        each if each.isascii() else "_" if each.isalnum() else " "
        for each in text
        if not unicodedata.combining(each)
    )
    return " ".join(re.sub(f"[^A-Za-z0-9{re.escape(marks)}]", " ", text).split())
