"""The keys that every job file shares."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from cncam.keys.section import Section
from cncam.keys.values import Length, Name
from cncam.parts.model.blank import Blank

JOB_FORMAT = 1


class CommonKeys(Section):
    format: int = JOB_FORMAT
    name: Name | None = None
    units: Literal["mm", "inch"] = "mm"
    tolerance: Annotated[Length, Field(gt=0)] | None = None
    blank: Blank | None = None
    operations: list[dict[str, Any]] = Field(default_factory=list, max_length=100)

    @field_validator("format")
    @classmethod
    def _known_format(cls, value: int) -> int:
        if value != JOB_FORMAT:
            raise ValueError(f"this cncam reads format {JOB_FORMAT}, not {value}. Install a newer cncam")
        return value
