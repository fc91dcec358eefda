"""The exact curves that a follower traces on a turning cam.

`sense` is the way the follower goes round in the cam's frame: -1 for a cam that turns counter-clockwise.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Floats, Points
from cncam.geometry.contour import SAME_POINT, dot, unit
from cncam.geometry.curve import Curve, Frames, Piece, frames_from_derivatives
from cncam.laws.law import Law, Motion, Stretch
from cncam.parts.cam.followers import Follower

SENSE = {"ccw": -1, "cw": 1}
_LEAST_TURNING = 1e-9  # stands for a face that rests against the cam, and would divide by 0
_CUSP_RADIUS = 1e-9  # mm: stands for a radius of 0, likewise


class Contact(NamedTuple):
    """Where a flat face touches the cam."""

    frames: Frames
    radius: Floats  # of curvature; below 0 the outline has a cusp
    along_face: Floats  # from the foot of the axis on the face, counter-clockwise
    turning: Floats  # the rate at which the face goes round the cam, per unit of the cam's own


def pitch_frames(follower: Follower, motion: Motion, angle: Floats, sense: int) -> Frames:
    """The roller's centre in the cam's frame, with tangents that point counter-clockwise."""
    point, by_lift, by_lift_twice = follower.track(motion.lift)
    velocity = by_lift * motion.velocity
    acceleration = by_lift * motion.acceleration + by_lift_twice * motion.velocity**2
    turn = np.exp(1j * sense * angle)
    first = (sense * velocity + 1j * point) * turn
    second = (acceleration + 2j * sense * velocity - point) * turn
    return frames_from_derivatives(point * turn, first, second, angle % TURN)


def face_contact(follower: Follower, motion: Motion, angle: Floats, sense: int) -> Contact:
    """The envelope of the face. With h its distance and p its direction, that is (h + i dh/dp) exp(ip)."""
    face = follower.face(motion.lift)
    rate = sense + face.normal_rate * motion.velocity
    turning, rate = sense * rate, np.where(np.abs(rate) > _LEAST_TURNING, rate, _LEAST_TURNING)
    first = face.height_first * motion.velocity
    second = face.height_first * motion.acceleration + face.height_second * motion.velocity**2
    along = first / rate
    radius = face.height + (second - along * face.normal_rate * motion.acceleration) / rate**2
    normal = np.exp(1j * (face.normal + sense * angle))
    curvature = 1 / np.where(np.abs(radius) > _CUSP_RADIUS, radius, _CUSP_RADIUS)
    return Contact(
        Frames((face.height + 1j * along) * normal, 1j * normal, curvature, angle % TURN),
        radius,
        along,
        turning,
    )


def pressure_angle(follower: Follower, motion: Motion, sense: int) -> Floats:
    """Between the contact's normal and the way the follower moves there. Never negative."""
    if follower.keys.kind == "flat":
        if follower.keys.pivot is None:
            return np.zeros(motion.lift.shape)
        return np.asarray(np.arctan2(abs(follower.keys.offset), face_reach(follower, motion, sense)))
    point, by_lift, _ = follower.track(motion.lift)
    tangent: Points = unit(sense * by_lift * motion.velocity + 1j * point)
    return np.asarray(np.abs(np.angle(-1j * tangent * np.conj(by_lift))))


def face_reach(follower: Follower, motion: Motion, sense: int) -> Floats:
    """The contact's place on a flat face: from a slide's line, or from a rocker's pivot."""
    along = face_contact(follower, motion, np.zeros(motion.lift.shape), sense).along_face
    if follower.keys.pivot is None:
        return along - follower.keys.offset
    return along + follower.face(motion.lift).height_first


def traced(law: Law, frames_at: Callable[[Motion, Floats], Frames], sense: int) -> Curve:
    """One piece for each stretch of the law, counter-clockwise. A dwell is an arc."""

    def piece(stretch: Stretch) -> Piece:
        begin, finish = (stretch.start, stretch.end)[::sense]

        def evaluate(share: Floats) -> Frames:
            angle = begin + share * (finish - begin)
            return frames_at(stretch.evaluate(angle), angle)

        if stretch.dwell:
            return Piece(evaluate, True, int((stretch.end - stretch.start) / 0.05) + 1)
        return Piece(evaluate, detail=max(stretch.detail, 16))

    return Curve(tuple(piece(stretch) for stretch in law.stretches[::sense]), law.periodic)


def bridged(curve: Curve) -> tuple[Curve, list[float]]:
    """A flat follower's outline with a line wherever the contact leaps along the face.

    Also the stations where it leaps backwards, which no cam can make it do.
    """
    pieces, backwards = [], []
    for piece, following in zip(curve.pieces, (*curve.pieces[1:], curve.pieces[0]), strict=True):
        pieces.append(piece)
        end, leap = piece.ends.take(slice(1, 2)), following.ends.point[:1] - piece.ends.point[1:]
        if abs(leap[0]) > SAME_POINT and (curve.closed or piece is not curve.pieces[-1]):
            pieces.append(Piece.line(end.point[0], following.ends.point[0], end.station[0]))
            if dot(leap, end.tangent)[0] < 0:
                backwards.append(float(end.station[0]))
    return Curve(tuple(pieces), curve.closed), backwards
