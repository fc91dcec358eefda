"""Typed TOML files: the strict base model, lengths and angles, and messages for what is wrong."""

import difflib
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, ValidationInfo
from pydantic_core import ErrorDetails

from cncam.core.errors import InputError
from cncam.core.input_limits import MAX_ANGLE, MAX_LENGTH, MAX_SETTINGS_BYTES, MIN_ANGLE, MIN_LENGTH
from cncam.core.units import Units
from cncam.formats.text import decode, is_unicode, read_bytes

_FOREIGN_VALUE = re.compile(
    r"""(?m)^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*?(?:"[^"\n]*|'[^'\n]*)?[^\0-\x7f]"""
).search


class Section(BaseModel):
    """A table of keys. Values arrive in mm and radians; so defaults are written in mm and radians.

    A validator reports a fault by raising ValueError("the cause. The cure").
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, strict=True, defer_build=True)


def _to_mm(value: float, info: ValidationInfo) -> float:
    units: Units = (info.context or {}).get("units", Units.MM)
    if abs(value) * units.mm > MAX_LENGTH:
        raise ValueError(f"{value:g} is past the limit of {MAX_LENGTH / units.mm:.0f}. Check the unit")
    return value * units.mm


def _size_to_mm(value: float, info: ValidationInfo) -> float:
    size = _to_mm(value, info)
    if size < MIN_LENGTH:
        raise ValueError(f"{value:g} is too small to tell from 0. Check the unit")
    return size


def _allowance_to_mm(value: float, info: ValidationInfo) -> float:
    size = _to_mm(value, info)
    return size if size >= MIN_LENGTH else 0.0


def _span_to_radians(value: float) -> float:
    if value < MIN_ANGLE:
        raise ValueError(f"{value:g} is too small to tell from 0. Give it in degrees")
    return math.radians(value)


def _beside_file(value: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    # A file written on Windows must open elsewhere too.
    return folder / str(value).replace("\\", "/")


Length = Annotated[float, AfterValidator(_to_mm)]
PositiveLength = Annotated[float, Field(gt=0), AfterValidator(_size_to_mm)]
Allowance = Annotated[float, Field(ge=0), AfterValidator(_allowance_to_mm)]  # a length that may be 0
Feed = PositiveLength  # per minute
Angle = Annotated[float, AfterValidator(math.radians)]
PositiveAngle = Annotated[float, Field(gt=0, le=MAX_ANGLE), AfterValidator(_span_to_radians)]
FilePath = Annotated[Path, Field(strict=False), AfterValidator(_beside_file)]

Model = TypeVar("Model", bound=BaseModel)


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


def validate(
    model: type[Model], keys: Mapping[str, Any], file: Path | str, units: Units = Units.MM, under: str = ""
) -> Model:
    """The keys as a model, or an InputError that names each faulty one. `under` is their table."""
    try:
        return model.model_validate(keys, context={"units": units, "folder": Path(file).parent})
    except ValidationError as error:
        faults: dict[str, str] = {}
        # A misspelt key is also a missing one: the misspelling says more, so it goes first.
        for detail in sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden"):
            key, cause = _key_name(detail, keys, under), _explain(detail, model)
            faults[key] = f"{faults[key]}; or it {cause}" if key in faults else cause
        (first_key, first), *others = list(faults.items())[:10]
        more = "".join(f".\n{file}: {key}: {cause}" for key, cause in others)
        raise InputError(first + more, place=f"{file}: {first_key}" if first_key else str(file)) from None


def _key_name(detail: ErrorDetails, keys: Any, under: str) -> str:
    """The key as the user would find it: pydantic's path, less the names of union members."""
    name = under
    for position, step in enumerate(detail["loc"]):
        if isinstance(step, int) and isinstance(keys, list):
            name, keys = f"{name}[{step + 1}]", keys[step] if step < len(keys) else None
        elif isinstance(keys, Mapping) and step in keys:
            name, keys = f"{name}.{step}", keys[step]
        elif detail["type"] == "missing" and position == len(detail["loc"]) - 1:
            name = f"{name}.{step}"
    return name.lstrip(".")


def _explain(detail: ErrorDetails, model: type[BaseModel]) -> str:
    kind, given = detail["type"], detail["input"]
    if kind == "missing":
        return "this key is missing. Add it"
    if kind == "extra_forbidden":
        known = _keys_beside(model, detail["loc"][:-1])
        close = difflib.get_close_matches(str(detail["loc"][-1]).lower(), known, 1)
        return "there is no such key here. " + (f"Write {close[0]}" if close else f"Use: {', '.join(known)}")
    if kind == "value_error":
        return detail["msg"].removeprefix("Value error, ").rstrip(".")
    if kind == "list_type" and isinstance(given, dict):
        return f"must be a list of tables. Head each with double brackets: [[{detail['loc'][-1]}]]"
    wanted = {
        "model_type": "must be a table of keys",
        "dict_type": "must be a table of keys",
        "float_type": "must be a number, without quotes or a unit",
        "list_type": "must be a list in square brackets",
        "int_type": "must be a whole number",
        "bool_type": "must be true or false",
        "string_type": "must be text in quotes",
        "path_type": "must be a file name in quotes",
    }.get(kind, re.sub(r"^\w+ should", "must", detail["msg"]))
    return f"{wanted} (it is {given!r:.60})"


def _keys_beside(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    models = [model]
    for step in path:
        fields = [each.model_fields[step] for each in models if step in each.model_fields]
        if fields:
            models = [inner for field in fields for inner in _models_in(field.annotation)]
    return sorted({field.alias or name for each in models for name, field in each.model_fields.items()})


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)
