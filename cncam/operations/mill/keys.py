"""The keys of a `mill` operation on a flat part, and what follows from them alone."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from cncam.keys.section import Section
from cncam.keys.values import Allowance, Feed, PositiveLength
from cncam.operations.interface import MachiningKeys, Setup, Tooling

Cuttable = Literal["profile", "bore", "keyway", "holes"]
_LEAST_DIAMETER, _GREATEST_DIAMETER = 0.02, 1000  # mm


class Tabs(Section):
    count: int = Field(ge=1, le=100)
    width: PositiveLength
    height: PositiveLength  # from the part's underside


class MillKeys(MachiningKeys):
    tool_diameter: PositiveLength
    spindle: float = Field(gt=0)
    feed: Feed
    tool: int = Field(default=1, ge=1, le=9999)
    cut: list[Cuttable] = Field(default=["profile"], min_length=1)
    leave: Allowance = 0
    accept_leftover: Allowance | None = None  # default: any while `leave` is set, else none
    step_down: PositiveLength | None = None  # default: the whole depth
    step_over: PositiveLength | None = None  # default: one lap beside each wall
    depth: PositiveLength | None = None  # default: each wall's own
    through: Allowance = 0  # past the underside
    direction: Literal["climb", "conventional"] = "climb"
    compensation: Literal["computer", "control", "wear"] = "computer"
    spring_passes: int = Field(default=0, ge=0, le=10)
    tabs: Tabs | None = None
    safe_height: PositiveLength = 5
    lead_radius: PositiveLength | None = None  # of the tool centre's path; default: the tool's radius
    ramp_angle: Annotated[float, Field(ge=0.1, le=45), AfterValidator(math.radians)] = math.radians(3)
    plunge_feed: Feed | None = None  # on ramps and on the way down; default: half the feed
    feed_at: Literal["centre", "edge"] = "centre"
    coolant: Literal["off", "flood", "mist"] = "off"

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if self.tool_diameter < _LEAST_DIAMETER:
            raise ValueError("no end mill is as thin as this tool_diameter. Check the unit")
        if self.tool_diameter > _GREATEST_DIAMETER:
            raise ValueError("no end mill is as large as this tool_diameter. Check the unit")
        if self.step_over is not None and self.step_over > self.tool_diameter:
            raise ValueError("step_over is wider than the cutter. Make it tool_diameter or less")
        if self.step_over is not None and self.tabs is not None:
            raise ValueError("step_over clears the metal that tabs would hold on to. Remove one of them")
        return self

    @property
    def tool_number(self) -> int:
        return self.tool

    def tooling(self, setup: Setup) -> Tooling:
        return Tooling("Cutter", self.radius, offset=0.0 if self.compensation == "wear" else self.radius)

    def left_on(self, role: str) -> float | None:
        return self.leave if role in self.cut and self.depth is None else None

    @property
    def radius(self) -> float:
        return self.tool_diameter / 2

    @property
    def offset(self) -> float:
        """From the tool's axis to the finished wall."""
        return self.radius + self.leave

    @property
    def margin(self) -> float:
        """How much more than expected the control's offset may be. A control alarms in a hollow with none."""
        return 0.0 if self.compensation == "computer" else min(0.1, self.radius / 10)

    @property
    def accepted(self) -> float:
        """The metal that may stay where the cutter cannot reach."""
        if self.accept_leftover is not None:
            return self.accept_leftover
        return math.inf if self.leave else 0.0
