"""Heidenhain's conversational language."""

import cmath
import math
import re
from collections.abc import Iterator

from cncam.core.units import Units
from cncam.nc.machine import Machine
from cncam.nc.reading.circles import SAME_POINT, ArcLimits
from cncam.nc.reading.control import FIRST_ROTARY, NAN, RAPID, Control
from cncam.nc.reading.faults import cannot_follow, quoted, rejected
from cncam.nc.reading.listed import find_listed
from cncam.nc.reading.words import LARGEST, NUMBER, capitals, number, whole
from cncam.nc.trace import Trace

_ARCS = ArcLimits(mismatch=0.016)
_MAX_POLAR_ANGLE = 99_999.9999
_PATHS = frozenset(["L", "LP", "CC", "C", "CP", "CR", "CT", "CTP"])
_EXTRA_WORDS = {
    "LP": ("PR", "IPR", "PA", "IPA"),
    "C": ("DR",),
    "CP": ("PA", "IPA", "DR"),
    "CR": ("R", "DR"),
    "CTP": ("PR", "IPR", "PA", "IPA"),
}
_SIDES = {"RL": 1, "RR": -1, "R0": 0}
_WORD = re.compile(rf"([A-Z]+)({NUMBER})|(DR)([-+])|(FMAX|RL|RR|MBMAX|FAUTO)()").fullmatch
_FRAME = re.compile(r"(BEGIN|END) PGM (?:(\S+) )?(MM|INCH)").fullmatch
_TOOL = re.compile(r'TOOL (CALL|DEF)(?: ([0-9]+(?:\.[0-9])?|"[^"]*"))?(?: ([XYZ]))?((?: \S+)*)').fullmatch
_MOVES_NOTHING = re.compile(
    r"BLK FORM .*|CYCL DEF (9\.0|32\.[012])\b.*|LBL \S+|PLANE RESET STAY|FUNCTION (RESET TCPM|MODE MILL)"
).fullmatch
_PATH_TOLERANCE = re.compile(rf"CYCL DEF 32\.1 T ?({NUMBER})").fullmatch
_PASSING_M = frozenset([7, 8, 9, 19, 109, 110, 111, 117, 120, 129, 137])
_REFUSED_M = {
    **dict.fromkeys([89, 99], "calls a cycle"),
    **dict.fromkeys([97, 98], "changes how corners are cut"),
    **dict.fromkeys([103, 116, 136], "changes what F means"),
    **dict.fromkeys([114, 128, 130, 144], "changes what the coordinates mean"),
    118: "lets the handwheel move the path",
}


def read_klartext(text: str, machine: Machine, lenient: bool = False) -> Trace:
    return _Klartext(machine, lenient).read(text)


def _bare_blocks(text: str) -> list[str]:
    """Each line with single blanks, and no block number or comment. A continued block stands on its first."""
    text = re.sub(r";.*?(?=~[ \t]*$|$)", "", capitals(text), flags=re.M) if ";" in text else capitals(text)
    text = text.replace(",", ".").replace("F MAX", "FMAX").replace("F AUTO", "FAUTO")
    blocks: list[str] = []
    first = None
    for line in text.split("\n"):
        words = line.split()
        if words and words[0].isdigit() and first is None:
            del words[0]
        block = " ".join(words)
        continues = block.endswith("~")
        if continues:
            block = block[:-1].rstrip()
        if first is None:
            blocks.append("" if block.startswith("*") else block)
        else:
            blocks[first] = f"{blocks[first]} {block}".strip()
            blocks.append("")
        first = (len(blocks) - 1 if first is None else first) if continues else None
    return blocks


