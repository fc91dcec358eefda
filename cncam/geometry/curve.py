"""Exact plane curves, made of smooth pieces.

The metal is on a curve's left: a part's outline runs counter-clockwise and a hole's clockwise.
So a positive curvature is convex metal, and a positive offset moves out into the air.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.core.tolerances import LEAST_DIVISOR, SAME_LENGTH
from cncam.geometry.contour import ZERO_GUARD, Contour, cross, subdivide, unit
from cncam.geometry.distance import Nearest
from cncam.geometry.search import maximise

EXACT = 1e-6  # mm: the chain of short arcs that stands for a curve in distance queries is this close to it
JOINT_GAP = 1e-4  # mm: the most by which neighbouring pieces may miss each other
CORNER = 1e-6  # rad: a joint that turns less is smooth
_LEAST_SPEED = 1e-30  # mm for a unit of the parameter: stands in for 0, and its cube is still above 0
_MAX_SPAN_TURN = 0.5  # rad
_MAX_NODES = 1_000_000


class Frames(NamedTuple):
    point: Points
    tangent: Points  # of length 1
    curvature: Floats
    station: Floats  # how a user names the place: the cam angle, or else the polar angle

    def take(self, which: int | slice | np.ndarray) -> Frames:
        return Frames(self.point[which], self.tangent[which], self.curvature[which], self.station[which])

    def offset(self, distance: float) -> Frames:
        """Moved along the normal. Past the centre of curvature, the tangent is still the old one."""
        stretch = 1 + self.curvature * distance
        curvature = self.curvature / np.where(np.abs(stretch) > LEAST_DIVISOR, stretch, LEAST_DIVISOR)
        return Frames(self.point - 1j * distance * self.tangent, self.tangent, curvature, self.station)


def frames_from_derivatives(
    point: Points, first: Points, second: Points, station: Floats | None = None
) -> Frames:
    curvature = cross(first, second) / np.maximum(np.abs(first), _LEAST_SPEED) ** 3
    return Frames(point, unit(first), curvature, np.angle(point) % TURN if station is None else station)


@dataclass(frozen=True)
class Piece:
    """A stretch with a continuous tangent. `evaluate` takes shares of it, from 0 to 1."""

    evaluate: Callable[[Floats], Frames]
    circular: bool = False  # exactly a line or an arc
    detail: int = 16  # this many even spans show every feature of it
    likely_nodes: Callable[[], tuple[Floats, Frames]] | None = None  # tried first: see `nodes`

    @staticmethod
    def line(start: complex, end: complex, station: float | None = None) -> Piece:
        return Piece.arc(start, unit(np.array([end - start]))[0], abs(end - start), 0.0, station)

    @staticmethod
    def around(centre: complex, start: complex, sweep: float, station: float | None = None) -> Piece:
        arm = start - centre
        return Piece.arc(start, 1j * np.sign(sweep) * arm / abs(arm), abs(arm * sweep), sweep, station)

    @staticmethod
    def arc(
        start: complex, tangent: complex, length: float, sweep: float, station: float | None = None
    ) -> Piece:
        def evaluate(share: Floats) -> Frames:
            half_turn = np.exp(0.5j * sweep * share)
            point = start + tangent * half_turn * length * share * np.sinc(sweep * share / TURN)
            stations = np.angle(point) % TURN if station is None else np.full(share.shape, station)
            curvature = np.full(share.shape, sweep / max(length, ZERO_GUARD))
            return Frames(point, tangent * half_turn**2, curvature, stations)

        return Piece(evaluate, circular=True, detail=int(abs(sweep) / _MAX_SPAN_TURN) + 1)

    def changed(self, change: Callable[[Frames], Frames]) -> Piece:
        return Piece(lambda share: change(self.evaluate(share)), self.circular, self.detail)

    def part(self, begin: float, finish: float) -> Piece:
        if (begin, finish) == (0, 1):
            return self
        detail = min(self.detail, int(self.detail * abs(finish - begin)) + 2)
        return Piece(lambda share: self.evaluate(begin + share * (finish - begin)), self.circular, detail)

    def offset(self, distance: float) -> Piece:
        moved = self.changed(lambda frames: frames.offset(distance))
        if "nodes" not in vars(self):  # not worked out yet, and perhaps too rough to be
            return moved
        return replace(moved, likely_nodes=lambda: (self.nodes[0], self.nodes[1].offset(distance)))

    def reversed(self) -> Piece:
        return self.part(1, 0).changed(lambda f: Frames(f.point, -f.tangent, -f.curvature, f.station))

    @cached_property
    def ends(self) -> Frames:
        return self.evaluate(np.array([0.0, 1.0]))

    @cached_property
    def nodes(self) -> tuple[Floats, Frames]:
        """Shares and frames at the ends and middles of spans, each within EXACT of its three-point arc."""
        share = np.arange(2 * self.detail + 1) / (2 * self.detail)
        share, frames = self.likely_nodes() if self.likely_nodes else (share, self.evaluate(share))
        for _ in range(40):
            if not np.isfinite(frames.point).all():
                break
            needed = _spans_needed(frames)
            if needed.max() == 1:
                return share, frames
            if needed.sum() > _MAX_NODES:
                break
            span, begin, _ = subdivide(2 * needed)
            edges = share[::2]
            share = np.append(edges[span] + begin * np.diff(edges)[span], 1.0)
            frames = self.evaluate(share)
        raise CheckError(
            "the outline is too rough to follow", "Check its sizes, or smooth it with a wider band"
        )


def _spans_needed(frames: Frames) -> Ints:
    start, middle, end = frames.point[:-2:2], frames.point[1::2], frames.point[2::2]
    first, second, chord = unit(middle - start), unit(end - middle), unit(end - start)
    # The tangents of the circle through the three points, against the curve's own.
    miss = np.maximum.reduce(
        [
            np.abs(cross(first * chord * np.conj(second), frames.tangent[:-2:2])),
            np.abs(cross(first * second * np.conj(chord), frames.tangent[1::2])),
            np.abs(cross(second * chord * np.conj(first), frames.tangent[2::2])),
        ]
    )
    length = np.abs(middle - start) + np.abs(end - middle)
    error = 0.125 * length * miss  # 0.096 for a cubic
    turn = np.where(length > EXACT, 2 * np.abs(np.angle(second * np.conj(first))), 0)
    needed = np.maximum(
        np.where(error > EXACT, 1.15 * np.cbrt(error / EXACT), 1), turn / (1.01 * _MAX_SPAN_TURN)
    )
    return np.asarray(np.minimum(np.ceil(needed), 200), dtype=np.intp)


class Samples(NamedTuple):
    """Places along a curve, in order. A joint is there twice, once for each piece."""

    piece: Ints
    share: Floats
    frames: Frames


@dataclass(frozen=True)
class Curve:
    """Pieces end to end. Joints may be corners."""

    pieces: tuple[Piece, ...]
    closed: bool = True

    @staticmethod
    def from_contour(contour: Contour) -> Curve:
        kept = contour[contour.lengths > SAME_LENGTH]
        arcs = zip(kept.start, kept.start_tangent, kept.lengths, kept.sweep, strict=True)
        return Curve(tuple(Piece.arc(*arc) for arc in arcs), contour.closed)

    @staticmethod
    def circle(centre: complex, radius: float, hole: bool = False) -> Curve:
        return Curve((Piece.around(centre, centre + radius, -TURN if hole else TURN),))

    def at(self, piece: Ints, share: Floats) -> Frames:
        frames = Frames(*(np.empty(len(share), kind) for kind in (complex, complex, float, float)))
        order = np.argsort(piece, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(piece[order])) + 1) if len(order) else ():
            for column, values in zip(
                frames, self.pieces[piece[group[0]]].evaluate(share[group]), strict=True
            ):
                column[group] = values
        return frames

    @cached_property
    def nodes(self) -> Samples:
        """Enough places to show every feature. Lines and arcs have few: see `samples`."""
        shares, frames = zip(*(piece.nodes for piece in self.pieces), strict=True)
        piece = np.repeat(np.arange(len(shares)), [len(share) for share in shares])
        return Samples(piece, np.concatenate(shares), Frames(*map(np.concatenate, zip(*frames, strict=True))))

    def samples(self, spacing: float, offset: float = 0) -> Samples:
        """The nodes, and enough between them to lie at most `spacing` apart, also on the given offset."""
        piece, share, frames = self.nodes
        gaps = np.maximum(np.abs(np.diff(frames.point)), np.abs(np.diff(frames.offset(offset).point)))
        counts = np.where(np.diff(piece) == 0, np.maximum(np.ceil(gaps / spacing), 1), 1)
        if counts.max() == 1:
            return self.nodes
        node, begin, _ = subdivide(np.append(counts, 1).astype(np.intp))
        piece, share = piece[node], share[node] + begin * np.append(np.diff(share), 0)[node]
        frames, added = frames.take(node), begin > 0
        for column, values in zip(frames, self.at(piece[added], share[added]), strict=True):
            column[added] = values
        return Samples(piece, share, frames)

    @cached_property
    def _span_starts(self) -> Ints:
        piece = self.nodes.piece
        # Each piece has an odd number of nodes, so its spans start at every other node from its first.
        inside = np.flatnonzero(piece[:-2] == piece[2:])
        return np.asarray(inside[(inside - piece[inside]) % 2 == 0])

    @cached_property
    def dense(self) -> Contour:
        """A gapless chain of short arcs within EXACT of the curve. For a program, see arc_fit."""
        point, first = self.nodes.frames.point, self._span_starts
        sweep = Contour.by_three_points(point[first], point[first + 1], point[first + 2]).sweep
        return Contour.through(np.append(point[first], point[0 if self.closed else -1]), sweep)

    @cached_property
    def nearest(self) -> Nearest:
        """Distances to `dense`; `place_of` turns a foot into a place on the curve."""
        return Nearest(self.dense)

    def place_of(self, segment: Ints, fraction: Floats) -> tuple[Ints, Floats]:
        """The piece and, closely, the share at a fraction of a segment of `dense`."""
        first, (piece, share, _) = self._span_starts[segment], self.nodes
        return piece[first], share[first] + fraction * (share[first + 2] - share[first])

    @property
    def length(self) -> float:
        return float(self.dense.lengths.sum())

    @cached_property
    def joint_turns(self) -> Floats:
        """The angle turned at each piece's end: positive at an outer corner, 0 at an open curve's end."""
        tangents = np.array([piece.ends.tangent for piece in self.pieces])
        turns = np.angle(np.roll(tangents[:, 0], -1) * np.conj(tangents[:, 1]))
        turns[np.abs(turns) < CORNER] = 0
        if not self.closed:
            turns[-1] = 0
        return np.asarray(turns)

    def peak(self, measure: Callable[[Frames], Floats]) -> tuple[float, Frames]:
        """The greatest value of a measure over the smooth pieces, and the frame (of scalars) there."""
        piece, share, frames = self.nodes
        values = measure(frames)
        best = int(piece[np.argmax(values)])
        evaluate = self.pieces[best].evaluate
        value, place = maximise(lambda s: measure(evaluate(s)), share[piece == best], values[piece == best])
        return value, evaluate(np.array([place])).take(0)

    def between(self, begin: tuple[int, float], finish: tuple[int, float]) -> Curve:
        """The open stretch from one (piece, share) to another, past the seam if the second comes first."""
        count = len(self.pieces)
        last = finish[0] + (count if finish <= begin else 0)
        pieces = []
        for index in range(begin[0], last + 1):
            low, high = begin[1] if index == begin[0] else 0, finish[1] if index == last else 1
            if high > low:
                pieces.append(self.pieces[index % count].part(low, high))
        return Curve(tuple(pieces), closed=False)

    def reversed(self) -> Curve:
        """The same line with the metal on the other side."""
        return Curve(tuple(piece.reversed() for piece in self.pieces[::-1]), self.closed)

    def moved(self, turn: complex = 1, shift: complex = 0) -> Curve:
        """Rotated by the unit complex number `turn`, then shifted. Stations stay."""
        return self._changed(
            lambda f: Frames(f.point * turn + shift, f.tangent * turn, f.curvature, f.station)
        )

    def mirrored(self) -> Curve:
        """Reflected in the X axis, and reversed so that the metal stays on the left. Stations stay."""
        flipped = self._changed(
            lambda f: Frames(np.conj(f.point), np.conj(f.tangent), -f.curvature, f.station)
        )
        return flipped.reversed()

    def _changed(self, change: Callable[[Frames], Frames]) -> Curve:
        return Curve(tuple(piece.changed(change) for piece in self.pieces), self.closed)
