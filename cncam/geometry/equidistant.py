"""The equidistant of a curve: loops trimmed, outer corners rounded."""

from collections.abc import Callable

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.geometry.contour import SAME_POINT, cross, subdivide
from cncam.geometry.curve import EXACT, JOINT_GAP, Curve, Piece
from cncam.geometry.distance import Nearest
from cncam.geometry.polar import ONCE_ROUND
from cncam.geometry.search import maximise

_TOO_CLOSE = 3 * EXACT  # mm by which a point may be nearer than the distance and still count
_MAX_LOOSE = 50  # open ends that are looked at closely in one round
_COLLAPSED = 1e7  # 1/mm: an offset this curved has shrunk to a point
_STUB = 1e-12  # of a piece: what is left of a run cut back to its start, since a curve cannot be empty
_SECTIONS = 16  # each round of the search for a trimming point narrows it this much


def equidistant(curve: Curve, distance: float) -> tuple[Curve, ...]:
    """Every line at `distance` on the air side (on the metal side if negative), the longest first.

    There are several where a neck is too narrow to pass, and none where a hole closes up.
    """
    if distance == 0:
        return (curve,)
    raw = _RawOffset(curve, distance)
    if raw.needs_no_trimming():
        return (raw.curve,)
    spacing = max(abs(distance) / 4, curve.length / 20_000)
    loose: list[complex] = []
    for finer in (1, 2, 8, 64):
        chains = _stitch(raw.valid_runs(spacing / finer, finer, loose))
        if not curve.closed or all(chain.closed for chain in chains):
            return tuple(sorted(chains, key=lambda chain: -chain.length))
        loose += [complex(chain.pieces[-1].ends.point[1]) for chain in chains if not chain.closed][
            :_MAX_LOOSE
        ]
    raise CheckError(
        "the outline's equidistant does not close", "Check that the outline does not cross itself"
    )


class _RawOffset:
    """Each piece moved along its normal, with an arc round each outer corner and nothing trimmed yet."""

    def __init__(self, base: Curve, distance: float) -> None:
        self.base, self.distance = base, distance
        self.base_frames = base.nodes.frames  # worked out first, so that the moved pieces can start from them
        pieces: list[Piece] = []
        origins: list[int] = []  # the base piece of each; -1 for a corner's arc
        broken: list[bool] = []  # an inner corner follows
        for index, (piece, turn) in enumerate(zip(base.pieces, base.joint_turns, strict=True)):
            opening = turn * distance
            pieces.append(piece.offset(distance))
            origins.append(index)
            broken.append(opening < -SAME_POINT)
            if opening > SAME_POINT:
                corner = piece.ends.take(slice(1, 2))
                start = corner.offset(distance).point[0]
                pieces.append(Piece.around(corner.point[0], start, turn, corner.station[0]))
                origins.append(-1)
                broken.append(False)
        self.curve = Curve(tuple(pieces), base.closed)
        self.origins, self.broken = np.array(origins), np.array(broken)
        # Distances are measured to a chain that closes each joint's gap by bending the piece before it.
        ends = np.array([piece.ends.point for piece in base.pieces])
        gaps = np.abs(np.append(ends[1:, 0], ends[0, 0] if base.closed else ends[-1, 1]) - ends[:, 1])
        self.slack = _TOO_CLOSE + np.minimum(gaps, JOINT_GAP)[np.maximum.accumulate(self.origins)]

    def needs_no_trimming(self) -> bool:
        """True for the usual cam: an offset with no cusp, once round the axis, cannot cross itself."""
        frames = self.base_frames
        if self.broken.any() or (frames.curvature * self.distance).min() < -0.9:
            return False
        moved = frames.offset(self.distance)
        for point in (frames.point, moved.point):
            progress = cross(point, frames.tangent)
            winding = np.angle(point[1:] * np.conj(point[:-1])).sum()
            if progress.min() * progress.max() <= 0 or abs(winding) > ONCE_ROUND:
                return False
        return self.base.closed

    def is_valid(self, piece: Ints, share: Floats) -> Bools:
        frames = self.curve.at(piece, share)
        # Past the centre of curvature the offset runs backwards: curvature times distance exceeds 1.
        forwards = (self.origins[piece] < 0) | (frames.curvature * self.distance < 1)
        forwards &= np.abs(frames.curvature) < _COLLAPSED
        clear = self.base.nearest(frames.point).distance > abs(self.distance) - self.slack[piece]
        return np.asarray(forwards & clear)

    def valid_runs(self, spacing: float, finer: int, loose: list[complex]) -> list[Curve]:
        piece, share = self._closer(*self._places(spacing, finer), np.array(loose, dtype=complex))
        valid = self.is_valid(piece, share)
        same_piece = np.diff(piece) == 0
        # Move each valid sample beside an invalid one up to the border. Doubled, it can go both ways.
        edge = np.flatnonzero(same_piece & (valid[:-1] != valid[1:]))
        good, bad = np.where(valid[edge], edge, edge + 1), np.where(valid[edge], edge + 1, edge)
        border = _border(self.is_valid, piece[edge], share[good], share[bad])
        lower, upper = share.copy(), share.copy()
        upper[good[valid[edge]]], lower[good[~valid[edge]]] = border[valid[edge]], border[~valid[edge]]

        linked = valid[:-1] & valid[1:] & (same_piece | ~self.broken[piece[:-1]])
        firsts = np.flatnonzero(valid & ~np.append(False, linked))
        lasts = np.flatnonzero(valid & ~np.append(linked, False))
        ends = [((piece[a], lower[a]), (piece[b], upper[b])) for a, b in zip(firsts, lasts, strict=True)]
        if self.base.closed and valid[0] and valid[-1] and not self.broken[-1]:
            if len(ends) == 1:
                return [self.curve]
            ends = [*ends[1:-1], (ends[-1][0], ends[0][1])]
            wraps = [False] * (len(ends) - 1) + [True]
        else:
            wraps = [False] * len(ends)
        runs = (self.curve.between(a, b) for (a, b), wrap in zip(ends, wraps, strict=True) if wrap or b > a)
        return [run for run in runs if run.pieces and run.length > 2 * SAME_POINT]

    def _closer(self, piece: Ints, share: Floats, loose: Points) -> tuple[Ints, Floats]:
        """More places about the open ends of an earlier try: a run missing there can be very short."""
        for _ in range(3 if len(loose) else 0):
            point = self.curve.at(piece, share).point
            gap = np.where(np.diff(piece) == 0, np.abs(np.diff(point)), 0)
            near = np.any([np.abs(point[:-1] - end) < 2 * gap for end in loose], axis=0)
            place, begin, _finish = subdivide(np.append(np.where(near, _SECTIONS, 1), 1))
            piece, share = piece[place], share[place] + begin * np.append(np.diff(share), 0)[place]
        return piece, share

    def _places(self, spacing: float, finer: int) -> tuple[Ints, Floats]:
        base_piece, base_share, _ = self.base.samples(spacing, self.distance)
        shares_of = np.split(base_share, np.flatnonzero(np.diff(base_piece)) + 1)
        least = np.linspace(0, 1, 8 * finer + 1)
        shares = [
            np.linspace(0, 1, 16 * finer + 1) if origin < 0 else np.union1d(shares_of[origin], least)
            for origin in self.origins
        ]
        return np.repeat(np.arange(len(shares)), [len(share) for share in shares]), np.concatenate(shares)


