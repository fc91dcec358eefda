from typing import get_args

import numpy as np
import pytest

from cncam.core.arrays import TURN
from cncam.core.errors import InputError
from cncam.laws.motions import MotionName
from cncam.laws.segments import Segment, law_from_segments, law_through_key_points

MOVING = [name for name in get_args(MotionName) if name != "dwell"]


@pytest.mark.parametrize(
    ("motion", "peaks"),
    [
        ("parabolic", (2, 4)),
        ("harmonic", (1.5708, 4.9348)),
        ("cycloidal", (2, 6.2832, 39.478)),
        ("modified-trapezoid", (2, 4.8881, 61.426)),
        ("modified-sine", (1.7596, 5.5280, 69.466)),
        ("poly-345", (1.875, 5.7735, 60)),
        ("poly-4567", (2.1875, 7.5132, 52.5)),
    ],
)
def test_peaks_of_a_unit_rise(motion, peaks):
    values = law_from_segments([Segment(motion, 1, 1)], periodic=False)(np.linspace(0, 1, 20001))
    assert [np.abs(each).max() for each in values[1 : 1 + len(peaks)]] == pytest.approx(peaks, rel=3e-5)


@pytest.mark.parametrize("to", [7, -3])
@pytest.mark.parametrize("motion", MOVING)
def test_each_derivative_integrates_to_the_one_before(motion, to):
    law = law_from_segments([Segment(motion, 1.7, to)], periodic=False, start=0.4, lift=2)
    assert law([0.4, 2.1]).lift == pytest.approx([2, to], abs=1e-12)
    for stretch in law.stretches:
        angles = np.linspace(stretch.start, stretch.end, 4001)
        values = np.array(stretch.evaluate(angles))
        integrals = np.cumsum((values[1:, 1:] + values[1:, :-1]) / 2 * np.diff(angles), axis=1)
        assert integrals == pytest.approx(values[:3, 1:] - values[:3, :1], abs=2e-5)


@pytest.mark.parametrize("motion", MOVING)
def test_a_fall_is_the_rise_run_backwards(motion):
    law = law_from_segments([Segment(motion, np.pi, 5), Segment(motion, np.pi, 0)])
    angles = np.linspace(0.01, 3.1, 50)
    mirrored = np.array(law(TURN - angles)) * [[1], [-1], [1], [-1]]
    assert np.array(law(angles)) == pytest.approx(mirrored, abs=1e-9)


def test_double_harmonic_is_a_sine_to_the_fourth():
    law = law_from_segments([Segment("double-harmonic", np.pi, 5), Segment("double-harmonic", np.pi, 0)])
    angles = np.linspace(0, TURN, 97)
    assert law(angles).lift == pytest.approx(5 * np.sin(angles / 2) ** 4, abs=1e-12)


def test_parabolic_is_split_where_its_acceleration_jumps():
    first, second = law_from_segments([Segment("parabolic", 2, 1)], periodic=False).stretches
    middle = np.array([1.0])
    assert (first.evaluate(middle).acceleration, second.evaluate(middle).acceleration) == (1, -1)


def test_a_polynomial_takes_its_own_rates_or_else_its_neighbours():
    segments = [
        Segment("constant-velocity", 2, 3),
        Segment("polynomial", 1.5, 5, end_rates=(0.5, -4)),
        Segment("polynomial", 1, 5),
    ]
    _, second, third = law_from_segments(segments, periodic=False).stretches
    for stretch, wanted in (
        (second, [[3, 5], [1.5, 0.5], [0, -4]]),
        (third, [[5, 5], [0.5, 0], [-4, 0]]),
    ):
        found = np.array(stretch.evaluate(np.array([stretch.start, stretch.end])))[:3]
        assert found == pytest.approx(np.array(wanted), abs=1e-10)
    assert not third.dwell


def test_dwells_that_touch_are_one_even_across_zero():
    steps = [("dwell", 30, None), ("cycloidal", 90, 4), ("dwell", 20, None), ("harmonic", 40, 4)]
    steps += [("cycloidal", 90, 0), ("dwell", 90, None)]
    law = law_from_segments([Segment(motion, np.radians(angle), to) for motion, angle, to in steps])
    dwells = [(each.start, each.end) for each in law.stretches if each.dwell]
    assert np.degrees(dwells) == pytest.approx(np.array([[120, 180], [270, 390]]))
    assert law(np.radians([10, 75, 150])).lift == pytest.approx([0, 2, 4])


def test_key_points_are_joined_and_closed():
    angles, lifts = np.radians([20, 110, 150, 300]), np.array([1.0, 9, 9, 3])
    law = law_through_key_points(angles, lifts, "modified-sine", TURN, True)
    assert [each.dwell for each in law.stretches] == [False, True, False, False]
    assert law(np.radians([20, 65, 130, 300, 340])).lift == pytest.approx([1, 5, 9, 3, 2])
    assert law_through_key_points(angles, lifts, "harmonic", TURN, False).span == pytest.approx(
        np.radians(280)
    )
    with pytest.raises(InputError, match="dwell cannot join"):
        law_through_key_points(angles, lifts, "dwell", TURN, True)
