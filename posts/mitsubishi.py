"""Mitsubishi wire machines."""

from cncam.nc.writing.dialect import Dialect


class Mitsubishi(Dialect):
    reads_as = "mitsubishi"
    upper_case = True
    comment_marks = ".,=_-"

    def first_lines(self) -> list[str]:
        return ["%", f"L{self.program_number(99_999_999):03d}"]

    def last_lines(self) -> list[str]:
        return ["%"]

    def setup(self) -> list[str]:
        return [self.units_word(), "G40 G90"]

    def register(self, number: int, offset: float) -> list[str]:
        return [f"{self.machine.register_letter}{number}={self.numbers.length(offset)}"]

    def stop(self, optional: bool) -> list[str]:
        return ["M01" if optional else "M00"]


POST = Mitsubishi()
