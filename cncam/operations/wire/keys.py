"""The keys of a `wire` operation, and what follows from them alone."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from cncam.keys.section import Section
from cncam.keys.values import Allowance, Feed, Length, PositiveLength
from cncam.nc.machine import Machine
from cncam.operations.interface import MachiningKeys, Setup, Tooling

Feature = Literal["profile", "bore", "keyway", "holes"]
Place = Annotated[list[Length], Field(min_length=2, max_length=2)]

_THINNEST_WIRE = 0.01  # mm
_LEAST_TAB = 2  # kerf widths: the kerf takes one of them


class PassKeys(Section):
    gap: Allowance  # the spark's, on one side of the wire
    leave: Allowance = 0
    feed: Feed | None = None
    condition: int | None = Field(default=None, ge=0, le=99_999_999)
    offset_register: int | None = Field(default=None, ge=1, le=999, alias="register")


class Pass(NamedTuple):
    number: int  # from 1
    radius: float  # of what it burns: the wire and the gap
    leave: float  # its own and the operation's
    feed: float | None
    condition: int | None

    @property
    def offset(self) -> float:
        """From the wall to the wire's centre."""
        return self.radius + self.leave


class WireKeys(MachiningKeys):
    wire_diameter: PositiveLength
    tab: Allowance  # along the wall
    passes: list[PassKeys] = Field(min_length=1, max_length=20)
    cut: list[Feature] | None = Field(default=None, min_length=1)  # default: all that the part has
    leave: Allowance = 0
    accept_leftover: Allowance = 0
    alternate: bool = False
    slug: Literal["last", "first"] = "last"  # when it is cut off: after the skims, or before them
    compensation: Literal["computer", "control", "wear"] = "computer"
    start_holes: list[Place] = Field(default_factory=list, max_length=1000)
    start_hole_diameter: PositiveLength = 1
    lead: PositiveLength = 3  # from a chosen start hole to the wall

    def tooling(self, setup: Setup) -> Tooling:
        radius = self.wire_diameter / 2
        offset = 0.0 if self.compensation == "wear" else radius
        return Tooling("Wire", radius, registers=self.registers(setup.control), offset=offset)

    def left_on(self, role: str) -> float | None:
        return self.leave + self.passes[-1].leave if self.cut is None or role in self.cut else None

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        if self.wire_diameter < _THINNEST_WIRE:
            raise ValueError("no wire is as thin as this wire_diameter. Check the unit")
        if self.start_hole_diameter <= self.wire_diameter:
            raise ValueError("the wire does not go through the start hole. Make start_hole_diameter larger")
        if self.lead < self.clearance:
            raise ValueError("a start hole this near would touch the wall. Make lead longer")
        if 0 < self.tab < _LEAST_TAB * self.kerf:
            raise ValueError(
                "the kerf would leave too little of this tab. "
                f"Make tab at least {_LEAST_TAB} times wire_diameter plus both gaps of the first pass"
            )
        return self

    @model_validator(mode="after")
    def _passes_close_in(self) -> Self:
        for before, after in pairwise(self.cuts):
            if after.leave > before.leave + 1e-9 or after.offset > before.offset + 1e-9:
                raise ValueError(
                    f"pass {after.number} stands farther from the wall than pass {before.number}. "
                    "List the rough cut first: neither leave nor gap + leave may grow"
                )
        if len({each.condition is None for each in self.passes}) > 1:
            raise ValueError("only some passes have a condition. Give it to all of them, or to none")
        return self

    @property
    def cuts(self) -> list[Pass]:
        return [
            Pass(n, self.wire_diameter / 2 + each.gap, each.leave + self.leave, each.feed, each.condition)
            for n, each in enumerate(self.passes, 1)
        ]

    @property
    def rough(self) -> Pass:
        return self.cuts[0]

    @property
    def kerf(self) -> float:
        """The width of the rough cut."""
        return 2 * self.rough.radius

    @property
    def clearance(self) -> float:
        """The least from a start hole's centre to a wall."""
        return max(self.start_hole_diameter / 2 + self.rough.leave, 1.1 * self.rough.offset)

    def register_of(self, cut: Pass, machine: Machine) -> int:
        return self.passes[cut.number - 1].offset_register or cut.number + machine.register_shift

    def registers(self, machine: Machine) -> dict[int, float]:
        """What each of the control's offset registers must hold."""
        if self.compensation == "computer":
            return {}
        return {
            self.register_of(cut, machine): cut.offset * (self.compensation == "control") for cut in self.cuts
        }
