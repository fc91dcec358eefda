"""Faults put into a good program's text: the proof must find each, and name its line."""

import re
from functools import cache

import numpy as np
import pytest

from cncam.core.errors import CncamError
from cncam.geometry.curve import Curve
from cncam.operations.mill.keys import Tabs
from support.milling import SHAPES, distances, mill, plate, tracks
from support.shapes import ellipse, polygon, trace

HEAD = "G21 G17 G90\nT1 M6\nS4000 M3\nG0 G43 H1 Z5.\n"
# Round a square of side 40, with a 6 mm cutter.
SQUARE = "G0 X-30. Y-23.\nG1 Z-6. F400.\nX23.\nY23.\nX-23.\nY-30.\nG0 Z5.\nM2\n"


@cache
def oval(**keys):
    return mill(plate(ellipse()), **keys)


@cache
def square(blank=None):
    part = plate(polygon([20 + 20j, -20 + 20j, -20 - 20j, 20 - 20j]))
    return mill(part, blank=blank and {"size": [blank, blank]})


def arc_line(milled, share=0.3):
    """The number of a line on the last pass."""
    lines = milled.text.splitlines()
    arcs = [n for n, line in enumerate(lines, 1) if line.startswith("G2 ") and "Z" not in line]
    return arcs[int(share * len(arcs))]


def edited(milled, number, change):
    lines = milled.text.splitlines()
    lines[number - 1] = change(lines[number - 1])
    return milled.proven("\n".join(lines) + "\n")


def failure(milled, name):
    check = milled.check(name)
    assert check.status == "fail", check.message
    assert check.line is None or check.message.startswith(f"Line {check.line} ")
    return check


@pytest.mark.parametrize(("to", "name"), [("X22.997", "gouge"), ("X23.003", "leftover")])
def test_a_moved_point(to, name):
    assert not square(46).proven(HEAD + SQUARE).complaints
    check = failure(square(46).proven(HEAD + SQUARE.replace("X23.", to)), name)
    assert (check.line, check.value) == (8, pytest.approx(0.003, abs=1e-6))


def test_a_flipped_arc():
    number = arc_line(oval())
    proven = edited(oval(), number, lambda line: line.replace("G2", "G3"))
    assert failure(proven, "leftover").line in (number - 1, number, number + 1)


def test_an_arc_made_straight_gouges_as_brute_force_says(rs274):
    number = arc_line(oval())
    proven = edited(oval(), number, lambda line: re.sub(r" I.*", "", line).replace("G2", "G1"))
    error = distances(trace(ellipse(), 8000), tracks(rs274(proven.text), -5.999)) - 3
    check = failure(proven, "gouge")
    assert (check.line, check.value) == (number, pytest.approx(-error.min(), abs=0.0002))


def test_a_missing_stretch_leaves_what_brute_force_says(rs274):
    number = arc_line(oval())
    proven = edited(oval(), number, lambda line: f"G0 Z5.\n{' '.join(line.split()[1:3])}\nG1 Z-6.")
    error = distances(trace(ellipse(), 20000), tracks(rs274(proven.text), -5.999)) - 3
    check = failure(proven, "leftover")
    assert number - 1 <= check.line <= number + 3
    assert check.value == pytest.approx(error.max(), abs=0.005)


def test_a_rapid_through_the_part():
    proven = square().proven(HEAD + SQUARE.replace("G0 Z5.", "G0 X30. Y30.\nZ5."))
    assert "in a rapid" in failure(proven, "gouge").message
    assert proven.check("gouge").line == 11


def test_a_corner_clipped_between_two_probes():
    # The move passes 2.99 from the corner at X20 Y20.
    reach = 40 + 2.99 * np.sqrt(2)
    clip = f"G0 X{reach - 90.1:.4f} Y90.1\nG1 Z-1.\nX90.3 Y{reach - 90.3:.4f}\nG0 Z5.\nM2"
    check = failure(square().proven(HEAD + SQUARE.replace("M2", clip)), "gouge")
    assert (check.line, check.value) == (14, pytest.approx(0.01, abs=0.0002))


@pytest.mark.parametrize(("diameter", "name"), [(6.01, "gouge"), (5.99, "leftover")])
def test_a_wrong_cutter_size(diameter, name):
    check = failure(oval().proven(oval().text, tool_diameter=diameter), name)
    assert check.value == pytest.approx(0.005 + getattr(oval().proof, name), abs=1e-5)
    assert check.line


def test_a_shallow_cut():
    check = failure(square().proven(HEAD + SQUARE.replace("Z-6.", "Z-5.9")), "leftover")
    assert (check.line, check.value) == (6, pytest.approx(0.1))
    assert "does not reach the depth of 6 mm" in check.message


