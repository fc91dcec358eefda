"""The keys of a [law] table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cncam.keys.line_ranges import LineRanges
from cncam.keys.section import Section
from cncam.keys.values import FilePath, Label, Ordinal, PositiveAngle, PositiveLength
from cncam.laws.motions import MotionName

RATE_KEYS = ("start_velocity", "start_acceleration", "end_velocity", "end_acceleration")


class SegmentSection(Section):
    """`to` and the rates stay in the user's units here, since only the part knows what they measure."""

    motion: MotionName
    angle: PositiveAngle | None = None
    length: PositiveLength | None = None
    to: float | None = None
    start_velocity: float | None = None
    start_acceleration: float | None = None
    end_velocity: float | None = None
    end_acceleration: float | None = None

    @model_validator(mode="after")
    def _keys_suit_the_motion(self) -> Self:
        if self.to is None and self.motion != "dwell":
            raise ValueError(f"a {self.motion} segment needs the lift that it reaches. Add `to`")
        given = [key for key in RATE_KEYS if getattr(self, key) is not None]
        if given and self.motion != "polynomial":
            raise ValueError(f'only motion = "polynomial" takes {given[0]}. Remove it, or change the motion')
        return self


class LawSection(Section):
    segments: list[SegmentSection] | None = None
    table: FilePath | None = None
    correction: FilePath | None = None
    sheet: Ordinal | Label | None = None
    angle_column: Ordinal | Label | None = None
    lift_column: Ordinal | Label | None = None
    decimal: Literal["point", "comma"] | None = None
    skip_lines: LineRanges = Field(default_factory=list)
    # The lengths are for a linear cam, whose first column is its travel.
    angle_unit: Literal["deg", "crank", "rad", "mm", "inch", "m", "cm", "um"] | None = None
    lift_unit: Literal["mm", "inch", "m", "cm", "um", "thou", "deg", "rad"] | None = None
    # Left in job units: only the part knows whether the lift is a length or a swing.
    band: Annotated[float, Field(gt=0)] | Literal["auto"] | None = None
    mirror: bool = False
    close: Literal["blend", "join"] | None = None
    between: MotionName | None = None
    duplicates: Literal["mean", "first", "last"] | None = None
    spikes: Literal["drop", "keep"] | None = None
    baseline: Literal["clip", "shift", "keep"] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.segments is None and self.table is None:
            raise ValueError('gives no law. Add segments = [...] or table = "lift.csv"')
        if self.segments is not None:
            if self.table is not None:
                raise ValueError("has both segments and a table. Keep one of them")
            if stray := sorted(self.model_fields_set - {"segments", "table", "correction"}):
                raise ValueError(f"has segments, and also keys for a table. Remove {', '.join(stray)}")
        if self.between == "dwell":
            raise ValueError('between = "dwell" cannot join two lifts. Name a motion such as "modified-sine"')
        if self.between is not None and self.band is not None:
            raise ValueError("between passes through every row exactly, so band has no use. Keep one of them")
        return self
