"""A machine file: what a control accepts and what its axes can do."""

import math
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from cncam.core.units import Units
from cncam.keys.section import Section
from cncam.keys.values import Allowance, Feed, PositiveLength

AxisName = Literal["X", "Y", "Z", "A", "B", "C"]
MachineKind = Literal["mill", "polar", "4axis", "grinder", "wire", "shaper", "dxf"]

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")


def _block_with(*names: str) -> AfterValidator:
    def check(block: str) -> str:
        if not re.fullmatch(r"[ -~]*", block):
            raise ValueError("a block is one line of plain ASCII. Give each block its own quotes")
        for name in PLACEHOLDER.findall(block):
            if name not in names:
                known = ", ".join(f"{{{each}}}" for each in names)
                raise ValueError(
                    f"nothing fills {{{name}}} here. " + (f"Use {known}" if names else "Remove it")
                )
        return block

    return AfterValidator(check)


def _spelt(pattern: str, wanted: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"cannot be {text!r:.40}. Write {wanted}")
        return text

    return AfterValidator(check)


PlainBlock = Annotated[str, _block_with()]
ToolBlock = Annotated[str, _block_with("tool", "spindle")]
CodeBlock = Annotated[str, _block_with("value")]


class Axis(Section):
    """A logical axis as the control knows it: printed = sign * position (twice for a diameter) + shift.

    The loader leaves lengths in mm and angles in radians.
    """

    letter: Literal["X", "Y", "Z", "U", "V", "W", "A", "B", "C"] | None = None  # default: its own name
    sign: Literal[1, -1] = 1
    shift: float = 0
    diameter: bool = False
    min: float | None = None  # of the printed value
    max: float | None = None
    top_feed: float | None = Field(default=None, gt=0)  # per minute
    acceleration: float | None = Field(default=None, gt=0)  # per second squared
    rapid: float | None = Field(default=None, gt=0)  # per minute, for the cycle time
    # "none" counts on; "shortest" takes 0..360 the short way; "signed" takes 0..360, the sign as direction
    wrap: Literal["none", "shortest", "signed"] = "none"


class Numbers(Section):
    decimals_mm: int = Field(default=3, ge=0, le=8)
    decimals_inch: int = Field(default=4, ge=0, le=8)
    decimals_angle: int = Field(default=3, ge=0, le=8)
    decimals_feed: int = Field(default=3, ge=0, le=8)  # the most that an F word may have
    digits: int = Field(default=8, ge=3, le=15)  # of a length or an angle, its decimals included
    point: bool = True  # false: lengths and angles are whole numbers of their last decimal; F keeps its point
    pad_count: bool = False  # 3B's J is written with leading zeros


class Arcs(Section):
    enabled: bool = True
    helix: bool = True
    min_radius: Allowance = 0.01
    max_radius: PositiveLength = 1000
    min_chord: Allowance = 0.01
    max_sweep: Annotated[float, Field(ge=1, le=360), AfterValidator(math.radians)] = 2 * math.pi
    max_mismatch: PositiveLength = 0.002  # between the radii at the printed start and end


class Feeds(Section):
    top: Feed | None = None
    inverse_time: bool = False  # the control has G93
    inverse_time_max: float = Field(default=9999.999, gt=0)
    per_minute_max: float | None = Field(default=None, gt=0)  # of the F word as printed
    positioning: Feed | None = None  # of the G1 moves that stand for rapids where there is no G0
    # What a per-minute F measures when linear and rotary axes move together:
    # "linear" the linear axes alone, "combined" the root of the sum of squares of lengths and degrees
    rotary: Literal["linear", "combined"] = "combined"


class Text(Section):
    """The look and size of the file."""

    program_number: int = Field(default=1000, ge=1, le=99_999_999)
    block_numbers: bool = False
    block_step: int = Field(default=1, ge=1, le=1000)
    max_block_number: int = Field(default=99999, ge=1)  # numbering starts again after it
    line_end: Literal["lf", "crlf", "cr"] = "lf"
    spaces: bool = True
    comments: bool = True
    max_line: int = Field(default=80, ge=30)
    max_bytes: int | None = Field(default=None, gt=0)
    max_blocks: int | None = Field(default=None, gt=0)


class Blocks(Section):
    """The shop's own blocks, written as they stand."""

    opening: list[PlainBlock] = Field(default_factory=list)  # after the units and modes are set
    retract: list[PlainBlock] = Field(default_factory=list)  # takes the tool clear from anywhere
    tool_change: list[ToolBlock] = Field(default_factory=lambda: ["T{tool} M6"])
    length_offset: ToolBlock = ""  # words for each operation's first move in Z
    # Takes the whole turns off a rotary axis that counts on, after the last move.
    drop_turns: list[Annotated[str, _block_with("axis", "angle")]] = Field(default_factory=list)
    closing: list[PlainBlock] = Field(default_factory=list)  # after the last retract
    end: PlainBlock = "M30"


class Machine(Section):
    name: str = ""
    description: str = ""
    kind: MachineKind
    post: str
    extension: Annotated[str, _spelt(r"[A-Za-z0-9]{1,8}", 'letters and digits without the dot, as "nc"')]
    units: Literal["mm", "inch"] = "mm"  # of the lengths in this file
    program_units: Literal["job", "mm", "inch"] = "job"
    compensation: bool = True  # the control has G41/G42 or the like
    register_letter: Literal["D", "H"] = "D"  # of the word that names an offset register
    register_shift: int = Field(default=0, ge=0)  # a tool's own register is its number plus this
    sets_registers: bool = True  # a wire program stores its offsets itself
    incremental: bool = False
    rapids: bool = True  # the control has G0
    tool_changer: bool = True
    spindle: bool = True  # false: no S, M3 or M5 is written
    coolants: list[Literal["flood", "mist"]] = Field(default=["flood", "mist"])
    dwell_unit: Literal["s", "ms"] = "s"  # of P in G4
    work_offset: Annotated[str, _spelt(r"(G[\d.]+( ?P\d+)?|\d+)?", '"G54", "G54.1 P2" or ""')] = "G54"
    top_spindle: float | None = Field(default=None, gt=0)
    axes: dict[AxisName, Axis] = Field(default_factory=dict)
    numbers: Numbers = Field(default_factory=Numbers)
    arcs: Arcs = Field(default_factory=Arcs)
    feeds: Feeds = Field(default_factory=Feeds)
    text: Text = Field(default_factory=Text)
    blocks: Blocks = Field(default_factory=Blocks)
    codes: dict[str, list[CodeBlock]] = Field(default_factory=dict)

    @property
    def runs_programs(self) -> bool:
        """False for one that only draws the tool's path: a drawing has no Z, no codes and no order."""
        return self.kind != "dxf"

    def output_units(self, job_units: Units) -> Units:
        return job_units if self.program_units == "job" else Units(self.program_units)

    def resolution(self, job_units: Units) -> float:
        """The last printed digit of a length, in mm."""
        if self.output_units(job_units) is Units.INCH:
            return 25.4 * 10.0**-self.numbers.decimals_inch
        return 10.0**-self.numbers.decimals_mm
