"""The kinds of value that keys take. Lengths arrive in mm and angles in radians."""

import math
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo

from cncam.core.input_limits import MAX_ANGLE, MAX_LENGTH, MIN_ANGLE, MIN_LENGTH
from cncam.core.units import Units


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


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("the name is empty. Write one, or leave the key out")
    return name


Name = Annotated[str, Field(max_length=200), AfterValidator(_not_blank)]
Ordinal = Annotated[int, Field(ge=1)]
Label = Annotated[str, Field(min_length=1)]
Length = Annotated[float, AfterValidator(_to_mm)]
PositiveLength = Annotated[float, Field(gt=0), AfterValidator(_size_to_mm)]
Allowance = Annotated[float, Field(ge=0), AfterValidator(_allowance_to_mm)]  # a length that may be 0
Feed = PositiveLength  # per minute
Angle = Annotated[float, AfterValidator(math.radians)]
PositiveAngle = Annotated[float, Field(gt=0, le=MAX_ANGLE), AfterValidator(_span_to_radians)]
FilePath = Annotated[Path, Field(strict=False), AfterValidator(_beside_file)]
