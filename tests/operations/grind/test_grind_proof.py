"""Wrong grinding programs, written by hand. The stock is 0.04 mm."""

import numpy as np
import pytest

from support.proving import Bench, disc, line_of
from support.table_jobs import GRIND, outline

SMALL = GRIND | {"wheel_diameter": 20}


def program(blocks):
    return f"G21 G90 G94 T1\nS1800 M3\nM8\nF100.\nG0 X100.\nC0.\n{blocks}\nM2\n"


def assert_found(bench, blocks, name, block, size):
    check = bench.faults(text := program(blocks))[name]
    assert check.value == pytest.approx(size, abs=1e-4)
    assert block is None or check.line == line_of(text, block)


def bored(folder, **keys):
    """A disc of radius 60 with a bore of radius 30, and a wheel of radius 10."""
    job = disc(SMALL | keys, radius=60)
    job["part"]["bore"] = 60
    return Bench(folder, job)


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    return bored(tmp_path_factory.mktemp("ring"))


@pytest.fixture(scope="module")
def bore(tmp_path_factory):
    return bored(tmp_path_factory.mktemp("bore"), cut=["bore"])


@pytest.fixture(scope="module")
def square(tmp_path_factory):
    folder = tmp_path_factory.mktemp("square")
    keys = outline(folder, [20 + 20j, -20 + 20j, -20 - 20j, 20 - 20j]) | {"operations": [SMALL]}
    return Bench(folder, keys, "axes.X.rapid = 60000")


def from_corner(x, degrees):
    return np.abs(x * np.exp(1j * np.radians(degrees)) - (20 + 20j))


def test_a_turn_that_lies_between_two_others_only_on_average(ring):
    turns = "G1 X70.6\nC180.\nC360.\nX70.4\nX69.9 C540.\nX70.4 C720.\nX70.\nC900.\nC1080."
    assert_found(ring, turns, "gouge", None, 0.1)


def test_in_a_bore_the_outermost_turn_cuts_deepest(bore):
    turns = "G53 G0 X0.\nX19.9\nG1 C180.\nC360.\nX20.\nC540.\nC720.\nX20.1 C900.\nX20. C1080."
    assert_found(bore, turns, "gouge", None, 0.1)


def test_two_turns_with_metal_between_them_hem_nothing_in(ring):
    turns = ["X70.\nG1 C180.\nC360.", "X19.\nG1 C540.\nC720.", "X19.5\nG1 X21. C900.\nX19.5 C1080."]
    assert_found(ring, "\nG53 G0 X0.\n".join(turns), "gouge", None, 1)


def test_a_stroke_back_is_compared_at_the_same_angles(square):
    strokes = "C30.\nG1 X37.4\nX38.7 C50.\nX40.\nC30.\nC50.\nX37.9\nX38.75 C30."
    nearest = from_corner(np.linspace(37.9, 38.75, 2001), np.linspace(50, 30, 2001)).min()
    assert_found(square, strokes, "gouge", "X38.75 C30.", 10 - nearest)


def test_a_rapid_whose_x_arrives_while_a_corner_still_faces_it(square):
    bend = 45 - 7200 * 14 / 60_000
    assert_found(square, "X47. C45.\nX33. C0.", "rapids", "X33. C0.", 10.04 - from_corner(33, bend))


def test_a_rapid_from_an_unknown_place_ends_in_the_stock(ring):
    assert_found(ring, "G53 G0 X0.\nX70.01", "rapids", "X70.01", 0.03)


def test_a_stop_before_the_last_cut_does_not_take_the_wheel_out(bore):
    blocks = "G53 G0 X0.\nX19.\nM0\nG1 X20.\nC360.\nX19.\n{}\nG53 G0 X0."
    assert "rapids" not in bore.faults(program(blocks.format("M0")))
    assert "wheel inside the part" in bore.faults(program(blocks.format("")))["rapids"].message


def test_the_first_turn_takes_all_the_stock(ring):
    assert_found(ring, "G1 X70.\nC359.", "infeed", "C359.", 0.04)
