"""One interpreter for every G-code dialect: a program's blocks, in the order in which a control acts."""

import re
from dataclasses import replace

import numpy as np

from cncam.core.errors import CncamError
from cncam.core.units import Units
from cncam.nc.machine import Machine
from cncam.nc.reading.control import NAN, RAPID
from cncam.nc.reading.dialects import IsoDialect, on_machine
from cncam.nc.reading.faults import cannot_follow, quoted, rejected
from cncam.nc.reading.iso_tools import IsoTools, check_look_ahead
from cncam.nc.reading.listed import find_listed
from cncam.nc.reading.words import (
    NUMBER,
    Words,
    bare_blocks,
    check_text,
    checked_words,
    code_name,
    named_words,
    split_words,
    unreadable,
    whole,
)
from cncam.nc.trace import Trace

_ASSIGNMENT = re.compile(rf"(?:N[0-9]+)?([A-Z])([0-9]{{1,9}})=({NUMBER})").fullmatch
_MAY_BE_SKIPPED = re.compile(r"(?:N[0-9]+)?(?: *M0*[01789])*").fullmatch
_COOLANT = {"M7": True, "M8": True, "M88": True, "M9": False}
_LIST_IT = "If it moves nothing, list the block under [codes] in the machine file"

Codes = dict[str, tuple[str, str]]  # by group: the code and its choice


def read_iso(text: str, machine: Machine, dialect: IsoDialect, lenient: bool = False) -> Trace:
    return _Interpreter(machine, on_machine(dialect, machine), lenient).read(text)


