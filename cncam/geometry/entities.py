"""The entities that drawings are made of: lines, arcs and rational splines, all exact."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Ints, Points
from cncam.core.tolerances import SAME_ANGLE
from cncam.geometry.contour import NO_LENGTH, STRAIGHT, Contour, cross, unit
from cncam.geometry.curve import CORNER, Curve, Frames, Piece, frames_from_derivatives

_EVEN_SCALE = 1e-12  # of a placing's scale: if its axes differ by less, an arc stays an arc
_STANDSTILL = 1e-7  # of a span: where its speed is less, the tangent is taken this far inside it


class Placing(NamedTuple):
    """Any affine map of the plane: z becomes direct * z + mirrored * conj(z) + shift."""

    direct: complex = 1
    mirrored: complex = 0
    shift: complex = 0

    def __call__(self, points: Points) -> Points:
        return self.direct * points + self.mirrored * np.conj(points) + self.shift

    def of(self, point: complex) -> complex:
        return self.direct * point + self.mirrored * point.conjugate() + self.shift

    def after(self, inner: Placing) -> Placing:
        return Placing(
            self.direct * inner.direct + self.mirrored * inner.mirrored.conjugate(),
            self.direct * inner.mirrored + self.mirrored * inner.direct.conjugate(),
            self.of(inner.shift),
        )

    @staticmethod
    def onto(x_axis: complex, y_axis: complex, origin: complex = 0) -> Placing:
        return Placing((x_axis - 1j * y_axis) / 2, (x_axis + 1j * y_axis) / 2, origin)


@dataclass(frozen=True)
class Arc:
    """A line if `sweep` is 0. It turns by half a turn at most, so that its ends fix it well."""

    start: complex
    end: complex
    sweep: float = 0.0

    @staticmethod
    def between(start: complex, end: complex, sweep: float) -> list[Arc]:
        if abs(sweep) <= math.pi + SAME_ANGLE:
            return [Arc(start, end, sweep if abs(sweep) > STRAIGHT else 0.0)]
        middle = Arc(start, end, sweep).middle
        return [Arc(start, middle, sweep / 2), Arc(middle, end, sweep / 2)]

    @staticmethod
    def around(centre: complex, radius: float, first: float, sweep: float) -> list[Arc]:
        count = 2 if abs(sweep) > math.pi + SAME_ANGLE else 1
        points = [centre + cmath.rect(radius, first + sweep * step / count) for step in range(count + 1)]
        return [Arc(start, end, sweep / count) for start, end in pairwise(points)]

    @property
    def is_line(self) -> bool:
        return not self.sweep

    @property
    def middle(self) -> complex:
        return (self.start + self.end - 1j * (self.end - self.start) * math.tan(self.sweep / 4)) / 2

    @property
    def length(self) -> float:
        half = self.sweep / 2
        return abs(self.end - self.start) * (half / math.sin(half) if half else 1)

    def placed(self, placing: Placing) -> Entity:
        direct, mirrored = abs(placing.direct), abs(placing.mirrored)
        if self.sweep and min(direct, mirrored) > _EVEN_SCALE * max(direct, mirrored):
            return self._as_spline().placed(placing)  # scaled unevenly, it is an ellipse
        return Arc(
            placing.of(self.start), placing.of(self.end), self.sweep * (1 if direct > mirrored else -1)
        )

    def _as_spline(self) -> Spline:
        ends = np.array([[self.start, self.middle], [self.middle, self.end]])
        apex = ends.mean(axis=1) - 0.5j * (ends[:, 1] - ends[:, 0]) * math.tan(self.sweep / 4)
        weights = np.tile([1, math.cos(self.sweep / 4), 1], (2, 1))
        return Spline(np.column_stack([ends[:, 0], apex, ends[:, 1]]), weights)

    def with_ends(self, start: complex, end: complex) -> Arc:
        return Arc(start, end, self.sweep)

    def reversed(self) -> Arc:
        return Arc(self.end, self.start, -self.sweep)

    def pieces(self) -> list[Piece]:
        tangent = cmath.exp(1j * (cmath.phase(self.end - self.start) - self.sweep / 2))
        return [Piece.arc(self.start, tangent, self.length, self.sweep)]


@dataclass(frozen=True, eq=False)
class Spline:
    """Rational Bezier spans end to end, a row for each."""

    controls: Points
    weights: Floats

    @staticmethod
    def from_knots(controls: Points, weights: Floats, knots: Floats) -> Spline:
        """A NURBS curve, clamped or not. Its degree follows from the counts."""
        degree = len(knots) - len(controls) - 1
        span = degree + np.flatnonzero(np.diff(knots[degree : len(controls) + 1]) > 0)
        near = np.stack([controls * weights, weights + 0j])[:, span[:, None] + np.arange(-degree, 1)]
        columns = []
        for late in range(degree + 1):  # each Bezier control is a blossom of the span's two ends
            blend = near
            for level in range(1, degree + 1):
                at = knots[span + 1 if level <= late else span][:, None]
                index = span[:, None] + np.arange(level - degree, 1)
                share = (at - knots[index]) / (knots[index + degree + 1 - level] - knots[index])
                blend = (1 - share) * blend[..., :-1] + share * blend[..., 1:]
            columns.append(blend[..., 0])
        weighted, weight = np.stack(columns, axis=-1)
        return Spline(weighted / weight.real, weight.real)

    @property
    def start(self) -> complex:
        return complex(self.controls[0, 0])

    @property
    def end(self) -> complex:
        return complex(self.controls[-1, -1])

    @property
    def is_line(self) -> bool:
        """Never: `split` makes lines of its straight stretches."""
        return False

    @cached_property
    def _reaches(self) -> Floats:
        return np.asarray(np.abs(np.diff(self.controls)).sum(axis=1))

    @property
    def length(self) -> float:
        """Of the control polygon, which is a little more than the curve's."""
        return float(self._reaches.sum())

    def placed(self, placing: Placing) -> Spline:
        return Spline(placing(self.controls), self.weights)

    def with_ends(self, start: complex, end: complex) -> Spline:
        """The move is spread along it, so that no short span at an end is bent."""
        steps = np.abs(np.diff(self.controls.ravel(), prepend=self.start))
        share = (np.cumsum(steps) / steps.sum()).reshape(self.controls.shape)
        moved = self.controls + (start - self.start) * (1 - share) + (end - self.end) * share
        return Spline(moved, self.weights)

    def reversed(self) -> Spline:
        return Spline(self.controls[::-1, ::-1], self.weights[::-1, ::-1])

    def split(self) -> list[Entity]:
        """Cut at its corners and breaks, less the spans of no length. Straight stretches become lines."""
        kept = self._reaches > NO_LENGTH
        if not kept.any():
            return []
        whole = Spline(self.controls[kept], self.weights[kept])
        span = np.arange(len(whole.controls))
        leaving, arriving = (whole._frames(span, np.full(len(span), end)) for end in (0.0, 1.0))
        broken = np.abs(np.angle(leaving.tangent[1:] * np.conj(arriving.tangent[:-1]))) > 10 * CORNER
        broken |= np.abs(leaving.point[1:] - arriving.point[:-1]) > NO_LENGTH
        edges = [0, *(np.flatnonzero(broken) + 1), len(span)]
        return [Spline(whole.controls[a:b], whole.weights[a:b])._plainest() for a, b in pairwise(edges)]

    def _plainest(self) -> Entity:
        chord = np.array([self.end - self.start])
        aside = np.abs(cross(unit(chord), self.controls.ravel() - self.start)).max()
        return Arc(self.start, self.end) if max(aside, self.length - abs(chord[0])) < NO_LENGTH else self

    @cached_property
    def _powers(self) -> Points:
        """By numerator or denominator, power and span. Points count from the span's start, to keep digits."""
        degree = self.controls.shape[1] - 1
        both = np.stack([(self.controls - self.controls[:, :1]) * self.weights, self.weights + 0j])
        return np.stack([math.comb(degree, n) * np.diff(both, n)[..., 0] for n in range(degree + 1)], axis=1)

    def _derivatives(self, span: Ints, at: Floats) -> tuple[Points, Points, Points]:
        terms = self._powers[..., span]
        value, first, second = terms[:, -1], 0 * terms[:, -1], 0 * terms[:, -1]
        for power in range(terms.shape[1] - 2, -1, -1):
            value, first, second = value * at + terms[:, power], first * at + value, second * at + 2 * first
        point = value[0] / value[1]
        velocity = (first[0] - point * first[1]) / value[1]
        acceleration = (second[0] - 2 * velocity * first[1] - point * second[1]) / value[1]
        return point + self.controls[span, 0], velocity, acceleration

    def _frames(self, span: Ints, at: Floats) -> Frames:
        point, first, second = self._derivatives(span, at)
        still = np.abs(first) < _STANDSTILL * self._reaches[span]
        if still.any():  # at a doubled control point
            inside = at[still] + np.where(at[still] < 0.5, 1, -1) * math.sqrt(_STANDSTILL)
            _, first[still], second[still] = self._derivatives(span[still], inside)
        return frames_from_derivatives(point, first, second)

    def pieces(self) -> list[Piece]:
        count = len(self.controls)
        # Shares go half by length and half by count, so that neither long nor short spans are skimmed.
        edges = np.append(0, np.cumsum(self._reaches / self.length + 1 / count)) / 2

        def evaluate(share: Floats) -> Frames:
            span = np.searchsorted(edges[1:-1], share, "right")
            return self._frames(span, (share - edges[span]) / (edges[span + 1] - edges[span]))

        return [Piece(evaluate, detail=max(16, 2 * count))]


Entity = Arc | Spline


def curve_of(entities: list[Entity], closed: bool) -> Curve:
    return Curve(tuple(piece for entity in entities for piece in entity.pieces()), closed)


def contour_of(entities: list[Entity]) -> tuple[Contour, Ints]:
    """Lines and arcs that stand for the entities, and the entity that each belongs to."""
    rows: list[tuple[complex, complex, float, int]] = []
    for index, entity in enumerate(entities):
        if isinstance(entity, Arc):
            rows.append((entity.start, entity.end, entity.sweep, index))
        else:
            arcs = curve_of([entity], False).dense
            rows += zip(arcs.start, arcs.end, arcs.sweep, [index] * len(arcs), strict=True)
    start, end, sweep, owner = zip(*rows, strict=True)
    return Contour(np.array(start, complex), np.array(end, complex), np.array(sweep, float)), np.array(owner)