def _border(is_valid: Callable[[Ints, Floats], Bools], piece: Ints, good: Floats, bad: Floats) -> Floats:
    """The last valid share on the way from each good share to its bad one."""
    rows = np.arange(len(piece))
    for _ in range(7 if len(piece) else 0):
        grid = np.linspace(good, bad, _SECTIONS + 1, axis=1)
        valid = is_valid(np.repeat(piece, _SECTIONS + 1), grid.ravel()).reshape(grid.shape)
        valid[:, 0], valid[:, -1] = True, False
        first_bad = np.argmin(valid, axis=1)
        good, bad = grid[rows, first_bad - 1], grid[rows, first_bad]
    return good


def _stitch(runs: list[Curve]) -> list[Curve]:
    """Joins runs where one ends on the start of another."""
    if len(runs) == 1 and runs[0].closed:
        return runs
    starts = np.array([run.pieces[0].ends.point[0] for run in runs])
    follower: dict[int, int] = {}
    free = np.ones(len(runs), dtype=bool)
    for index, run in enumerate(runs):
        gaps = np.where(free, np.abs(starts - run.pieces[-1].ends.point[1]), np.inf)
        # The next in order is tried first: among many tiny corners it need not be the nearest.
        for candidate in dict.fromkeys([(index + 1) % len(runs), *np.argsort(gaps)[:2].tolist()]):
            trimmed = _ending_at(run, starts[candidate], gaps[candidate]) if gaps[candidate] < 0.5 else None
            if trimmed is not None:
                runs[index], follower[index], free[candidate] = trimmed, candidate, False
                break

    chains, seen = [], set()
    for head in [*np.flatnonzero(free).tolist(), *range(len(runs))]:
        pieces: list[Piece] = []
        at = head
        while at >= 0 and at not in seen:
            seen.add(at)
            pieces += runs[at].pieces
            at = follower.get(at, -1)
        if pieces:
            chains.append(Curve(tuple(pieces), closed=at == head))
    return [chain for chain in chains if chain.length > 10 * JOINT_GAP]


def _ending_at(run: Curve, point: complex, gap: float) -> Curve | None:
    """The run cut back to a point that it has just passed, as runs that meet at a shallow angle do."""
    if gap <= SAME_POINT:
        return run
    reach = np.cumsum(run.dense.lengths)
    first = int(np.searchsorted(reach, reach[-1] - 2 * gap))
    foot = Nearest(run.dense[first:])(np.array([point]))
    if foot.distance[0] > JOINT_GAP:
        return None
    piece, share = run.place_of(np.repeat(foot.segment + first, 2), np.array([0.0, 1.0]))
    evaluate, grid = run.pieces[piece[0]].evaluate, np.linspace(share[0], share[1], 2001)
    _, best = maximise(lambda s: -np.abs(evaluate(s).point - point), grid)
    if (piece[0], best) == (0, 0):
        return Curve((run.pieces[0].part(0, _STUB),), closed=False)
    return run.between((0, 0.0), (int(piece[0]), best))
