"""The job's [law]: motion segments or a lift table, made into a law."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cncam.core.context import Context
from cncam.inputs.built_law import BuiltLaw, LawShape
from cncam.inputs.segments import SegmentSection, jump_checks, law_from_sections
from cncam.keys.line_ranges import LineRanges
from cncam.keys.section import FilePath, Section
from cncam.laws.motions import MotionName

Ordinal = Annotated[int, Field(ge=1)]
Name = Annotated[str, Field(min_length=1)]
WHOLE_TURN = LawShape()


class LawSection(Section):
    segments: list[SegmentSection] | None = None
    table: FilePath | None = None
    correction: FilePath | None = None
    sheet: Ordinal | Name | None = None
    angle_column: Ordinal | Name | None = None
    lift_column: Ordinal | Name | None = None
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


def build_law(section: LawSection, context: Context, shape: LawShape = WHOLE_TURN) -> BuiltLaw:
    known: dict[tuple[str, LawShape], BuiltLaw] = {} if context.built_laws is None else context.built_laws
    key = (repr(section), shape)
    if key not in known:
        known[key] = _built(section, context, shape)
    return known[key]


def _built(section: LawSection, context: Context, shape: LawShape) -> BuiltLaw:
    if section.segments is not None:
        built = BuiltLaw(law_from_sections(section.segments, context, shape))
    else:
        from cncam.inputs.table.law import law_from_table

        built = law_from_table(section, context, shape)
    built = replace(built, checks=(*built.checks, *jump_checks(built.law, context, shape)))
    if section.correction is None:
        return built
    from cncam.inputs.correction import corrected

    return corrected(built, section.correction, context, shape)
