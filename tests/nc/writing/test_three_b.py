"""3B, written and read."""

import cmath
import math
from pathlib import Path

import numpy as np
import pytest

from cncam.core.errors import CheckError, InputError
from cncam.nc.machine_files import load_machine
from cncam.nc.reading import guess_dialect, read_any_program, read_program
from cncam.nc.toolpath import Arc, Code, Declare, Line, Rapid, Stop
from support.control_rules import check_rules
from support.programs import machine_with, write, xy
from support.three_b import decode


def read(text, machine=None):
    return read_program(text, machine or load_machine("3b-wire", Path()), "3b")


def ends(trace):
    return trace.end["X"] + 1j * trace.end["Y"]


def arc(start, end, ccw):
    sweep = cmath.phase(end / start) % math.tau
    return [Declare(xy(start)), Arc(xy(end), sweep if ccw else sweep - math.tau, None)]


@pytest.mark.parametrize(
    ("steps", "block"),
    [
        ([Declare(xy(0j)), Line(xy(-9.9 + 0j), None)], "B9900 B0 B9900 GX L3"),
        (arc(50.1 + 0.1j, -50.1 + 0.1j, True), "B50100 B100 B100000 GY NR1"),
        (arc(40.1j, -0.1 - 40.1j, True), "B0 B40100 B80100 GX NR2"),
        (arc(-39.9 - 0.1j, 39.9 - 0.1j, False), "B39900 B100 B80000 GY SR3"),
        ([Declare(xy(0j)), Line(xy(70.1j), None)], "B0 B70100 B70100 GY L2"),
        ([Declare(xy(0j)), Line(xy(-40j), None)], "B0 B40000 B40000 GY L4"),
        ([Declare(xy(0j)), Line(xy(3 - 7j), None)], "B3000 B7000 B7000 GY L4"),
        ([Declare(xy(0j)), Line(xy(5 + 5j), None)], "B5000 B5000 B5000 GY L1"),
        ([Declare(xy(0j)), Line(xy(-5 + 5j), None)], "B5000 B5000 B5000 GX L2"),
        (arc(10 + 0j, -10j, False), "B10000 B0 B10000 GX SR4"),
    ],
)
def test_the_worked_examples(steps, block):
    assert write(steps, "3b-wire") == f"{block}\r\nDD\r\n"
    travel = complex(*steps[1].to.values()) - complex(*steps[0].at.values())
    trace = read(f"{block}\nDD\n")
    assert ends(trace)[0] == pytest.approx(travel, abs=1e-9)
    assert trace.sweep[0] == pytest.approx(getattr(steps[1], "sweep", 0), abs=1e-6)
    assert decode(block)[0].points[-1] == pytest.approx(travel, abs=1e-9)


@pytest.mark.parametrize("keys", ["", "axes.X.sign = -1", 'axes.X.letter = "Y"\naxes.Y.letter = "X"'])
def test_any_chain_of_arcs_closes_exactly(tmp_path, keys):
    random, machine = np.random.default_rng(3), machine_with(tmp_path, keys, "3b-wire")
    points = np.cumsum(10 ** random.uniform(-2, 1.7, 150) * np.exp(1j * random.uniform(0, 7, 150)))
    points = np.append(points, points[0])
    sweeps = random.choice([-1, 1], 150) * 10 ** random.uniform(-1.5, 0.75, 150)
    steps = [Arc(xy(point), sweep, None) for point, sweep in zip(points[1:], sweeps, strict=True)]
    text = write([Declare(xy(points[0])), *steps], machine)
    check_rules(text, "3b-wire")
    trace = read(text, machine)
    assert ends(trace)[-1] == 0 and decode(text, spacing=1e6)[-1].points[-1] == 0
    assert (
        np.abs(ends(trace)[:, None] + np.round(points[0], 3) - np.round(points, 3)).min(axis=0).max() < 1e-9
    )
    # A control that kept the fractions of a step would not wander either.
    assert abs(decode(text, whole_steps=False, spacing=1e6)[-1].points[-1]) < 0.001
    if not keys:
        assert np.abs(ends(trace) - [block.points[-1] for block in decode(text, spacing=1e6)]).max() < 1e-9


def test_only_a_move_with_the_wire_out_stands_alone_between_pauses():
    cut = [Line(xy(1 + 0j), None), Stop(), Line(xy(4 + 1j), None), Stop(), Code("cut")]
    steps = [Declare(xy(0j)), Code("thread"), *cut, Rapid(xy(9j)), Code("thread"), Line(xy(10j), None)]
    text = write(steps, "3b-wire")
    assert text.split().count("D") == 3
    trace = read(text)
    assert ends(trace).tolist() == [1, 2.5 + 0.5j, 4 + 1j, 9j, 10j]
    assert trace.rapid.tolist() == [False, False, False, True, False]


def test_old_controls_get_a_padded_count_and_no_spaces(tmp_path):
    machine = machine_with(tmp_path, "numbers.pad_count = true\ntext.spaces = false", "3b-wire")
    assert write([Declare(xy(0j)), Line(xy(0.5j), None)], machine) == "B0B500B000500GYL2\r\nDD\r\n"


def test_no_number_passes_six_digits_and_no_move_the_travel(tmp_path):
    steps = [Declare(xy(0j)), Line(xy(1500 + 0j), None), Arc(xy(-300 + 0j), math.pi, None)]
    text = write(steps, "3b-wire")
    check_rules(text, "3b-wire")
    assert ends(read(text))[-1] == -300
    with pytest.raises(CheckError, match="takes Y to 900 mm"):
        write(steps, machine_with(tmp_path, "axes.Y.max = 800", "3b-wire"))


def test_other_peoples_spellings_are_read():
    text = "N 1: B B B 5000 GX L1 ; out\nb1b2b4000gyl1B 2000B 0B 8000 GY NR1\nDD\n"
    assert guess_dialect(text) == guess_dialect("", "part.3B") == "3b"
    trace = read_any_program(text)
    assert ends(trace).tolist() == [5, 7 + 4j, 7 + 4j] and trace.sweep[2] == pytest.approx(math.tau)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("B1 B0 B5 GX L1\nG1 X5\nDD", "line 2.*no 3B block"),
        ("B0 B5 B5 GX L2\nDD", "counted along X"),
        ("B100 B0 B900 GY NR1\nDD", "does not fit its radius"),
        ("B1234567 B0 B5 GX L1\nDD", "6 digits"),
        ("B1 B0 B5 GX L1", "no end"),
        ("\n", "empty"),
    ],
)
def test_what_is_not_3b_is_refused(text, message):
    with pytest.raises((CheckError, InputError), match=message):
        read(text)
