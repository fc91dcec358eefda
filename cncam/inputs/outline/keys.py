"""The keys that name an outline's file and say how to read it."""

import math
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from cncam.keys.line_ranges import LineRanges
from cncam.keys.section import Section
from cncam.keys.values import FilePath, Label, Length, Ordinal, PositiveLength


class OutlineKeys(Section):
    file: FilePath
    file_unit: Literal["mm", "inch", "m", "cm", "um", "thou"] | None = None
    axis: Annotated[list[Length], Field(min_length=2, max_length=2)] = Field(default=[0.0, 0.0])
    band: PositiveLength | Literal["auto"] | None = None
    corner_angle: Annotated[float, Field(ge=0, le=180), AfterValidator(math.radians)] | None = None
    # For a drawing
    layer: Label | Annotated[list[Label], Field(min_length=1)] | None = None
    outline: Ordinal | None = None
    holes: bool = True
    gap: PositiveLength = 0.01
    # For points
    coordinates: Literal["xy", "polar"] | None = None
    columns: Annotated[list[Ordinal | Label], Field(min_length=2, max_length=2)] | None = None
    angle_unit: Literal["deg", "rad"] | None = None
    sheet: Ordinal | Label | None = None
    decimal: Literal["point", "comma"] | None = None
    skip_lines: LineRanges = Field(default_factory=list)
    spikes: Literal["drop", "keep"] | None = None

    @field_validator("layer", mode="before")
    @classmethod
    def _numbered_layer(cls, layer: object) -> object:
        return str(layer) if type(layer) is int else layer


class StraightRunKeys(Section):
    min_length: PositiveLength | None = None
    links: int = Field(default=5, ge=2, le=100)
    rule: Literal["least", "difference"] = "least"
    max_bulge: PositiveLength | None = None
