"""The [follower] and [limits] tables that cams share."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from cncam.core.context import Context
from cncam.core.units import Quantity
from cncam.inputs.built_law import LawShape
from cncam.keys.section import Section
from cncam.keys.values import Length, PositiveLength


class FollowerKeys(Section):
    kind: Literal["roller", "flat", "knife"]
    radius: PositiveLength | None = None
    # Of a slide's line from the axis; of a flat rocker's face from its pivot, towards the cam.
    offset: Length = 0
    arm: PositiveLength | None = None
    pivot: PositiveLength | None = None
    face_width: PositiveLength | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind == "roller" and self.radius is None:
            raise ValueError("a roller needs its radius. Add radius")
        if self.kind != "roller" and self.radius is not None:
            raise ValueError(f'a {self.kind} follower has no radius. Remove radius, or write kind = "roller"')
        if self.kind != "flat" and self.face_width is not None:
            raise ValueError("only a flat follower has a face. Remove face_width")
        if self.arm is not None and self.pivot is None:
            raise ValueError("a rocker needs pivot, its distance from the cam's axis. Add it")
        if self.kind != "flat" and self.pivot is not None and self.arm is None:
            raise ValueError("a rocker needs arm, its length from the pivot. Add it")
        if self.kind != "flat" and self.pivot is not None and self.offset != 0:
            raise ValueError("offset is for a follower that slides. Remove it, or remove arm and pivot")
        return self

    @property
    def law_shape(self) -> LawShape:
        if self.pivot is None:
            return LawShape()
        return LawShape(Quantity.ANGLE, lever=self.arm or self.pivot)

    def describe(self, context: Context) -> str:
        tip = f"roller R {context.length(self.radius)}" if self.radius else f"{self.kind} follower"
        return tip + (" on a rocker" if self.pivot else "")


class Limits(Section):
    pressure_angle: Annotated[float, Field(gt=0, lt=90), AfterValidator(math.radians)] | None = None
    undercut: float = Field(
        default=1.2, ge=1, le=10
    )  # the pitch curve's least convex radius, in roller radii
    min_radius: PositiveLength | None = None  # of the metal, where it is convex

    def pressure_limit(self, rocker: bool) -> float:
        return self.pressure_angle or math.radians(45 if rocker else 30)
