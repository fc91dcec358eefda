"""The standard motions, each as a rise of 1 while u runs from 0 to 1, with exact derivatives."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy import pi

from cncam.core.arrays import Floats
from cncam.laws.law import Motion

MotionName = Literal[
    "dwell",
    "constant-velocity",
    "parabolic",
    "harmonic",
    "cycloidal",
    "double-harmonic",
    "modified-sine",
    "modified-trapezoid",
    "poly-345",
    "poly-4567",
    "polynomial",
]
Formula = Callable[[Floats], Motion]


class Piece(NamedTuple):
    """A range of u over which a motion's acceleration is continuous."""

    start: float
    end: float
    formula: Formula


def polynomial(coefficients: Sequence[float]) -> Formula:
    """The polynomial with these coefficients, lowest power first."""
    highest_first = np.array(coefficients[::-1], dtype=float)
    derivatives = [np.polyder(highest_first, order) for order in range(4)]
    return lambda u: Motion(*(np.asarray(np.polyval(each, u), dtype=float) for each in derivatives))


def quintic(rise: float, start: tuple[float, float], end: tuple[float, float]) -> Formula:
    """From 0 to `rise`, with the given (velocity, acceleration) at either end."""
    (v0, a0), (v1, a1) = start, end
    return polynomial(
        [
            0,
            v0,
            a0 / 2,
            10 * rise - 6 * v0 - 4 * v1 - 1.5 * a0 + 0.5 * a1,
            -15 * rise + 8 * v0 + 7 * v1 + 1.5 * a0 - a1,
            6 * rise - 3 * v0 - 3 * v1 - 0.5 * a0 + 0.5 * a1,
        ]
    )


def _harmonic(u: Floats) -> Motion:
    sin, cos = np.sin(pi * u), np.cos(pi * u)
    return Motion((1 - cos) / 2, pi / 2 * sin, pi**2 / 2 * cos, -(pi**3) / 2 * sin)


def _cycloidal(u: Floats) -> Motion:
    sin, cos = np.sin(2 * pi * u), np.cos(2 * pi * u)
    return Motion(u - sin / (2 * pi), 1 - cos, 2 * pi * sin, 4 * pi**2 * cos)


def _double_harmonic(u: Floats) -> Motion:
    once, twice = _harmonic(u), _harmonic(2 * u)
    return Motion(*(once[order] - 2**order / 4 * twice[order] for order in range(4)))


def _modified(plateau: float, fade: float) -> Formula:
    """Acceleration climbs a quarter sine until u = 1/8, holds for `plateau`, and is gone after `fade` more.

    That is at u = 1/2, and the second half is the first turned about the middle.
    """
    climb = 1 / 8
    fast, slow = pi / (2 * climb), pi / (2 * fade)

    def first_half(u: Floats) -> Motion:
        # The time spent so far in each of the three phases.
        x, y, z = np.minimum(u, climb), np.clip(u - climb, 0, plateau), np.maximum(u - climb - plateau, 0)
        after_climb = (1 - np.cos(fast * x)) / fast
        lift = (x - np.sin(fast * x) / fast) / fast + after_climb * (y + z) + y * (y / 2 + z)
        return Motion(
            lift + (1 - np.cos(slow * z)) / slow**2,
            after_climb + y + np.sin(slow * z) / slow,
            np.sin(fast * x) * np.cos(slow * z),
            fast * np.cos(fast * x) - slow * np.sin(slow * z),
        )

    peak = 0.5 / float(first_half(np.array([0.5])).lift[0])

    def formula(u: Floats) -> Motion:
        late = u > 0.5
        lift, velocity, acceleration, jerk = (peak * each for each in first_half(np.where(late, 1 - u, u)))
        return Motion(
            np.where(late, 1 - lift, lift), velocity, np.where(late, -acceleration, acceleration), jerk
        )

    return formula


def _whole(formula: Formula) -> tuple[Piece, ...]:
    return (Piece(0.0, 1.0, formula),)


_RISES: dict[MotionName, tuple[Piece, ...]] = {
    "constant-velocity": _whole(polynomial([0, 1])),
    "parabolic": (Piece(0.0, 0.5, polynomial([0, 0, 2])), Piece(0.5, 1.0, polynomial([-1, 4, -2]))),
    "harmonic": _whole(_harmonic),
    "cycloidal": _whole(_cycloidal),
    "double-harmonic": _whole(_double_harmonic),
    "modified-sine": _whole(_modified(plateau=0, fade=3 / 8)),
    "modified-trapezoid": _whole(_modified(plateau=1 / 4, fade=1 / 8)),
    "poly-345": _whole(polynomial([0, 0, 0, 10, -15, 6])),
    "poly-4567": _whole(polynomial([0, 0, 0, 0, 35, -84, 70, -20])),
    "polynomial": _whole(quintic(1, (0, 0), (0, 0))),
}


def unit_motion(name: MotionName, falling: bool = False) -> tuple[Piece, ...]:
    """The share of its travel that a motion (not a dwell) has made. A fall is the rise run backwards."""
    if not falling:
        return _RISES[name]
    return tuple(Piece(1 - end, 1 - start, _backwards(formula)) for start, end, formula in _RISES[name][::-1])


def _backwards(formula: Formula) -> Formula:
    def mirrored(u: Floats) -> Motion:
        lift, velocity, acceleration, jerk = formula(1 - u)
        return Motion(1 - lift, velocity, -acceleration, jerk)

    return mirrored
