import numpy as np
import piqp
import pytest
from scipy.sparse import csc_matrix, identity

from cncam.core.errors import InputError
from cncam.laws import band_qp, outline_fit, quadratic
from cncam.laws.band_fit import fit_band
from cncam.laws.quadratic import Programme, optimum, optimum_by_pivoting

FINE = np.radians(np.arange(0, 360, 0.25))
BY_DEGREES = np.arange(0.0, 360, 4)
TABLES = {
    "key points": ([0, 60, 100, 130, 270], [1, 2, 80, 3, 1.5]),
    "no dwell": ([0, 100, 190, 250], [0, 60, 45, 9]),
    "a long gap": ([0, 10, 20, 30, 200, 210, 220, 300], [0, 0, 0.05, 0.5, 49, 50, 50, 11]),
    "ramps": (BY_DEGREES, np.interp(BY_DEGREES, [0, 120, 180, 300], [0, 20, 20, 0]).round(3)),
}


def fitted(name, last_digit=0.0):
    degrees, lifts = TABLES[name]
    angles = np.radians(degrees) * (1 + last_digit * (-1) ** np.arange(len(degrees)))
    return fit_band(angles, np.multiply(lifts, 1 + last_digit), 0.0005)(FINE).lift


def nearest_in_a_box(wanted, cost=1.0):
    size = len(wanted)
    one = identity(size, format="csc")
    return Programme(cost * one, -cost * np.array(wanted), one, -np.ones(size), np.ones(size))


@pytest.mark.parametrize("cost", [1, 1e6, 1e14])
def test_pivoting_finds_the_nearest_point_of_a_box(cost):
    assert optimum_by_pivoting(nearest_in_a_box([3, 0.25, -7], cost)) == pytest.approx(
        [1, 0.25, -1], abs=1e-6
    )


def test_pivoting_keeps_equalities_and_floors():
    programme = nearest_in_a_box([3, 0, -7])._replace(
        equalities=csc_matrix([[1.0, 1, 1]]), targets=np.array([1.0]), floor=np.array([-np.inf, -np.inf, 0.5])
    )
    assert optimum_by_pivoting(programme) == pytest.approx([1, -0.5, 0.5], abs=1e-6)


def test_limits_that_clash_have_no_optimum():
    programme = nearest_in_a_box([0, 0])._replace(equalities=csc_matrix([[1.0, 1]]), targets=np.array([3.0]))
    assert optimum_by_pivoting(programme) is None
    assert optimum(programme, {}) is None


@pytest.mark.parametrize("name", TABLES)
def test_the_law_does_not_depend_on_where_the_quick_solver_stops(name, monkeypatch):
    usual = fitted(name)
    monkeypatch.setitem(band_qp._SETTINGS, "max_iter", 4)
    assert fitted(name) == pytest.approx(usual, abs=0.0005)


@pytest.mark.parametrize("name", TABLES)
def test_the_law_does_not_depend_on_the_last_digit(name):
    assert fitted(name, 4e-16) == pytest.approx(fitted(name), abs=0.0005)


def test_a_long_span_gets_the_least_jerk():
    """Three rows lie on a parabola, which has no jerk at all."""
    angles, dense = np.array([0.0, 1, 6]), np.linspace(0, 6, 99)
    law = fit_band(angles, 2 * angles**2 + angles, 0.0005, periodic=False)
    assert law(dense).lift == pytest.approx(2 * dense**2 + dense, abs=0.01)


def test_a_stall_is_not_taken_for_a_clash(monkeypatch):
    usual = fitted("key points")

    class Stalling(piqp.SparseSolver):
        def solve(self):
            self.settings.max_iter = 4
            super().solve()
            return piqp.PIQP_PRIMAL_INFEASIBLE

    monkeypatch.setattr(piqp, "SparseSolver", Stalling)
    assert fitted("key points") == pytest.approx(usual, abs=0.0005)


def test_no_law_is_given_if_no_solver_finishes(monkeypatch):
    monkeypatch.setitem(band_qp._SETTINGS, "max_iter", 4)
    monkeypatch.setattr(quadratic, "_MOST_STEPS", 4)
    with pytest.raises(InputError, match="no smooth law was found"):
        fitted("key points")


def test_an_outline_does_not_depend_on_where_the_quick_solver_stops(monkeypatch):
    angles = np.linspace(0, 2 * np.pi, 91)
    points = (30 * np.cos(angles)).round(2) + 1j * (20 * np.sin(angles)).round(2)
    along = np.append(0, np.cumsum(np.abs(np.diff(points))))
    usual = outline_fit.fit_outline(points, along, 0.005, 0.004, closed=True)
    monkeypatch.setitem(outline_fit._SETTINGS, "max_iter", 3)
    assert outline_fit.fit_outline(points, along, 0.005, 0.004, closed=True) == pytest.approx(usual, abs=1e-5)