class _Interpreter(IsoTools):
    def __init__(self, machine: Machine, dialect: IsoDialect, lenient: bool) -> None:
        super().__init__(machine, dialect, lenient)
        self.ended = False
        self.opened = False  # by a % line
        self.begun = False
        self.unit_stated = False
        self._blend: list[float] = []  # the tolerances of this block's G64

    def read(self, text: str) -> Trace:
        dialect = self.dialect
        blocks = bare_blocks(text, dialect)
        if not self.lenient:
            check_text(text, blocks, dialect)
        listed = find_listed(text.split("\n"), blocks, self.machine, lambda line: bare_blocks(line, dialect))
        self._run(blocks, listed.vouched, listed.events)
        if not self.ended:
            self.line = max((number for number, block in enumerate(blocks, 1) if block), default=1)
            if not self.begun:
                raise cannot_follow(self.line, "the program is empty", "Check that it is the right file")
            if dialect.needs_end:
                self.protest(
                    rejected(
                        self.line, "the program has no end, so it may be cut short", "End it with M30 or M2"
                    )
                )
        elif any(block and block != "%" for block in blocks[self.line :]):
            self.remark("the blocks after the program's end are never run, and were not read")
        if self.has_cut and not (self.unit_stated or self.lenient):
            self.line = next(number for number, block in enumerate(blocks, 1) if block not in ("", "%"))
            self.remark(f"the program never states its unit, so the control must be in {self.units.value}")
        trace = self.trace(len(blocks) - blocks.count("") - blocks.count("%"))
        if dialect.idle_blocks is not None and trace.side.any() and not self.lenient:
            check_look_ahead(trace, blocks, dialect)
        return replace(trace, corners=dialect.corners)

    def _run(
        self, blocks: list[str], vouched: set[int], events: dict[int, list[tuple[str, float | None]]]
    ) -> None:
        dialect = self.dialect
        plain = {*self.slots, *"NGFIJK"} | (set() if dialect.names else {"R"})
        motions = {
            spelling: meaning.removeprefix("motion:")
            for code, meaning in dialect.codes.items()
            if meaning.startswith("motion:") and code not in dialect.refused
            for spelling in (code[1:], "0" + code[1:])
        }
        digits_of_n = len(str(dialect.max_block_number or 10**9)) - 1
        end = bare_blocks(self.machine.blocks.end, dialect)[0]
        split = _split_spaced if dialect.names else split_words
        for self.line, block in enumerate(blocks, 1):
            if self.line in events:
                for name, value in events[self.line]:
                    self.event(name, value)
            if not block:
                continue
            # Nearly every block is one move and nothing else, and needs none of the bookkeeping.
            pairs = split(block)
            words = dict(pairs)
            if (
                self.begun
                and len(words) == len(pairs)
                and plain.issuperset(words)
                and all(words.values())
                and ("G" not in words or words["G"] in motions)
                and (
                    "N" not in words
                    or (len(words["N"]) <= digits_of_n and words["N"].isdigit() and block[0] == "N")
                )
                and self.line not in vouched
            ):
                try:
                    if "G" in words:
                        self.motion = motions[words["G"]]
                    if "F" in words:
                        self.set_feed(words["F"])
                    self.move(words)
                except ValueError:
                    raise unreadable(block, self.line) from None
                continue
            self.vouched = self.line in vouched
            self._any_line(block)
            if self.vouched and not self.ended and re.sub("^N[0-9]+ *", "", block) == end:
                self._end()
            if self.ended:
                return

    def _any_line(self, block: str) -> None:
        dialect = self.dialect
        if block == "%" or (block[0] == "%" and dialect.percent == "frame" and not self.begun):
            self._percent()
            return
        if block[0] in dialect.program_letters and block[1:].isascii() and block[1:].isdigit():
            if self.moves:
                raise rejected(self.line, "another program starts before this one has ended", "Put M30 first")
            return
        self.begun = True
        if block[0] == "/":
            block = re.sub("^/[1-9]? *", "", block)
            if dialect.block_delete and not _MAY_BE_SKIPPED(block):
                self.protest(
                    cannot_follow(
                        self.line,
                        "the block delete switch decides whether this block runs",
                        "Remove the slash or the block",
                    )
                )
        if (
            dialect.assigns_registers
            and (found := _ASSIGNMENT(block))
            and found[1] in dialect.register_letters
        ):
            self.stored[int(found[2])] = self.value(found[1], found[3]) * self.units.mm
            self.choose_offset()
            return
        try:
            if dialect.names:
                pairs, self.functions = named_words(block, self.line)
            else:
                pairs = checked_words(block, self.line)
        except CncamError:
            if self.vouched and not re.search(r"(?<![A-Z<_])[XYZABC][#\[=]|^(N[0-9]+)?G", block):
                return  # a call or a parameter of the machine's own
            raise
        if sorted_out := self._sort(pairs):
            self._act(*sorted_out)
        self.functions = {}

    def _percent(self) -> None:
        if self.dialect.percent == "refused":
            self.protest(rejected(self.line, f"{self.dialect.name} refuses a % line", "Remove it"))
        elif not self.begun and not self.opened:
            self.opened = True
        elif self.dialect.percent == "ends" and not self.opened:
            self.protest(
                rejected(self.line, "a % closes a program that no % opened", "End it with M30 or M2")
            )
        else:
            if self.dialect.percent == "frame" and self.dialect.needs_end:
                self.protest(
                    rejected(self.line, "the % comes before the program's end", "End it with M30 or M2")
                )
            self._end()

    def _sort(self, pairs: Words) -> tuple[Codes, dict[str, str]] | None:
        """A block's codes by group, and its other words. None if the block is passed over."""
        dialect = self.dialect
        codes: Codes = {}
        words: dict[str, str] = {}
        spare = dialect.condition_letters  # words that need no code to use them
        if dialect.one_m_code and sum(letter == "M" for letter, _ in pairs) > 1:
            raise rejected(self.line, f"{dialect.name} takes one M code in a block", "Split the block")
        if dialect.number_first and any(letter == "N" for letter, _ in pairs[1:]):
            raise rejected(self.line, "N does not stand at the start of the block", "Move it there")
        for letter, digits in pairs:
            if digits and letter not in ("G", *dialect.machine_letters):
                if letter in words and (letter not in spare or letter in self.slots):
                    raise rejected(self.line, f"the block has two {letter} words", "Remove one")
                words[letter] = digits
                continue
            code = code_name(letter, digits)
            group, _, choice = dialect.codes.get(code, "").partition(":")
            if code == "M99" and self.vouched:  # the machine's own way to end, as under a main program
                return None
            if code in dialect.refused and not self.vouched:
                group = ""
            if group == "refuse":
                if len(pairs) - ("N" in words) == 1 and code in ("TRANS", "ROT", "SCALE", "MIRROR", "MCALL"):
                    return None  # alone, these cancel
                raise cannot_follow(self.line, f"{code} is {choice}, which cannot be followed")
            if group and code in _COOLANT:
                self.cooled = _COOLANT[code]
            if code == "G64" and "P" in choice:
                self._blend = [float(digits) for letter, digits in pairs if letter in "PQ"] or [np.inf]
            if group == "pass":
                spare += choice
            elif group in ("", "call"):
                self._unknown(code, choice)
                if letter not in dialect.machine_letters or group == "call":
                    self._pass_over(pairs)
                    return None
                spare += "PQRLEK"
            elif group in codes:
                raise rejected(self.line, f"{codes[group][0]} and {code} cannot share a block", "Remove one")
            else:
                codes[group] = code, choice
        used = set(self.slots) | {"F"} | (set("P") if "once" in codes or "frame" in codes else set())
        for letter in set(spare).intersection(words) - used:
            value = float(words.pop(letter))
            if letter in dialect.condition_letters:
                if value < 0:
                    raise rejected(
                        self.line, f"{letter} cannot be negative", "Write numbers with no exponent"
                    )
                self.event("condition", value)
        return codes, words

    def _unknown(self, code: str, what: str) -> None:
        """Raises, unless the machine file or a preview lets the code pass."""
        if self.vouched:
            return
        if what:
            raise cannot_follow(self.line, f"{code} is {what}, which cannot be followed")
        if code in self.dialect.refused or self.dialect.closed:
            error: CncamError = rejected(self.line, f"{self.dialect.name} has no {quoted(code)}", "Remove it")
        else:
            error = cannot_follow(self.line, f"what {quoted(code)} does is not known", _LIST_IT)
        if not re.fullmatch(f"[{self.dialect.machine_letters}][0-9]+", code):
            raise error
        self.protest(error)

    def _pass_over(self, pairs: Words) -> None:
        """A block of the machine's own that is beyond the reader: an axis that it names is lost."""
        for letter, digits in pairs:
            group = self.dialect.codes.get(code_name(letter, digits), "") if letter == "G" else ""
            if group and not group.startswith(("pass", "call")):
                raise cannot_follow(
                    self.line,
                    f"{code_name(letter, digits)} shares a block with a code that is not known",
                    "Give that code a block of its own in the machine file",
                )
            if letter in self.slots:
                self.place(self.slots[letter], NAN)

    def _act(self, codes: Codes, words: dict[str, str]) -> None:
        """Each step takes the words that it uses out of `words`."""
        choice = {group: chosen for group, (_, chosen) in codes.items()}
        if "N" in words:
            limit = self.dialect.max_block_number
            if whole("N", words.pop("N").partition(".")[0] or "0", self.line) > (limit or np.inf):
                raise rejected(self.line, f"{self.dialect.name}'s block numbers stop at {limit}", "Renumber")
        feed_unit = self.feed_unit
        self._set_modes(choice)
        if self._blend:
            self.blending.append((self.line, max(self._blend) * self.units.mm))
            self._blend = []
        if choice.get("once") == "dwell":
            self._dwell(words)
        if "F" in words:
            self.set_feed(words["F"])
            if self.dialect.feed_before_units and not self.inverse_time:
                self.feed *= feed_unit / self.feed_unit
        self.set_tool_and_spindle(choice, words)
        if "frame" in codes:
            extra = code_name("P", words.pop("P")) if choice["frame"] and "P" in words else ""
            self.choose_frame(codes["frame"][0] + extra)
        if choice.get("once") == "store":
            self.store_offset(words)
        self.set_tool_length(choice, words)
        self.set_compensation(choice, words)
        self._move(choice, words)
        if choice.get("stop") == "end":
            self._end()
        elif "stop" in choice:
            self.event("stop", 1 if choice["stop"] == "optional" else None)
            if self.dialect.stop_halts_spindle:
                self.turning = 0
        self.note_modes()

    def _set_modes(self, choice: dict[str, str]) -> None:
        if "units" in choice:
            self.unit_stated = True
            name, _, lengths_only = choice["units"].partition(" ")
            units, feed_unit = Units(name), self.feed_unit
            if units is not self.units and self.dialect.fixed_units and self.has_cut:
                raise rejected(self.line, f"{self.dialect.name} cannot change its unit in mid-program")
            self.set_units(units, Units(self.machine.units).mm if lengths_only else None)
            self.feed *= feed_unit / self.feed_unit
        if "feed" in choice:
            inverse = choice["feed"] == "inverse"
            if inverse and not self.machine.feeds.inverse_time:
                raise rejected(
                    self.line, "this machine has no G93", "If it has, set `inverse_time` in the machine file"
                )
            if inverse != self.inverse_time or self.dialect.g94_clears_feed:
                self.feed = NAN
            self.inverse_time = inverse
        if "plane" in choice:
            if self.side and choice["plane"] != self.plane_letters:
                raise rejected(self.line, "the plane changes with cutter compensation on", "Put G40 first")
            self.plane_letters = choice["plane"]
        if "distance" in choice:
            self.incremental = choice["distance"] == "incremental"
        if "centres" in choice:
            self.absolute_centres = choice["centres"] == "absolute"

    def _dwell(self, words: dict[str, str]) -> None:
        letter = next((letter for letter in self.dialect.dwell_letters if letter in words), None)
        if letter is None:
            raise rejected(self.line, "G4 gives no time", f"Add {self.dialect.dwell_letters[0]}")
        digits, unit = words.pop(letter), self.dialect.dwell_unit
        seconds = float(digits)
        if letter == "P" and unit == "milliseconds" and "." in digits:
            raise rejected(self.line, "P takes no decimal point", "Give the dwell in milliseconds")
        if "." not in digits and (unit != "seconds" if letter == "P" else self.dialect.increments):
            seconds /= 1000
        if seconds < 0:
            raise rejected(self.line, "the dwell is negative")
        self.event("dwell", seconds)

    def _move(self, choice: dict[str, str], words: dict[str, str]) -> None:
        once = choice.get("once")
        self.motion = choice.get("motion", None if "no motion" in choice else self.motion) or None
        if (
            self.motion in ("cw", "ccw")
            and "motion" in choice
            and words.keys() <= {"F"}
            and self.dialect.arc_entry
        ):
            raise rejected(self.line, "the arc has neither a centre nor a radius", "Give I and J")
        if once == "home":
            words.pop("P", None)
        moves_here = once in (None, "dwell", "undeclare") and "machine" not in choice
        for letter in words:
            if letter in self.slots or letter == "F" or (moves_here and letter in self.arc_letters):
                continue
            if letter in "XYZABCUVW":
                raise rejected(self.line, f"this machine has no {letter} axis", "Check the machine's name")
            if self.vouched or (self.lenient and letter in "DEHT"):
                continue
            if letter in ("O", "L") or (letter == "R" and self.dialect.names):
                raise cannot_follow(
                    self.line, f"{letter} is a subroutine or a parameter, which cannot be followed"
                )
            raise rejected(
                self.line, f"no code in the block uses {quoted(letter + words[letter])}", "Remove it"
            )
        if once in ("home", "declare") and "motion" in choice and not self.dialect.modal_register:
            raise rejected(self.line, "two codes in the block use its axis words", "Split the block")
        if once == "home":
            self.go_home(words)
        elif once == "declare":
            self.declare(words)
        elif "machine" in choice:
            if self.incremental and not self.dialect.names:
                raise rejected(self.line, "G53 does not work under G91", "Put G90 first")
            if self.motion in ("cw", "ccw") and not (self.dialect.increments or self.dialect.names):
                raise rejected(self.line, "G53 does not work with an arc in force", "Add G0")
            feed = (
                self.cutting_feed(words) if self.motion == "line" and not self.dialect.increments else RAPID
            )
            self.leave_the_frame([self.slots[letter] for letter in words if letter in self.slots], feed)
        else:
            if once == "undeclare":
                self.declared = [0.0] * 6
            self.move(words)

    def _end(self) -> None:
        if self.side and not self.dialect.ends_compensated:
            raise rejected(
                self.line, "the program ends with cutter compensation on", "Put G40 and a move first"
            )
        self.ended = True
        self.event("end")


_split_spaced = re.compile(r"([^ ])([-+.0-9]*)").findall
