"""Plain keys made into a Section, or a message that names each wrong one."""

import difflib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from cncam.core.errors import InputError
from cncam.core.units import Units

Model = TypeVar("Model", bound=BaseModel)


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
