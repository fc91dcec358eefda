"""The lines of a program: comments, block numbers, line ends and the limits on size."""

import textwrap
from collections.abc import Iterable

from cncam.core.input_limits import MAX_BLOCKS
from cncam.nc.writing.axis_scale import Refusal
from cncam.nc.writing.spelling import Spelling

LINE_ENDS = {"lf": "\n", "crlf": "\r\n", "cr": "\r"}
_COMMENT_ROOM = 14  # characters kept for a block number and the comment's own marks


class ProgramText:
    def __init__(self, spelling: Spelling) -> None:
        self.spelling, self.settings = spelling, spelling.machine.text
        self.line_end = LINE_ENDS[self.settings.line_end]
        self.squeeze = not self.settings.spaces
        self.max_line = self.settings.max_line
        self.max_blocks = min(self.settings.max_blocks or MAX_BLOCKS, MAX_BLOCKS)
        self.max_bytes = self.settings.max_bytes or float("inf")
        self.lines: list[str] = []
        self.numbering = bool(spelling.block_number(0))
        self.numbered = 0
        self.size = 0
        self.waiting_comment = ""  # it shares a line with the next block

    def blocks(self, blocks: Iterable[str]) -> None:
        for block in blocks:
            has_comment = "(" in block or ";" in block
            if self.squeeze and not has_comment:
                block = block.replace(" ", "")
            # An indented line continues the block before it.
            if self.numbering and not block.startswith(" "):
                block = self.spelling.block_number(self.numbered) + block
                self.numbered += 1
            if self.waiting_comment and not has_comment:
                words = self.waiting_comment[: max(self.max_line - len(block) - 5, 0)].strip()
                if words:
                    gap = "" if self.squeeze else " "
                    block += gap + self.spelling.comment(words)
                self.waiting_comment = ""
            self.line(block)

    def comment(self, text: str, inline: bool = False) -> None:
        """An `inline` one takes no line of its own."""
        if not self.settings.comments:
            return
        text = self.spelling.plain(text)
        if inline:
            self.waiting_comment = f"{self.waiting_comment} {text}".strip()
            return
        for part in textwrap.wrap(text, self.max_line - _COMMENT_ROOM, break_on_hyphens=False):
            self.unnumbered([self.spelling.comment(part)])

    def unnumbered(self, lines: Iterable[str]) -> None:
        """Lines that take no block number, unless the dialect numbers every line."""
        if self.spelling.numbers_every_line:
            self.blocks(lines)
        else:
            for line in lines:
                self.line(line)

    def line(self, line: str) -> None:
        self.lines.append(line)
        self.size += len(line) + len(self.line_end)
        if len(line) > self.max_line:
            raise Refusal(
                f"the block {line} is longer than the control's {self.max_line} characters",
                "Leave out block numbers or spaces, or correct text.max_line in the machine file",
            )
        if self.size > self.max_bytes or len(self.lines) > self.max_blocks:
            by_bytes = self.size > self.max_bytes
            limit = f"{self.max_bytes} bytes" if by_bytes else f"{self.max_blocks} blocks"
            cure = "Widen the tolerance, take fewer passes, or give each operation its own program"
            if by_bytes or self.max_blocks < MAX_BLOCKS:
                cure += f", or correct text.max_{'bytes' if by_bytes else 'blocks'} in the machine file"
            raise Refusal(f"here the program grows past the limit of {limit}", cure, "program_size")

    def text(self) -> str:
        return self.line_end.join([*self.lines, ""])
