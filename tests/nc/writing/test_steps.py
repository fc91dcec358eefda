"""No writer drops a step without a word, and an operation's first moves come in a safe order."""

from dataclasses import dataclass
from typing import get_args

import pytest

from cncam.core.units import Units
from cncam.nc.machine import MachineKind
from cncam.nc.machine_kinds import TRAITS
from cncam.nc.toolpath import Declare, Line, Rapid, Spindle, Stop
from cncam.nc.writing.approach import with_safe_approach
from support.programs import write, xy

WRITERS = ["linuxcnc-wire", "3b-wire", "dxf"]


@dataclass(frozen=True)
class Unheard:
    """A kind of step that no writer knows."""


class SlowLine(Line):
    pass


@pytest.mark.parametrize("machine", WRITERS)
def test_an_unknown_step_stops_the_writer(machine):
    with pytest.raises(AssertionError, match="Unheard"):
        write([Declare(xy(0j)), Line(xy(5j), 100), Unheard()], machine)


@pytest.mark.parametrize("machine", WRITERS[:2])
def test_a_step_derived_from_a_line_is_written_as_one(machine):
    derived, plain = (write([Declare(xy(0j)), kind(xy(5j), 100)], machine) for kind in (SlowLine, Line))
    assert derived == plain


def test_every_kind_of_machine_has_its_traits():
    assert set(TRAITS) == set(get_args(MachineKind))


UP, ACROSS, BOTH, START = Rapid({"Z": 5}), Rapid({"X": 9}), Rapid({"X": 9, "Z": 5}), Spindle(100)


@pytest.mark.parametrize(
    ("steps", "lift", "retracts", "ordered", "clear"),
    [
        ([START, BOTH], "Z", False, [UP, START, ACROSS], 5),
        ([Stop(), BOTH], "Z", False, [Stop(), UP, ACROSS], 5),
        ([START, BOTH], "Z", True, [START, ACROSS, UP], 5),
        ([UP, ACROSS], "Z", True, [ACROSS, UP], 5),
        ([UP, Rapid({"X": 9, "Z": 1})], "Z", True, [UP, Rapid({"X": 9, "Z": 1})], 5),
        ([START, BOTH], "X", True, [START, ACROSS, UP], 9),
        ([ACROSS, UP], "Z", True, [ACROSS, UP], None),
        ([Declare({"Z": 5}), ACROSS], "Z", False, [Declare({"Z": 5}), ACROSS], None),
        ([Line({"Z": 5}, 100), ACROSS], "Z", False, [Line({"Z": 5}, 100), ACROSS], None),
        ([BOTH], None, False, [BOTH], None),
    ],
)
def test_the_order_of_the_first_moves(steps, lift, retracts, ordered, clear):
    assert with_safe_approach(steps, lift, retracts, Units.MM) == (ordered, clear)
