"""A post from nothing, for a digitising table: a row of X, Y and the sweep in radians for each move."""

import cmath
import math

import numpy as np

from cncam.plugin import Arc, CheckError, Line, Rapid, Trace


class PointList:
    def write(self, program, machine):
        rows = []
        for toolpath in program.toolpaths:
            for step in toolpath.steps:
                if isinstance(step, Rapid | Line | Arc):
                    pen = "UP" if isinstance(step, Rapid) else "DOWN"
                    sweep = step.sweep if isinstance(step, Arc) else 0
                    rows.append(f"{pen} {step.to['X']:.6f} {step.to['Y']:.6f} {sweep:.9f}\n")
        return "".join(rows)

    def read(self, text, machine):
        rows = [line.split() for line in text.splitlines()]
        if any(len(row) != 4 for row in rows):
            raise CheckError("a row is not a pen and three numbers", "Mend it")
        end = np.array([complex(float(row[1]), float(row[2])) for row in rows])
        sweep = np.array([float(row[3]) for row in rows])
        start = np.append(complex(math.nan, math.nan), end[:-1])
        centre = [
            a + (b - a) / (1 - cmath.exp(1j * turn)) if turn else complex(math.nan, math.nan)
            for a, b, turn in zip(start, end, sweep, strict=True)
        ]
        count = len(rows)
        none, unknown = np.zeros(count, int), np.full(count, math.nan)
        return Trace(
            start={"X": start.real, "Y": start.imag},
            end={"X": end.real, "Y": end.imag},
            centre=np.array(centre),
            sweep=sweep,
            rapid=np.array([row[0] == "UP" for row in rows]),
            line=np.arange(1, count + 1),
            feed=unknown,
            minutes=np.zeros(count),
            tool=none,
            spindle=np.zeros(count),
            side=none,
            register=none,
            offset=unknown,
            blocks=count,
        )


POST = PointList()
