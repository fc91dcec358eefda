"""The program reader against LinuxCNC's own interpreter."""

import cmath
import re
from pathlib import Path

import numpy as np
import pytest

from cncam.core.errors import CheckError, InputError
from cncam.nc.compensation import compensate
from cncam.nc.machine import Axis, Feeds, Machine
from cncam.nc.reading import read_program
from cncam.nc.reading.second_reading import disagreements

EXAMPLES = Path("/usr/share/linuxcnc/ncfiles")
SIX_AXES = Machine(
    kind="mill",
    post="linuxcnc",
    extension="ngc",
    axes={name: Axis() for name in "XYZABC"},
    feeds=Feeds(inverse_time=True, rotary="linear"),
    work_offset="",
)
# Every example there that has moves, and no parameter, subroutine, cycle or compensation outside XY.
PLAIN = [
    *("3dtest", "arcspiral", "b-index", "cds", "comp-g1", "comp311", "comp311_2", "lathe_pawn", "plasmatest"),
    *("gmoccapy_2_tools_with_cutter_radius_compensation", "skeleton", "tort"),
]


def places(ends):
    """Rows of X Y Z in mm and A B C in degrees."""
    return np.column_stack([ends[axis] if axis in "XYZ" else np.degrees(ends[axis]) for axis in "XYZABC"])


def assert_same_moves(trace, moves):
    """An arc outside the XY plane is one move to rs274, and chords on one line to the reader."""
    digit = 0.00006 * trace.units.mm  # rs274 prints four decimals
    starts, ends = places(trace.start), places(trace.end)
    still = (trace.sweep == 0) & np.isclose(starts, ends, rtol=0, atol=1e-9, equal_nan=True).all(axis=1)
    index = 0
    for move in moves:
        if move.kind != "arc" and np.allclose(move.start, move.end, rtol=0, atol=1e-9):
            # The reader has it too only if it tells where an axis is.
            if index < len(trace) and np.nanmax(np.abs(ends[index] - move.end), initial=0) < digit:
                index += trace.sweep[index] == 0
            continue
        while still[index] and not np.isnan(ends[index]).all():
            if np.nanmax(np.abs(ends[index] - move.end)) < digit and np.isnan(ends[index]).any():
                break
            index += 1
        line = f"line {trace.line[index]}"
        if move.kind == "arc" and move.plane != (0, 1):
            chords = np.flatnonzero(trace.line == trace.line[index])
            spokes = np.array([move.in_plane(place) for place in (starts[index], *ends[chords])])
            assert np.abs(spokes) == pytest.approx(abs(spokes[0]), abs=0.03), line
            assert np.angle(spokes[1:] / spokes[:-1]).sum() == pytest.approx(move.sweep, abs=0.002), line
            index = chords[-1]
        elif move.kind == "arc":
            radius = abs(move.in_plane(move.start))
            assert trace.centre[index] == pytest.approx(move.centre, abs=1.5 * digit), line
            assert trace.sweep[index] == pytest.approx(move.sweep, abs=6 * digit / radius), line
        else:
            assert trace.sweep[index] == 0, line
        assert np.nanmax(np.abs(ends[index] - move.end), initial=0) < digit, line
        assert trace.rapid[index] == (move.kind == "rapid"), line
        if move.kind != "rapid" and np.array_equal(move.start[3:], move.end[3:]):
            assert trace.feed[index] == pytest.approx(move.feed, abs=digit), line
        index += 1
    assert still[index:].all()


@pytest.mark.parametrize("name", PLAIN)
def test_the_plain_examples_move_for_move(rs274, name):
    text = (EXAMPLES / f"{name}.ngc").read_text(encoding="latin-1")
    trace = read_program(text, SIX_AXES, "linuxcnc")
    assert len(trace) > 5
    assert disagreements(text, trace, SIX_AXES, "linuxcnc") == []
    tools = dict.fromkeys(range(1, 21), 0.5)
    assert_same_moves(
        compensate(trace, lambda tool, register: 0.25 * bool(tool or register)), rs274(text, tools)
    )


def test_every_other_example_is_refused_with_its_line(rs274):
    others = [path for path in sorted(EXAMPLES.glob("*.ngc")) if path.stem not in PLAIN]
    assert len(others) > 30
    for path in others:
        try:
            trace = read_program(path.read_text(encoding="latin-1"), SIX_AXES, "linuxcnc")
        except InputError as error:
            assert re.fullmatch(r"line \d+", error.place), path.name
        else:
            assert len(trace) == 0, path.name


def random_outline(random):
    """A star of lines and arcs, with inner and outer corners."""
    count = random.integers(4, 9)
    angles = (np.arange(count) + random.uniform(-0.25, 0.25, count)) * 2 * np.pi / count
    corners = (random.uniform(25, 50, count) * np.exp(1j * angles)).round(4)
    blocks = []
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        sweep = random.choice([0, 0, 0.5, -0.4, 1.1])
        block = f"X{end.real:.4f} Y{end.imag:.4f}"
        if sweep:
            centre = (end - start) / (1 - cmath.rect(1, sweep))
            block = f"G{3 if sweep > 0 else 2} {block} I{centre.real:.9f} J{centre.imag:.9f}"
        blocks.append(block if sweep else f"G1 {block}")
    return corners[0], blocks


@pytest.mark.parametrize("seed", range(24))
def test_compensation_is_worked_out_as_linuxcnc_does(rs274, seed):
    random = np.random.default_rng(seed)
    start, blocks = random_outline(random)
    side, diameter = ("G42", "G41")[seed % 2], random.choice([2, 6, 12])
    away = start * (0.1 if side == "G41" else 2)
    lines = ["G21 G90 G17", "T1 M6", f"G0 X{away.real:.4f} Y{away.imag:.4f} Z-1", "F100", f"{side} D1"]
    lines += [f"G1 X{start.real:.4f} Y{start.imag:.4f}", *blocks, "G40", f"G1 X{away.real:.4f} Y1", "M2"]
    text = "\n".join(lines) + "\n"
    trace = read_program(text, SIX_AXES, "linuxcnc")
    try:
        moves = rs274(text, {1: diameter})
    except AssertionError:
        with pytest.raises(CheckError):
            compensate(trace, lambda tool, register: diameter / 2)
    else:
        assert_same_moves(compensate(trace, lambda tool, register: diameter / 2), moves)


@pytest.mark.parametrize(
    "block",
    [
        *(
            "G1 X5",
            "G2 X9 Y0 I5 F9",
            "G2 X10 Y0 R4 F9",
            "G2 X0 Y0 R5 F9",
            "G2 X10 F9",
            "G0 G1 X1 F9",
            "G0 X1 X2",
        ),
        *(
            "G1 X1 I2 F9",
            "G93 G1 X5",
            "G0 X1 (a (b))",
            "G0 X1 (open",
            "G0 X",
            "G0 X1,5",
            "G1 X1 F-1",
            "G4",
            "S-1",
        ),
        *("G91 G53 G0 Z0", "G2 X10 I5 K1 F9", "G2 X10 I5 R5 F9", "G20 G21", "G0 X1 Q2", "G92", "G0 X1 N5"),
    ],
)
def test_what_linuxcnc_rejects_the_reader_rejects(rs274, block):
    text = f"G21 G90 G17\nG0 X0 Y0 Z0\n{block}\nM2\n"
    with pytest.raises(AssertionError):
        rs274(text)
    with pytest.raises(CheckError, match="line 3"):
        read_program(text, SIX_AXES, "linuxcnc")
