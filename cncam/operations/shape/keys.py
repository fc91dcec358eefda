"""The keys of a `shape` operation, and what follows from them alone."""

from functools import lru_cache
from typing import Literal, Self

from pydantic import Field, model_validator

from cncam.keys.values import Allowance, Feed, PositiveLength
from cncam.operations.interface import MachiningKeys, Setup, Tooling
from cncam.parts.pin_wheel.mesh import Mesh, Wheel
from cncam.parts.pin_wheel.wheel import PinWheel

Scheme = Literal["both-turn", "fixed-wheel", "fixed-tool"]

SCHEME_AXES: dict[Scheme, str] = {"both-turn": "XBC", "fixed-wheel": "XYB", "fixed-tool": "XYC"}
_FINISH = 0.05  # mm
_mesh = lru_cache(maxsize=16)(Mesh)  # the check, the plan and the proof share one outline


class ShapeKeys(MachiningKeys):
    # The tool, as its own job designed it:
    teeth: int = Field(ge=1)
    tip_fillet: Allowance = 0
    leave: Allowance = 0
    tool: int = Field(default=1, ge=1, le=9999)

    scheme: Scheme = "both-turn"
    ram: Literal["programmed", "free"] = "programmed"
    feed: Feed | None = None  # of a programmed stroke
    strokes_per_minute: int | None = Field(default=None, ge=1, le=10_000)  # of a free-running ram
    overrun: PositiveLength = 2  # above the top face, and past the underside
    relief: Allowance = 0.2
    safe_height: PositiveLength = 10

    bore: PositiveLength | None = None  # the diameter of a plain blank
    remove: Allowance | None = None  # the stock on a roughed one
    infeed: PositiveLength = 0.5
    finish: Allowance | None = None  # the last pass's infeed
    spark_out: int = Field(default=0, ge=0, le=100)
    scallop: PositiveLength | None = None
    max_feed_per_stroke: PositiveLength | None = None  # along the pin circle
    coolant: Literal["off", "flood", "mist"] = "off"

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.ram == "programmed" and self.feed is None:
            raise ValueError(
                "programmed strokes need feed, the speed of the cutting stroke. Add it; or for a ram that "
                'runs by itself, write ram = "free" and strokes_per_minute'
            )
        if self.ram == "free" and self.strokes_per_minute is None:
            raise ValueError("a free-running ram needs strokes_per_minute. Add it")
        if self.bore is not None and self.remove is not None:
            raise ValueError("the blank is a plain bore or a roughed wheel. Give bore or remove, not both")
        if self.finish is not None and self.finish > self.infeed:
            raise ValueError("the last pass is deeper than the others. Make finish no more than infeed")
        return self

    @property
    def last_infeed(self) -> float:
        if self.finish is not None:
            return self.finish
        return 0.0 if self.leave else min(_FINISH, self.infeed)

    @property
    def tool_number(self) -> int:
        return self.tool

    def tooling(self, setup: Setup) -> Tooling:
        part = setup.design.details
        if not isinstance(part, PinWheel) or self.teeth > part.wheel.pins - 2:
            return Tooling()
        mesh = self.mesh(part.wheel)
        return Tooling(outline=mesh.outline.dense if mesh.sound else None)

    def mesh(self, wheel: Wheel) -> Mesh:
        return _mesh(wheel.grown(self.leave), self.teeth, self.tip_fillet)

    def stroke(self, thickness: float) -> float:
        return thickness + 2 * self.overrun
