"""The one modal writer: a program's operations, in order, in any dialect."""

import math
from collections.abc import Sequence
from itertools import takewhile

from cncam.core.errors import CheckError
from cncam.core.units import Quantity
from cncam.nc.machine import PLACEHOLDER
from cncam.nc.toolpath import (
    ROTARY_AXES,
    Arc,
    Code,
    Comment,
    Compensation,
    Coolant,
    Declare,
    Dwell,
    Line,
    Move,
    Rapid,
    Register,
    Spindle,
    Step,
    Stop,
    Timed,
    Tool,
    Toolpath,
)
from cncam.nc.writing.axis_scale import Refusal
from cncam.nc.writing.move_writer import MoveWriter
from cncam.nc.writing.program_text import ProgramText
from cncam.nc.writing.spelling import Spelling

_OTHER_SIDE = {"left": "right", "right": "left", "off": "off"}


def _filled(blocks: Sequence[str], **values: object) -> list[str]:
    return [PLACEHOLDER.sub(lambda found: str(values[found[1]]), block) for block in blocks if block]


class ProgramWriter:
    def __init__(self, dialect: Spelling) -> None:
        self.dialect, self.program, self.machine = dialect, dialect.program, dialect.machine
        self.sheet = ProgramText(dialect)
        self.moves = MoveWriter(dialect, self.sheet)
        # The axis that takes the tool clear of the part. A wire has none.
        lift = {"grinder": "X", "wire": None}.get(self.machine.kind, "Z")
        self.lift = lift if lift in self.moves.scales else None
        self.retracts = any(self.machine.blocks.retract)
        self.tool: Tool | None = None
        self.rpm = 0
        self.called_at: int | None = None
        self.coolant = "off"
        self.side = "off"
        self.place = "the start of the program"

    def text(self) -> str:
        try:
            self._open()
            for toolpath in self.program.toolpaths:
                self._operation(toolpath)
            self.place = "the end of the program"
            self._close()
        except Refusal as refusal:
            place = f"{self.place}, on {self.machine.name or self.machine.post}"
            raise CheckError(refusal.cause, refusal.cure, place, refusal.name) from None
        return self.sheet.text()

    def _open(self) -> None:
        if self.dialect.needs_spaces and not self.machine.text.spaces:
            raise Refusal(
                "this dialect needs spaces between words", "Remove text.spaces from the machine file"
            )
        if self.dialect.whole_units and not self.machine.numbers.point:
            raise Refusal(
                "this dialect reads a number with no point as whole units",
                "Remove numbers.point from the machine file",
            )
        self.sheet.unnumbered(self.dialect.first_lines())
        for text in (self.program.name, *self.program.notes):
            self.sheet.comment(text)
        tools: dict[int, Tool] = {}
        for toolpath in self.program.toolpaths:
            tool, first = toolpath.tool, tools.setdefault(toolpath.tool.number, toolpath.tool)
            if not math.isclose(first.diameter, tool.diameter):
                raise Refusal(
                    f"tool {tool.number} is both the {first.description} and the {tool.description}",
                    "Give each tool its own number",
                    "tool",
                )
            for text in (self._title(toolpath), *toolpath.notes):
                self.sheet.comment(text)
        self.several_tools = len(tools) > 1
        self.sheet.blocks([*self.dialect.setup(), *self.dialect.work_offset()])
        self.moves.foreign_blocks(_filled(self.machine.blocks.opening))
        self._retract()

    def _title(self, toolpath: Toolpath) -> str:
        number = f"T{toolpath.tool.number} " if self.machine.tool_changer else ""
        return f"{toolpath.name}: {number}{toolpath.tool.description}"

    def _close(self) -> None:
        blocks = self.machine.blocks
        if blocks.drop_turns:
            self.moves.restore_modes()
        for name, scale in self.moves.scales.items():
            count = self.moves.at.get(name, 0)
            if scale.rotary and not scale.wraps and not scale.limited and abs(count) >= scale.turn:
                angle = scale.number(count % scale.turn)
                self.sheet.blocks(_filled(blocks.drop_turns, axis=scale.letter, angle=angle))
        self.moves.foreign_blocks(_filled(blocks.closing))
        if self.moves.is_inverse_time or not self.machine.incremental or self.machine.kind != "wire":
            self.moves.restore_modes()
        self.sheet.blocks(_filled([blocks.end]))
        self.sheet.unnumbered(self.dialect.last_lines())

    def _retract(self) -> None:
        self.moves.foreign_blocks(_filled(self.machine.blocks.retract))
        if self.lift:
            self.moves.unsure.update(self.moves.scales)

    def _operation(self, toolpath: Toolpath) -> None:
        self.place = f"operation {toolpath.name!r}"
        if len(self.program.toolpaths) > 1:
            self.sheet.comment(self._title(toolpath))
        self._load_tool(toolpath)
        steps, height = self._with_safe_approach(toolpath.steps)
        moves = self.moves
        inverse_time = (
            self.machine.feeds.inverse_time
            and bool(self.dialect.inverse_time)
            and all(moves.feeds.fits_inverse_time(step.minutes) for step in steps if type(step) is Timed)
        )
        number = 0
        try:
            for step in steps:
                number += 1
                if type(step) is Line:
                    moves.line(step.to, step.feed)
                elif type(step) is Arc:
                    moves.arc(step.to, step.sweep, step.feed)
                elif type(step) is Timed:
                    moves.timed(step.to, step.minutes, inverse_time)
                else:
                    self._other_step(step, toolpath.tool)
        except Refusal:
            if isinstance(step, Move):
                count = sum(isinstance(each, Move) for each in steps[:number])
                self.place += f", move {count} ({self._describe(step)})"
            raise
        self._leave(height)

    def _describe(self, move: Move) -> str:
        kind = {Rapid: "rapid", Arc: "arc"}.get(type(move), "cut")
        show = self.program.units.show
        ends = (
            name + show(value, Quantity.ANGLE if name in ROTARY_AXES else Quantity.LENGTH).split()[0]
            for name, value in move.to.items()
            if math.isfinite(value)
        )
        return " ".join([kind, "to", *ends])

    def _load_tool(self, toolpath: Toolpath) -> None:
        tool, blocks = toolpath.tool, self.machine.blocks
        rpm = next((self._rpm(step.rpm) for step in toolpath.steps if type(step) is Spindle and step.rpm), 0)
        self.called_at = None
        if self.tool is None or self.tool.number != tool.number:
            if self.machine.tool_changer:
                self.moves.restore_modes()
                self.moves.foreign_blocks(_filled(blocks.tool_change, tool=tool.number, spindle=rpm))
                self.moves.unsure.update(self.moves.scales)
                self.called_at = rpm if any("{spindle}" in block for block in blocks.tool_change) else None
            elif self.several_tools:
                self.sheet.blocks(self.dialect.select_tool(tool.number))
                if self.tool is not None:
                    self.sheet.comment(f"Put in the {tool.description}. Its tip must have the same Z zero")
                    self._stop(optional=False)
        self.tool = tool
        # With no changer a tool's number means nothing, but the length in force must still be taken up.
        if self.machine.tool_changer or "{tool}" not in blocks.length_offset:
            self.moves.length_offset = "".join(_filled([blocks.length_offset], tool=tool.number, spindle=rpm))

    def _with_safe_approach(self, steps: Sequence[Step]) -> tuple[Sequence[Step], float | None]:
        """The steps, with no move sideways until the tool is known to be clear; and the clear position."""
        lift = self.lift
        before = len(list(takewhile(lambda step: not isinstance(step, Move), steps)))
        if lift is None or before == len(steps):
            return steps, None
        if any(isinstance(step, Declare) and lift in step.at for step in steps[:before]):
            return steps, None
        first = steps[before]
        assert isinstance(first, Move)
        if not isinstance(first, Rapid) or (lift not in first.to and not self.retracts):
            if set(first.to) == {lift}:
                return steps, None
            raise Refusal(
                f"its first move ({self._describe(first)}) "
                "goes sideways before the tool is known to be clear",
                f"Begin with a rapid that takes {lift} clear",
            )
        if lift not in first.to:
            return steps, None
        height = first.to[lift]
        across = {name: value for name, value in first.to.items() if name != lift}
        approach = [Rapid({lift: height}), *([Rapid(across)] if across else [])]
        after = before + 1
        if not self.retracts and all(
            type(step) in (Spindle, Coolant, Dwell, Comment) for step in steps[:before]
        ):
            # The tool may still touch the part where its zero was set, so it lifts first.
            return [approach[0], *steps[:before], *approach[1:], *steps[after:]], height
        if self.retracts and lift == "Z":
            # Cross at the top: to come down where the tool change left it might meet a clamp.
            following = steps[after] if after < len(steps) else None
            if not across and isinstance(following, Rapid) and following.to.get(lift, height) == height:
                across = {name: value for name, value in following.to.items() if name != lift}
                after += 1
            approach = [*([Rapid(across)] if across else []), Rapid({lift: height})]
        return [*steps[:before], *approach, *steps[after:]], height

    def _leave(self, height: float | None) -> None:
        if self.side != "off" or self.moves.next_side:
            raise Refusal("it ends with compensation on", "Lead out by a straight move with compensation off")
        # The tool leaves the metal while it still turns.
        if self.lift == "Z" and height is not None and self.moves.wanted["Z"] < height and not self.retracts:
            self.moves.rapid({"Z": height})
        self._retract()
        self._coolant("off")
        self._spindle(0)

    def _other_step(self, step: Step, tool: Tool) -> None:
        match step:
            case Rapid(to):
                self.moves.rapid(to)
            case Comment(text):
                # A line that does not move can blind the look-ahead of the control's compensation.
                self.sheet.comment(text, ride=self.side != "off")
            case Compensation():
                self._compensation(step, tool)
            case Register(number, offset):
                self._need_compensation()
                blocks = self.dialect.register(number, offset)
                if any(block.startswith("G10") for block in blocks):
                    self.moves.restore_modes()  # G91 would add the offset to the one stored
                self.sheet.blocks(blocks)
            case Declare(at):
                self.moves.declare(at)
            case Spindle(rpm):
                self._spindle(rpm)
            case Coolant(mode):
                self._coolant(mode)
            case Dwell(seconds):
                self.sheet.blocks(self.dialect.dwell(seconds))
                self.moves.feed = ""  # some dialects give the time in F
            case Stop(optional):
                self._stop(optional)
            case Code():
                self._code(step)

    def _stop(self, optional: bool) -> None:
        self.sheet.blocks(self.dialect.stop(optional))
        self.moves.motion, self.moves.feed = None, ""  # the operator may have typed blocks meanwhile
        # Many controls stop the spindle and the coolant too, and do not start them again.
        self._run_again()

    def _run_again(self) -> None:
        if self.rpm:
            self.sheet.blocks(self.dialect.spindle(self.rpm, self.rpm))
        if self.coolant != "off":
            self.sheet.blocks([self.dialect.coolants[self.coolant]])

    def _need_compensation(self) -> None:
        if not self.machine.compensation or not self.moves.has_plane:
            raise Refusal(
                "this control has no cutter compensation"
                if not self.machine.compensation
                else "the control can compensate only between axes that it calls X and Y",
                'Use compensation = "computer"',
                "compensation",
            )

    def _compensation(self, step: Compensation, tool: Tool) -> None:
        if step.side == "off" and self.side == "off":
            return
        self._need_compensation()
        if self.side != "off" and step.side != "off":
            raise Refusal("compensation is switched on twice", "Lead out before the next lead-in")
        self.side = step.side
        self.moves.offset = 0.0 if step.side == "off" else tool.diameter / 2
        side = _OTHER_SIDE[step.side] if self.moves.mirrored else step.side
        self.moves.next_side = self.dialect.compensation(side, step.register, tool.number)

    def _rpm(self, rpm: float) -> int:
        top = self.machine.top_spindle
        if not self.machine.spindle:
            return 0
        if not (rpm == 0 or 0.5 < rpm < 1e7):
            raise Refusal(
                f"the spindle cannot turn at {rpm:g} rpm", "Check the operation's spindle", "spindle"
            )
        if top is not None and rpm > top:
            raise Refusal(
                f"{rpm:g} rpm is past the spindle's top speed of {top:g} rpm",
                "Lower the spindle speed and the feed with it, or correct top_spindle in the machine file",
                "spindle",
            )
        return round(rpm)

    def _spindle(self, speed: float) -> None:
        if (rpm := self._rpm(speed)) != self.rpm:
            self.sheet.blocks(self.dialect.spindle(rpm, self.called_at))
            self.rpm, self.called_at = rpm, None

    def _coolant(self, mode: str) -> None:
        if mode == self.coolant:
            return
        if mode != "off" and mode not in self.machine.coolants:
            raise Refusal(
                f"the machine has no {mode} coolant",
                f'Choose another coolant, or add "{mode}" to coolants in the machine file',
            )
        if "off" not in (mode, self.coolant):
            self._coolant("off")
        self.sheet.blocks([self.dialect.coolants[mode]])
        self.coolant = mode

    def _code(self, step: Code) -> None:
        blocks = self.machine.codes.get(step.name)
        if blocks is None:
            raise Refusal(
                f"the machine file has no code called {step.name}",
                f'Add {step.name} = ["..."] to its [codes] table, with the blocks from the machine\'s manual',
            )
        if (step.value is not None) != any("{value}" in block for block in blocks) and blocks:
            cause = (
                "has no {value} for the number" if step.value is not None else "needs a number for {value}"
            )
            raise Refusal(f"codes.{step.name} {cause}", "Make the job and the machine file agree")
        if step.takes_over:
            self.moves.restore_modes()
        self.moves.foreign_blocks(_filled(blocks, value=self.dialect.code_value(step.value or 0)))
        if step.takes_over:
            self.moves.unsure.update(self.moves.scales)
            self._run_again()