class _Klartext(Control):
    def __init__(self, machine: Machine, lenient: bool) -> None:
        super().__init__(machine, _ARCS, lenient)
        self.feed = NAN
        self.pole = complex(NAN, NAN)
        self.heading = complex(NAN, NAN)  # at the end of the last move in the plane
        self.shorter_way = False  # M126
        self.folded = [0.0] * 6  # whole turns that M94 has taken off
        self.radii: dict[int, float] = {}  # by TOOL DEF
        self.vouched = False
        self.ended = False

    def read(self, text: str) -> Trace:
        blocks = _bare_blocks(text)
        filled = [line for line, block in enumerate(blocks, 1) if block]
        if not filled:
            raise cannot_follow(1, "the program is empty", "Check that it is the right file")
        begin, end = _FRAME(blocks[filled[0] - 1]), _FRAME(blocks[filled[-1] - 1])
        if not begin or begin[1] != "BEGIN":
            raise rejected(filled[0], "the program does not start with BEGIN PGM, a name, and MM or INCH")
        self.line = filled[-1]
        last = self.line if end and end[1] == "END" else self.line + 1
        if last > self.line:
            self.protest(rejected(self.line, "the program has no END PGM, so it may be cut short", "Add it"))
        elif end and end.groups()[1:] != begin.groups()[1:]:
            self.protest(rejected(self.line, "END PGM and BEGIN PGM differ in their name or unit"))
        self.set_units(*((Units.INCH, 2.54) if begin[3] == "INCH" else (Units.MM, 1)))
        listed = find_listed(text.split("\n"), blocks, self.machine, _bare_blocks)
        for self.line in range(filled[0] + 1, last):
            for name, value in listed.events.get(self.line, ()):
                self.event(name, value)
            if block := blocks[self.line - 1]:
                self.vouched = self.line in listed.vouched
                self._block(block)
                if self.ended:
                    break
        else:
            self.line = filled[-1]
            self.event("end")
        return self.trace(len(filled))

    def _block(self, block: str) -> None:
        if block[0] == "/":
            block = re.sub(r"^/ ?[0-9]* ?", "", block)
            if not re.fullmatch(r"(M0*[01789]|STOP)?", block):
                cause = "the block skip switch decides whether this block runs"
                self.protest(cannot_follow(self.line, cause, "Remove the slash or the block"))
            if not block:
                return
        kind, _, rest = block.partition(" ")
        if kind in _PATHS:
            self._path(kind, rest)
        elif kind == "STOP":
            self._path("", "M0 " + rest)
        elif re.fullmatch("M[0-9]+", kind):
            self._path("", block)
        elif found := _TOOL(block):
            self._tool(*found.groups())
        elif found := re.fullmatch(r"CYCL DEF 9\.1 [A-Z.]+ ?\+?([0-9]+\.?[0-9]*)", block):
            self.event("dwell", number(found[1], self.line))
        elif found := re.fullmatch(r"CYCL DEF 247\b[^=]*Q339 ?= ?\+?([0-9]{1,9})", block):
            self.choose_frame(f"preset {int(found[1])}")
        elif _FRAME(block):
            raise rejected(self.line, f"{quoted(block)} stands inside the program")
        elif found := _PATH_TOLERANCE(block):
            self.blending.append((self.line, number(found[1], self.line) * self.units.mm))
        elif not _MOVES_NOTHING(block):
            changes_path = re.match(
                r"RND|CHF|APPR|DEP|F[LCP]|LN|PLANE|TRANS|CYCL DEF (7|8|10|11|19|26)\b", block
            )
            if changes_path or not self.vouched:
                raise cannot_follow(
                    self.line, f"{quoted(block)} is no plain line or arc, and cannot be followed"
                )

    def _words(self, text: str) -> Iterator[tuple[str, str]]:
        if "M" in text:
            text = re.sub(r"\b(MB|LA) ", r"\1", re.sub(r"\bM94 ([ABC])(?= |$)", r"M94 FOLD\g<1>0", text))
        for token in text.split():
            found = _WORD(token)
            if found is None:
                if "Q" in token:
                    raise cannot_follow(
                        self.line, f"{quoted(token)} is a parameter, which cannot be followed"
                    )
                if token in ("R+", "R-"):
                    raise cannot_follow(self.line, f"{token} lengthens a move, which cannot be followed")
                raise rejected(self.line, f"{quoted(token)} is no word of a Klartext block", "Correct it")
            yield (found[1], found[2]) if found[1] else (found[3] or found[5], found[4] or "")

    def _tool(self, verb: str, name: str | None, axis: str | None, rest: str) -> None:
        words = dict(self._words(re.sub(r"\bDR2(?=[-+])", "DRR", rest)))
        if name and not name.isdigit():
            self.protest(
                cannot_follow(self.line, f"tool {name} has no plain number", "Call it by its number")
            )
            name = "0"
        tool = whole("TOOL ", name, self.line) if name else self.tool
        if verb == "DEF":
            if "R" in words:
                self.radii[tool] = number(words["R"], self.line) * self.units.mm
            return
        if axis not in (None, "Z"):
            raise cannot_follow(self.line, f"a tool along {axis} cannot be followed")
        for letter, digits in words.items():
            if letter not in ("S", "F", "DL", "DR", "DRR") or digits in "+-":
                raise rejected(self.line, f"{quoted(letter + digits)} has no place in TOOL CALL")
            if letter[0] == "D" and float(digits):
                cause = f"{letter}{digits} makes the control take the tool for another size"
                self.protest(cannot_follow(self.line, cause, "Leave stock in the job instead"))
        if name and (axis or tool != self.tool):
            self.change_tool(tool)
        if "S" in words:
            self.speed = abs(number(words["S"], self.line))
        if "F" in words:
            self._set_feed(words["F"])
        self.note_modes()

    def _set_feed(self, digits: str) -> None:
        self.feed = number(digits, self.line)
        if self.feed < 1 / LARGEST:
            raise rejected(self.line, "the feed is not above zero")

    def _path(self, kind: str, text: str) -> None:
        """A path block, or with no `kind`, M functions alone."""
        words: dict[str, str] = {}
        functions = []
        for letter, digits in self._words(text):
            if letter == "M":
                functions.append(whole("M", digits, self.line))
                continue
            if letter == "R" and digits == "0":
                letter = "R0"
            if letter in words:
                raise rejected(self.line, f"the block has two {letter} words", "Remove one")
            words[letter] = digits
        for function in functions:
            self._before_move(function, words)
        words.pop("FAUTO", None)
        if "F" in words:
            self._set_feed(words.pop("F"))
        feed = RAPID if words.pop("FMAX", None) is not None else self.feed
        if not words.keys().isdisjoint(_SIDES):
            self._compensation(kind, words)
        if 140 in functions and words.pop("MBMAX" if "MBMAX" in words else "MB", None) is not None:
            self.leave_the_frame([self.slots["Z"]] if "Z" in self.slots else [], RAPID)
        target, named = self._target(words)
        for letter in words:
            if letter not in _EXTRA_WORDS.get(kind, ()) and not self.vouched:
                if letter.removeprefix("I") in list("XYZABCUVW"):
                    raise rejected(self.line, f"this machine has no {letter[-1]} axis", "Check its name")
                raise rejected(self.line, f"{quoted(letter + words[letter])} has no place in this block")
        if named and not kind:
            raise rejected(self.line, "an axis is named with no L before it")
        if 91 in functions or 92 in functions:
            if kind != "L":
                raise cannot_follow(self.line, "only L can be followed in machine coordinates")
            self.leave_the_frame(named, feed)
        elif kind == "CC":
            plane = self.plane("XY")
            if named and set(named) != set(plane):
                raise cannot_follow(self.line, "a centre that is not given by X and Y cannot be followed")
            self.pole = complex(target[plane[0]], target[plane[1]])
        elif named or kind not in ("L", ""):
            if feed != feed:
                self.protest(rejected(self.line, "a cut has no feed", "Give F, or FMAX for a rapid"))
            self._move(kind, words, target, named, feed)
        for function in functions:
            self._after_move(function)

    def _before_move(self, function: int, words: dict[str, str]) -> None:
        if function in (7, 8, 13, 14):
            self.cooled = True
            self.note_modes()
        if function in (3, 4, 13, 14):
            self.turning = 1 if function % 10 == 3 else -1
            self.note_modes()
        elif function in (126, 127):
            self.shorter_way = function == 126
        elif function == 94:
            letters = [letter for letter in "ABC" if words.pop(f"FOLD{letter}", None)] or list("ABC")
            for slot in (self.slots[letter] for letter in letters if letter in self.slots):
                if not math.isnan(self.position[slot]):
                    self.folded[slot] = 360 * (self.position[slot] // 360)
        elif function == 120:
            words.pop("LA", None)
        elif function in _REFUSED_M:
            raise cannot_follow(self.line, f"M{function} {_REFUSED_M[function]}, which cannot be followed")
        elif function not in (0, 1, 2, 5, 6, 30, 91, 92, 140, *_PASSING_M) and not self.vouched:
            cure = "If it moves nothing, list the block under [codes] in the machine file"
            self.protest(cannot_follow(self.line, f"what `M{function}` does is not known", cure))

    def _after_move(self, function: int) -> None:
        if function in (0, 1):
            self.event("stop", function or None)
        if function == 9:
            self.cooled = False
            self.note_modes()
        if function in (0, 1, 5, 6):
            self.turning = 0
            self.note_modes()
        if function in (2, 30) or (self.vouched and f"M{function}" == self.machine.blocks.end):
            self.ended = True
            self.event("end")

    def _compensation(self, kind: str, words: dict[str, str]) -> None:
        sides = [_SIDES[letter] for letter in _SIDES if words.pop(letter, None) is not None]
        if len(sides) > 1:
            raise rejected(self.line, "the block has two of R0, RL and RR", "Remove one")
        side = sides[0]
        if side == self.side:
            return
        if kind not in ("L", "LP"):
            raise rejected(
                self.line, "radius compensation can start and end only on a line", "Put an L first"
            )
        if side and self.side:
            raise rejected(self.line, "radius compensation changes sides", "Put a line with R0 between")
        if not self.machine.compensation:
            raise rejected(self.line, "this machine has no cutter compensation", "Offset the path itself")
        self.side, self.offset = side, self.radii.get(self.tool, NAN) if side else NAN
        self.note_modes()

    def _target(self, words: dict[str, str]) -> tuple[list[float], list[int]]:
        """Takes the axis words out. Gives where they lead, and the slots that they name."""
        target, named = self.position.copy(), []
        for letter, slot in self.slots.items():
            if letter in words:
                value = number(words.pop(letter), self.line) * self.scale[slot]
                target[slot] = value if slot < FIRST_ROTARY else self._angle(slot, value)
            elif "I" + letter in words:
                target[slot] = (
                    self.known(slot) + number(words.pop("I" + letter), self.line) * self.scale[slot]
                )
            else:
                continue
            named.append(slot)
        return target, named

    def _angle(self, slot: int, value: float) -> float:
        here = self.position[slot]
        if self.axes[slot].wrap == "none" or math.isnan(here):
            return value + self.folded[slot]
        if self.shorter_way:
            return self.turn_to(slot, value, "shortest")
        return value + 360 * ((here + 1e-9) // 360)  # without M126, 350 to 10 goes back by 340

    def _move(
        self, kind: str, words: dict[str, str], target: list[float], named: list[int], feed: float
    ) -> None:
        if kind == "L" and ("X" not in self.slots or "Y" not in self.slots):
            self.go(target, feed)
            return
        x, y = plane = self.plane("XY")
        start = complex(self.position[x], self.position[y]) if kind[0] == "L" else self.arc_start(plane)
        end = complex(target[x], target[y])
        if kind[-1] == "P":
            if x in named or y in named:
                raise rejected(self.line, f"{kind} takes polar coordinates, not X or Y")
            end = self._polar(words, start)
            target[x], target[y] = end.real, end.imag
        if kind[0] == "L":
            self.heading = end - start if end != start else self.heading
            self.go(target, feed)
            return
        if kind != "CP" and set(named) - {x, y}:
            raise rejected(self.line, f"{kind} moves two axes only", "Write a helix with CP")
        if cmath.isnan(end):
            raise cannot_follow(self.line, "an arc ends at a place that the program has not given")
        if kind in ("CT", "CTP"):
            if cmath.isnan(self.heading) or abs(end - start) < SAME_POINT:
                raise rejected(self.line, f"{kind} needs a move before it, and an end apart from its start")
            left = 1j * self.heading / abs(self.heading)
            aside = ((end - start) / left).real
            if abs(aside) < SAME_POINT:
                raise rejected(self.line, f"{kind} ends straight ahead, so it is no arc", "Make it an L")
            centre, turn = start + left * abs(end - start) ** 2 / (2 * aside), 1 if aside > 0 else -1
        elif words.get("DR") not in ("+", "-"):
            raise rejected(self.line, "the arc has no direction", "Add DR+ or DR-")
        else:
            turn = 1 if words["DR"] == "+" else -1
            if kind != "CR":
                centre = self._pole()
            elif "R" in words:
                centre = self.centre_by_radius(
                    start, end, number(words["R"], self.line) * self.units.mm, turn
                )
            else:
                raise rejected(self.line, "CR has no radius", "Add R")
        sweep = self.sweep(centre, start, end, turn)
        if kind == "CP" and "IPA" in words:
            degrees = float(words["IPA"])
            if not 0 < degrees * turn <= _MAX_POLAR_ANGLE:
                raise rejected(self.line, "IPA must have the sign of DR, and be under 100,000")
            sweep = math.radians(degrees)
        self.heading = 1j * turn * (end - centre)
        self.go_round(target, plane, centre, sweep, feed)

    def _pole(self) -> complex:
        if cmath.isnan(self.pole):
            raise rejected(self.line, "no CC has given a centre", "Put CC with X and Y first")
        return self.pole

    def _polar(self, words: dict[str, str], start: complex) -> complex:
        pole = self._pole()
        if ("PR" in words and "IPR" in words) or ("PA" in words and "IPA" in words):
            raise rejected(self.line, "a polar coordinate is given twice")
        value = {letter: number(digits, self.line) for letter, digits in words.items() if "P" in letter}
        if not value:
            raise rejected(self.line, "the block gives no polar coordinate")
        unit, spoke = self.units.mm, start - pole
        radius = value["PR"] * unit if "PR" in value else abs(spoke) + value.get("IPR", 0) * unit
        angle = math.radians(value["PA"] if "PA" in value else value.get("IPA", 0))
        return pole + cmath.rect(radius, angle if "PA" in value else angle + cmath.phase(spoke))
