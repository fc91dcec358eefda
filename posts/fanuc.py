"""Fanuc, and the many controls that follow it."""

from cncam.nc.writing.dialect import Dialect


class Fanuc(Dialect):
    reads_as = "fanuc"
    upper_case = True
    comment_marks = ".,=_-"

    def first_lines(self) -> list[str]:
        return ["%", self.titled(f"O{self.program_number(99_999_999):04d}")]

    def titled(self, line: str) -> str:
        """With the comment that the control shows in its list of programs."""
        name = self.plain(self.program.name)[: min(31, self.machine.text.max_line - 14)].strip()
        if not name or not self.machine.text.comments:
            return line
        return line + " " * self.machine.text.spaces + self.comment(name)

    def last_lines(self) -> list[str]:
        return ["%"]

    def setup(self) -> list[str]:
        # A control refuses the codes of functions that it lacks, as on a grinder or a wire machine.
        machine = self.machine
        words = ["G17"] * ("Y" in machine.axes) + ["G40"] * machine.compensation
        words += ["G49", "G80"] * bool(machine.blocks.length_offset) + ["G90"]
        return [self.units_word(), " ".join(words + ["G94"] * (machine.kind != "wire"))]

    def register(self, number: int, offset: float) -> list[str]:
        return [f"G10 L12 P{number} R{self.numbers.length(offset)}"]


POST = Fanuc()
