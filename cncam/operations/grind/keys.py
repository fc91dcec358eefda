"""The keys of a `grind` operation, and the stages of infeed that follow from them."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from cncam.core.context import Context
from cncam.keys.values import Allowance, Feed, PositiveLength
from cncam.operations.interface import MachiningKeys, Setup, Tooling
from cncam.operations.keys import ChartStep, TableStep
from cncam.parts.model.profile import Role


class Stage(NamedTuple):
    name: str
    turns: float  # strokes, on an open outline
    begin: float  # mm of stock under the wheel
    finish: float
    feed: float


class GrindKeys(MachiningKeys):
    wheel_diameter: PositiveLength | Annotated[list[PositiveLength], Field(min_length=1, max_length=100)]
    spindle: float = Field(gt=0)
    feed: Feed  # of the contact point along the wall
    remove: Allowance  # the stock that this operation takes off, square to the wall
    infeed: PositiveLength  # a turn
    spark_out: float = Field(ge=0, le=1000)  # turns
    step: TableStep | None = None
    finish_remove: Allowance = 0  # the last part of `remove`
    finish_infeed: PositiveLength | None = None
    finish_feed: Feed | None = None  # of the spark-out too
    dress: Literal["never", "start", "finish", "both"] = "never"
    direction: Literal["ccw", "cw"] = "ccw"  # of the wheel round the part
    clearance: PositiveLength = 1  # from the stock, where the way in begins and the way out ends
    safe_distance: PositiveLength = 10  # from the stock's highest point, where the wheel waits
    cut: list[Role] = Field(default=["profile"], min_length=1)
    leave: Allowance = 0
    accept_leftover: Allowance = 0
    tool: int = Field(default=1, ge=1, le=9999)
    coolant: Literal["off", "flood", "mist"] = "flood"
    chart: ChartStep | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.finish_remove > self.remove:
            raise ValueError("finish_remove is more than remove, of which it is the last part. Lower it")
        if self.finish_remove and self.finish_infeed is None:
            raise ValueError("finish_remove needs its own rate. Add finish_infeed")
        if self.finish_infeed and not self.finish_remove:
            raise ValueError("finish_infeed has no stock to take off. Add finish_remove")
        if len(set(self.cut)) > 1:
            raise ValueError("cut names walls that need a set-up each. Give each its own operation")
        if isinstance(self.wheel_diameter, list) and len(set(self.wheel_diameter)) < len(self.wheel_diameter):
            raise ValueError("wheel_diameter names a size twice. Remove one")
        return self

    @property
    def tool_number(self) -> int:
        return self.tool

    def tooling(self, setup: Setup) -> Tooling:
        return Tooling("Wheel", self.radius, offset=self.radius)

    def left_on(self, role: str) -> float | None:
        return self.leave if role in self.cut else None

    @property
    def diameter(self) -> float:
        assert isinstance(self.wheel_diameter, float), "a list has become one operation for each size"
        return self.wheel_diameter

    @property
    def radius(self) -> float:
        return self.diameter / 2

    def stages(self, closed: bool) -> list[list[Stage]]:
        """The stages of each run; the wheel is dressed between two runs.

        Infeed takes whole turns, so its rate may be a little under the key's. A spiral leaves a wedge, so
        each run ends with a turn or more at one size. The wheel passes the end of a stroke twice in a row,
        so an open outline gets half the infeed a stroke.
        """

        def spiral(name: str, begin: float, finish: float, infeed: float, feed: float) -> list[Stage]:
            turns = math.ceil(min((begin - finish) / infeed, 1e12) - 1e-9) * (1 if closed else 2)
            return [Stage(name, turns, begin, finish, feed)] if turns else []

        last, fine_feed = self.finish_remove, self.finish_feed or self.feed
        rough = spiral("Rough" if last else "Infeed", self.remove, last, self.infeed, self.feed)
        finish = spiral("Finish", last, 0, self.finish_infeed or self.infeed, fine_feed)
        finish.append(Stage("Spark-out", max(self.spark_out, 1), 0, 0, fine_feed))
        if rough and self.dress in ("finish", "both"):
            return [[*rough, Stage("Level", 1, last, last, self.feed)], finish]
        return [rough + finish]

    def dresses_before(self, run: int, runs: int) -> bool:
        return self.dress in ("start", "both") or (self.dress == "finish" and run == runs - 1)


def one_for_each_wheel(keys: GrindKeys, context: Context) -> Sequence[tuple[str, GrindKeys]]:
    if not isinstance(keys.wheel_diameter, list):
        return [("", keys)]
    return [
        (f"{size / context.units.mm:.10g}", keys.model_copy(update={"wheel_diameter": size}))
        for size in keys.wheel_diameter
    ]