def test_one_shallow_side():
    check = failure(square().proven(HEAD + SQUARE.replace("\nY23.\n", "\nZ-5.\nY23.\nZ-6.\n")), "leftover")
    assert (check.line, check.value) == (9, pytest.approx(1))


@pytest.mark.parametrize(("z", "status"), [("Z-6.5", "warn"), ("Z-60.", "fail")])
def test_a_cut_into_the_table(z, status):
    check = square().proven(HEAD + SQUARE.replace("Z-6.", z)).check("depth")
    assert (check.status, check.line) == (status, 6)


def test_a_floor_cut_too_deep():
    pocket = mill(SHAPES["pocket"](), accept_leftover=2)
    check = failure(pocket.proven(pocket.text.replace("Z-3. ", "Z-3.01 ")), "gouge")
    assert check.value == pytest.approx(0.01)
    assert "floor" in check.message


def test_cutting_into_the_metal_that_is_to_be_left():
    assert failure(oval().proven(oval().text, leave=0.2), "gouge").value == pytest.approx(0.2, abs=0.002)


def test_a_rapid_through_the_blank_but_not_one_through_the_cut():
    back = SQUARE.replace("G0 Z5.", "G0 Y23.\nZ5.")
    assert square(50).proven(HEAD + back).check("rapids").status == "pass"
    down = SQUARE.replace("G1 Z-6. F400.\nX23.", "Z-6.\nG1 X23. F400.")
    assert square(50).proven(HEAD + down).check("rapids").status == "pass"
    assert failure(square(56).proven(HEAD + down), "rapids").line == 6
    assert square().proven(HEAD + down).check("rapids").status == "warn"  # with no blank, nobody knows


def test_a_rapid_along_the_wall_fails_even_with_no_blank():
    first = "G0 X-30. Y-23.\nG1 Z-3. F400.\nG0 X23.\nZ5.\n"
    assert failure(square().proven(HEAD + first + SQUARE), "rapids").line == 7


def test_a_rapid_through_what_roughing_left():
    part, blank = square().setup.profile, {"size": [50, 50]}
    finish = mill(part, blank=blank, after=[mill(part, blank=blank, step_over=3, leave=0.3)])
    for y, status in (("Y-23.4", "pass"), ("Y-23.2", "fail")):
        text = HEAD + f"G0 X-30. {y}\nZ-6.\nX30.\nZ5.\n" + SQUARE
        assert finish.proven(text).check("rapids").status == status


def test_a_plunge_into_the_blank_warns():
    check = square(70).proven(HEAD + SQUARE).check("plunges")
    assert (check.status, check.line) == ("warn", 6)


@pytest.mark.parametrize(
    ("old", "new", "name", "line"),
    [
        ("S4000 M3", "S4000", "spindle", 6),
        ("S4000 M3", "S4000 M4", "spindle", 6),
        ("\nY23.", "\nM5\nY23.", "spindle", 9),
        ("T1 M6\nS4000 M3\nG0 G43 H1", "T2 M6\nS4000 M3\nG0 G43 H2", "tool", 6),
    ],
)
def test_the_machine_is_not_ready_to_cut(old, new, name, line):
    assert failure(square().proven((HEAD + SQUARE).replace(old, new)), name).line == line


def test_a_cut_with_no_feed():
    with pytest.raises(CncamError, match=r"line 6.*(feed|F)"):
        square().proven(HEAD + SQUARE.replace(" F400.", ""))


def test_compensation_on_the_wrong_side_or_from_the_wrong_register():
    milled = mill(plate(Curve.circle(0, 25)), compensation="control")
    assert failure(milled.proven(milled.text.replace("G41", "G42")), "gouge").line
    assert "register 2" in failure(milled.proven(milled.text.replace(" D1", " D2")), "tool").message
    assert failure(milled.proven(milled.text, compensation="wear"), "gouge").value == pytest.approx(3)
    assert milled.proven(milled.text, compensation="computer").check("compensation").status == "warn"


def test_an_island_left_on_a_floor():
    pocket = mill(SHAPES["pocket"](), accept_leftover=2)
    passes = "G0 X3. Y3.\nG1 Z-3. F400.\nX37.\nY27.\nX3.\nY3.\n"
    passes += "X6. Y6.\nX34.\nY24.\nX6.\nY6.\n"
    rows = "Y{0}\nX34.\nY{1}\nX6.\nG0 Z5.\nM2\n"
    assert pocket.proven(HEAD + passes + rows.format("12.", "18.")).check("clearing").status == "pass"
    rib = failure(pocket.proven(HEAD + passes + rows.format("11.95", "18.05")), "clearing")
    assert re.search(r"Y 1(4\.9|5\.0)", rib.message)


def test_a_tab_cut_away():
    tabbed = oval(tabs=Tabs(count=2, width=4, height=1))
    assert failure(tabbed.proven(oval().text), "tabs").line
    assert failure(oval().proven(tabbed.text), "leftover").line
