"""A job or machine file as plain keys, or a message that names the line that is no TOML."""

import re
import tomllib
from pathlib import Path
from typing import Any

from cncam.core.errors import InputError
from cncam.core.input_limits import MAX_SETTINGS_BYTES
from cncam.formats.text import decode, is_unicode, read_bytes

_FOREIGN_VALUE = re.compile(
    r"""(?m)^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*?(?:"[^"\n]*|'[^'\n]*)?[^\0-\x7f]"""
).search


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MAX_SETTINGS_BYTES)
    text = decode(data, str(path))
    # A comment may be in any code page, but a name read in the wrong one would name the wrong file.
    if not is_unicode(data) and (found := _FOREIGN_VALUE(text)):
        place = f"{path}, line {text.count(chr(10), 0, found.end()) + 1}"
        raise InputError(
            "its letters are in a code page that the file does not name", "Save it as UTF-8", place
        )
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its brackets are nested too deeply", "Write plain keys", str(path)) from None
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        lines = text.split("\n")
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        line = lines[number - 1].strip()[:80]
        cause = re.sub(r" \(at .*\)", "", str(error))
        raise InputError(f"not TOML ({cause}): {line}", _toml_cure(line), f"{path}, line {number}") from None


def _toml_cure(line: str) -> str:
    if re.search(r"[\u2018\u2019\u201c-\u201e]", line):
        return 'Type straight quotes (") in place of the curly ones'
    if re.search(r"=\s*[-+]?\d+,\d", line):
        return "Write numbers with a decimal point, not a comma"
    if "\xa0" in line:
        return "Retype the line: it holds a no-break space"
    if "\\" in line:
        return "Write a path with forward slashes, or between single quotes"
    return 'Write each key once, as name = 1.5 or name = "text"'
