"""What a gauge reads on a cam that sits turned and off centre, and that mounting found from readings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats
from cncam.core.errors import InputError
from cncam.core.tolerances import NEGLIGIBLE_LENGTH
from cncam.geometry.contour import cross, dot
from cncam.laws.law import Law
from cncam.parts.cam.followers import Follower

_SEARCH_ROWS = 360
_ROUNDS = 60
_MOST_STEPS = 100  # of Newton's or Gauss's method; under ten are usual
_SETTLED = 1e-9  # in lift: a step that gains less than this is the last
_FAULT_REACH = 8 / 360  # of the rows, on either side
_LEAST_APART = 0.02  # the share of a turn's effect that no shift explains; under it they look alike
_SAME_SCATTER = 1e-9  # in lift: perfect readings of equal lobes differ by rounding alone
_LEAST_SLOPE = 1e-9  # lift per radian: with less everywhere the cam is round, and has no phase
_NUDGE = 1e-5  # mm or rad: the step of a central difference
_LEAST_EFFECT = 1e-30  # stands for the effect of a value that changes no reading, and would divide by 0


class Mounting(NamedTuple):
    phase: float = 0.0  # the gauge's angle less the cam's own
    zero: float = 0.0  # what the gauge reads at lift 0
    shift: complex = 0j  # mm, of the cam from the axis it turns about, in the cam's frame


@dataclass(frozen=True)
class Gauged:
    """A perfect cam. One with no `follower` is not flat, and has no shift."""

    law: Law
    lever: float
    follower: Follower | None = None
    sense: int = -1

    def readings(self, angles: Floats, mounting: Mounting) -> Floats:
        angles, follower = angles - mounting.phase, self.follower
        if follower is None or not mounting.shift:
            return self.law(angles).lift + mounting.zero
        step = self._face_step if follower.keys.kind == "flat" else self._roller_step
        # The follower stands at `angles`, but touches the shifted cam where it is designed to at `touching`.
        touching, lift = angles, self.law(angles).lift
        for _ in range(_MOST_STEPS):
            before = lift
            touching, lift = step(follower, angles, touching, lift, mounting.shift)
            if np.abs(lift - before).max() < _SETTLED:
                return lift + mounting.zero
        raise _unsettled()

    def _roller_step(
        self, follower: Follower, angles: Floats, touching: Floats, lift: Floats, shift: complex
    ) -> tuple[Floats, Floats]:
        motion, turn = self.law(touching), np.exp(1j * self.sense * (touching - angles))
        designed, standing = follower.track(motion.lift), follower.track(lift)
        gap = designed.point * turn + shift * np.exp(-1j * self.sense * angles) - standing.point
        along = (designed.first * motion.velocity + 1j * self.sense * designed.point) * turn
        across = cross(along, standing.first)
        return touching + cross(standing.first, gap) / across, lift + cross(along, gap) / across

    def _face_step(
        self, follower: Follower, angles: Floats, touching: Floats, lift: Floats, shift: complex
    ) -> tuple[Floats, Floats]:
        motion, standing = self.law(touching), follower.face(lift)
        designed, normal = follower.face(motion.lift), standing.normal + self.sense * angles
        turn_gap = designed.normal + self.sense * touching - normal
        height_gap = designed.height + dot(np.exp(1j * normal), np.asarray(shift)) - standing.height
        turning = self.sense + designed.normal_rate * motion.velocity
        reach = designed.height_first * motion.velocity / turning
        rise = (height_gap - reach * turn_gap) / (standing.height_first - reach * standing.normal_rate)
        return touching + (standing.normal_rate * rise - turn_gap) / turning, lift + rise

    def best_phase(self, angles: Floats, lifts: Floats, shifted: bool = False) -> tuple[float, float]:
        """Roughly, with the scatter that it leaves. Of equal lobes, the one nearest to no turn at all."""
        every = 1 + len(angles) // (2 * _SEARCH_ROWS)
        phases = np.radians((np.arange(720) + 1) // 2 * (-1.0) ** np.arange(720) / 2)
        angles = angles[::every]
        errors = lifts[::every] - self.law(angles - phases[:, None]).lift
        if shifted:  # a shift reads as one wave a turn, which on a low cam would pass for the lobe
            wave = np.linalg.qr(np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])).Q
            errors -= errors @ wave @ wave.T
        scatter = errors.std(axis=1)
        best = int(np.argmax(scatter <= scatter.min() * 1.01 + _SAME_SCATTER))
        return float(phases[best]), float(scatter[best])

    def fit(self, angles: Floats, lifts: Floats, phase: float | None, centred: bool) -> tuple[Mounting, bool]:
        """The mounting that explains the readings best, and whether its shift was sought."""
        values = np.array([self.best_phase(angles, lifts)[0] if phase is None else phase, 0, 0, 0])

        def readings(at: Floats) -> Floats:
            return self.readings(angles, Mounting(at[0], at[1], complex(at[2], at[3])))

        free = np.array([phase is None, True, True, True])
        free[0] &= np.abs(_slopes(readings, values)[:, 0]).max() > _LEAST_SLOPE
        free[2:] = (
            not centred and self.follower is not None and _told_apart(_slopes(readings, values)[:, free])
        )
        if free[0] and free[2]:
            values[0] = self.best_phase(angles, lifts, shifted=True)[0]
        values, slopes = _least_squares(readings, lifts, values, free)
        values[free] += self._past_local_faults(slopes, lifts - readings(values))
        found = (values[0] + np.pi) % TURN - np.pi
        return Mounting(float(found), float(values[1]), complex(values[2], values[3])), bool(free[2])

    def _past_local_faults(self, slopes: Floats, errors: Floats) -> Floats:
        """The change to a least-squares fit that suits two rows in three far better, if there is one."""
        change: Floats = np.zeros(slopes.shape[1])
        for _ in range(_ROUNDS):
            weights = self._trust(errors - slopes @ change)
            change[:] = np.linalg.lstsq(slopes * weights[:, None], errors * weights, rcond=None)[0]
        before, after = np.quantile(np.abs([errors, errors - slopes @ change]), 2 / 3, axis=1)
        return change if after < before / 4 else np.zeros(len(change))

    def _trust(self, errors: Floats) -> Floats:
        """A fault fades out gently, so each row is judged by the errors all round it."""
        reach = max(round(len(errors) * _FAULT_REACH), 1)
        sums = np.cumsum(np.pad(errors**2, (reach + 1, reach), "wrap"))
        nearby = np.sqrt(np.maximum(sums[2 * reach + 1 :] - sums[: len(errors)], 0) / (2 * reach + 1))
        usual = max(2 * float(np.median(nearby)), NEGLIGIBLE_LENGTH / self.lever)
        return np.asarray(1 / (1 + (nearby / usual) ** 2))


def _unsettled() -> InputError:
    return InputError(
        "no turn and shift of the cam explain these readings",
        "Check that they are this cam's. If they are, give --phase, or centre the cam and give --centred",
    )


def _least_squares(
    readings: Callable[[Floats], Floats], lifts: Floats, values: Floats, free: Bools
) -> tuple[Floats, Floats]:
    """The values whose readings lie nearest the lifts, and the slopes of the free ones there."""

    def scatter(at: Floats) -> float:
        try:
            return float(np.sqrt(np.mean((lifts - readings(at)) ** 2)))
        except InputError:  # a step so long that the follower misses the cam
            return np.inf

    least, step = scatter(values), np.zeros(len(values))
    for _ in range(_MOST_STEPS):
        slopes = _slopes(readings, values)[:, free]
        step[free] = np.linalg.lstsq(slopes, lifts - readings(values), rcond=None)[0]
        while (reached := scatter(values + step)) > least + _SETTLED:
            step /= 2
        values, gain, least = values + step, least - reached, reached
        if gain < _SETTLED:
            return values, slopes
    raise _unsettled()


def _slopes(readings: Callable[[Floats], Floats], values: Floats) -> Floats:
    changes = [readings(values + nudge) - readings(values - nudge) for nudge in _NUDGE * np.eye(len(values))]
    return np.column_stack(changes) / (2 * _NUDGE)


def _told_apart(slopes: Floats) -> bool:
    """An eccentric that is turned reads just like one that is shifted; so does a short stretch of any cam."""
    scaled = slopes / np.maximum(np.linalg.norm(slopes, axis=0), _LEAST_EFFECT)
    return bool(np.linalg.svd(scaled, compute_uv=False).min() > _LEAST_APART)
