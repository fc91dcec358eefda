"""A curve resampled from its own uneven polar grid to chosen polar angles."""

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.errors import CheckError
from cncam.core.tolerances import SAME_ANGLE, SAME_LENGTH
from cncam.geometry.contour import ZERO_GUARD, cross
from cncam.geometry.curve import Curve, Frames

ONCE_ROUND = 1.001 * TURN  # a curve that winds farther about the axis overlaps itself
_QUICK_ROUNDS = 8  # of false position, which gains two digits or more in each on a short span
_HALVINGS = 60  # then, for a long span near the axis: enough for the last digit of any share
_ON_THE_RAY = 1e-12  # rad: the search for a ray's point ends this near it


def polar_angle(point: complex) -> float:
    """From 0 up to a turn. A point that rounding puts just below +X stays at 0."""
    return float(np.angle(point) + SAME_ANGLE) % TURN - SAME_ANGLE


def polar_fault(curve: Curve) -> float | None:
    """The polar angle at which the curve turns back or runs along a ray; None if each ray meets it once."""
    point, tangent, _, _ = curve.nodes.frames
    winding = np.angle(point[1:] * np.conj(point[:-1])).sum()
    progress = cross(point, tangent) * (1 if winding > 0 else -1)
    if progress.min() > SAME_LENGTH and abs(winding) < ONCE_ROUND:
        return None
    return float(np.angle(point[np.argmin(progress)]) % TURN)


def at_polar_angles(curve: Curve, angles: Floats) -> Frames:
    """The exact points on the given rays. An open curve must reach them all."""
    fault = polar_fault(curve)
    if fault is not None:
        raise CheckError(
            f"no polar table exists: near polar angle {np.degrees(fault):.1f} a ray from the axis meets "
            "the path more than once",
            "Cut it on X and Y, or with a smaller tool",
            name="polar",
        )
    piece, share, frames = curve.nodes
    swept = np.append(0, np.cumsum(np.angle(frames.point[1:] * np.conj(frames.point[:-1]))))
    direction = np.sign(swept[-1])
    swept = np.maximum.accumulate(swept * direction)
    wanted = ((angles - np.angle(frames.point[0])) * direction + SAME_ANGLE) % TURN - SAME_ANGLE
    if not curve.closed and (wanted > swept[-1] + SAME_ANGLE).any():
        raise CheckError("no polar table exists: the outline does not go round the axis", name="polar")
    # Spans between nodes of one piece only: the two nodes of a joint are one place.
    spans = np.flatnonzero(np.diff(piece) == 0)
    node = spans[np.clip(np.searchsorted(swept[spans], wanted, "right") - 1, 0, len(spans) - 1)]
    low, high = share[node], share[node + 1]
    low_miss, high_miss = swept[node] - wanted, swept[node + 1] - wanted
    ray = np.exp(-1j * angles)
    shares, seeking = low.copy(), np.arange(len(angles))
    for done in range(_QUICK_ROUNDS + _HALVINGS):
        across = np.clip(-low_miss / np.maximum(high_miss - low_miss, ZERO_GUARD), 0, 1)
        guess = low + (high - low) * (across if done < _QUICK_ROUNDS else 0.5)
        found = curve.at(piece[node[seeking]], guess)
        shares[seeking] = guess
        miss = np.angle(found.point * ray[seeking]) * direction
        going = (np.abs(miss) >= _ON_THE_RAY) & (guess != low) & (guess != high)
        if not going.any():
            break
        short = miss < 0
        low, low_miss = np.where(short, guess, low), np.where(short, miss, low_miss)
        high, high_miss = np.where(short, high, guess), np.where(short, high_miss, miss)
        seeking, low, low_miss, high, high_miss = (
            each[going] for each in (seeking, low, low_miss, high, high_miss)
        )
    return found if len(guess) == len(angles) else curve.at(piece[node], shares)
