from cncam.plugin import Fanuc


class OldMill(Fanuc):
    motions = {"rapid": "G00", "line": "G01", "cw": "G02", "ccw": "G03"}  # noqa: RUF012

    def first_lines(self):
        return ["%", f":{self.program_number(most=9999):04d}"]

    def dwell(self, seconds):
        return [f"G04 X{self.numbers.decimal(seconds)}"]


POST = OldMill()
