"""A wire program's cuts, each given to one of the job's passes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.core.tolerances import NEGLIGIBLE_LENGTH
from cncam.geometry.distance import Nearest
from cncam.nc.trace import Trace
from cncam.operations.interface import Setup
from cncam.operations.wire.keys import Pass, WireKeys
from cncam.operations.wire.prove.state import WireState
from cncam.operations.wire.target.walls import Work
from cncam.proof.sweep import Sweep, flat_sweep


@dataclass(frozen=True)
class WireCuts:
    """A program's cuts in order, in short pieces."""

    sweep: Sweep
    move: Ints  # each piece's index in the trace
    pass_index: Ints  # as in `groups`
    groups: list[int]  # for each pass, the last one that cannot be told from it
    distance: Floats  # to the nearest wall: rows for the pieces' starts, middles and ends
    wall: Ints  # that wall's index in the profile

    @property
    def rough(self) -> Bools:
        return np.asarray(self.pass_index == self.groups[0])

    @cached_property
    def threadings(self) -> Ints:
        """The first piece after each threading."""
        path = self.sweep.path
        return np.flatnonzero(np.append(True, np.abs(path.start[1:] - path.end[:-1]) > NEGLIGIBLE_LENGTH))

    def distances(self, pieces: Ints, points: Points) -> Floats:
        """From each point to the nearest of some pieces."""
        if len(pieces) == 0:
            return np.full(len(points), np.inf)
        return Nearest(self.sweep.path[pieces])(points).distance


def wire_cuts_of(
    trace: Trace, cutting: Bools, state: WireState, work: Work, keys: WireKeys, setup: Setup
) -> WireCuts:
    """Each cut belongs to the pass, of those with its condition, whose offset is nearest to its own."""
    passes, chosen = keys.cuts, trace.select(cutting)
    sweep = flat_sweep(chosen)
    move = flat_sweep(replace(chosen, line=np.flatnonzero(cutting))).line
    path = sweep.path
    distance, wall = work.nearest(np.concatenate([path.start, path.middle, path.end]))
    distance, wall = distance.reshape(3, -1), wall.reshape(3, -1)
    miss = np.abs(distance.min(axis=0)[:, None] - [each.offset for each in passes])
    numbered = any("{value}" in block for block in setup.control.codes.get("condition", ()))
    by_condition = numbered and keys.rough.condition is not None
    if by_condition:
        miss[state.condition[move][:, None] != [each.condition for each in passes]] = np.inf
        if (stray := np.isinf(miss).all(axis=1)).any():
            line, value = int(sweep.line[stray][0]), state.condition[move][stray][0]
            cause = "no condition" if math.isnan(value) else f"condition {value:.0f}, which no pass has"
            raise CheckError(
                f"line {line} cuts with {cause}", "Make the program and the job agree", name="conditions"
            )
    groups = _groups(passes, setup.context.tolerance, by_condition)
    return WireCuts(sweep, move, np.array(groups)[miss.argmin(axis=1)], groups, distance, wall[1])


def _groups(passes: Sequence[Pass], tolerance: float, by_condition: bool) -> list[int]:
    """For each pass, the index of the last one that no text could tell from it."""
    groups = list(range(len(passes)))
    for index in reversed(groups[:-1]):
        this, following = passes[index], passes[index + 1]
        if this.offset - following.offset <= 2 * tolerance and not (
            by_condition and this.condition != following.condition
        ):
            groups[index] = groups[index + 1]
    return groups
