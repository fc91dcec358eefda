"""A dialect that overrides hooks, and calls the ones that it inherits."""

from cncam.plugin import Dialect, Refusal


class Retrofit(Dialect):
    reads_as = "linuxcnc"
    upper_case = True

    def first_lines(self):
        heading = f"{self.program.name} on {self.machine.name} in {self.program.units.value}"
        return [*super().first_lines(), f"({self.plain(heading)})"]

    def setup(self):
        return [*super().setup(), f"G64 P{self.numbers.length(0.0002)}"]

    def spindle(self, rpm, called_at):
        if rpm > 5000:
            raise Refusal("the belt slips over 5000 rpm", "Lower spindle")
        return [*super().spindle(rpm, called_at), *(self.dwell(2) if rpm else [])]


POST = Retrofit()
