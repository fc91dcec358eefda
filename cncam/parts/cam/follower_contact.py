"""The lift that a given outline gives to a follower: cam design the other way round.

Put the follower against any point of the outline, along the normal there, and its place fixes both a lift and
a cam angle. At an outer corner the normal fans out. The follower really stands at the highest of the lifts
that share a cam angle, so it bridges an inside radius that it does not fit, and rolls over a corner.
"""

from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats, Points
from cncam.core.context import Context
from cncam.core.errors import CheckError
from cncam.core.tolerances import LEAST_DIVISOR
from cncam.geometry.contour import dot, subdivide
from cncam.geometry.curve import Curve
from cncam.parts.cam.keys import FollowerKeys

_SAMPLES = 40_000  # along the outline; with the next, lifts come out to about 0.00001 mm
_TURN_STEP = 5e-4  # rad of the normal between samples
_MOST_SAMPLES = 2_000_000
_WHOLE_TURN_ANGLES = 7200  # cam angles at which the whole turn is looked over
_ANGLES_AT_ONCE = 4_000_000
_LINK_OVERLAP = 1e-12  # rad at each end of a link, so that rounding lets no angle fall between two


@dataclass(frozen=True)
class FollowerContact:
    """The follower over one turn of the cam. Each array has an item for each cam angle."""

    angles: Floats
    lifts: Floats  # from 0; mm, or radians of swing
    contacts: Points  # on the outline
    normals: Points  # there, from the axis's side of the contact outwards
    on_corner: Bools
    base_radius: float  # the metal's radius at lift 0


def follower_contact(
    metal: Curve, follower: FollowerKeys, sense: int, context: Context, angles: Floats | None = None
) -> FollowerContact:
    """`metal` has the metal on its left. If it runs clockwise, the follower runs within it."""
    side = -1 if metal.dense.area < 0 else 1
    if side < 0 and follower.kind == "flat":
        raise _fault("a flat face fits no inner track", "Use a roller", context, "kind")
    point, normal, corner = _touches(metal)
    whole_turn: Floats = np.linspace(0, TURN, _WHOLE_TURN_ANGLES, endpoint=False)
    angles = whole_turn if angles is None else angles
    wanted = np.append(whole_turn, angles % TURN)

    # `reach` rises with the lift: the distance from the axis to the roller's centre, or to the face.
    if follower.kind == "flat":
        reach, polar = dot(point, normal), np.angle(normal)
    else:
        centre = point + (follower.radius or 0) * normal
        reach, polar = np.abs(centre), np.angle(centre)
    _, bearing = _stand(follower, reach)
    found, sample = _envelope(sense * (polar - bearing), side * reach, wanted)
    found *= side
    _refuse_out_of_reach(follower, found, wanted, context)
    position, _ = _stand(follower, found)
    base = float(found.min()) - side * (follower.radius or 0)
    asked = sample[_WHOLE_TURN_ANGLES:]
    return FollowerContact(
        angles,
        (position - position.min())[_WHOLE_TURN_ANGLES:],
        point[asked],
        side * normal[asked],
        corner[asked],
        base,
    )


def _touches(metal: Curve) -> tuple[Points, Points, Bools]:
    """Close points all round, with the normal into the air, and whether each is in a corner's fan."""
    arcs = metal.dense
    kinks = np.angle(np.roll(arcs.start_tangent, -1) * np.conj(arcs.end_tangent))
    turn_step = max(_TURN_STEP, float(np.abs(kinks).sum() + np.abs(arcs.sweep).sum()) / _MOST_SAMPLES)
    along = np.maximum(arcs.lengths / arcs.lengths.sum() * _SAMPLES, np.abs(arcs.sweep) / turn_step)
    counts = np.ceil(np.column_stack([along, np.abs(kinks) / turn_step]).ravel()).astype(np.intp)
    item, share, _ = subdivide(counts)
    arc, fan = item // 2, item % 2 == 1
    fraction = np.where(fan, 1.0, share)
    tangent = arcs.tangent(arc, fraction) * np.exp(1j * kinks[arc] * share * fan)
    return arcs.point(arc, fraction), np.asarray(-1j * tangent), fan & (np.abs(kinks[arc]) > 0.01)


def _limits(follower: FollowerKeys) -> tuple[float, float]:
    """The least and greatest reach."""
    if follower.kind == "flat":
        far = follower.pivot or np.inf
        return max(-far - follower.offset, 0.0), far - follower.offset
    if follower.pivot is None or follower.arm is None:
        return abs(follower.offset), np.inf
    return abs(follower.pivot - follower.arm), follower.pivot + follower.arm


def _stand(follower: FollowerKeys, reach: Floats) -> tuple[Floats, Floats]:
    """At each reach: the slide's place or the rocker's angle, and the polar angle of the centre or normal."""
    reach, pivot = np.clip(reach, *_limits(follower)), follower.pivot
    if follower.kind == "flat":
        if pivot is None:
            return reach, np.zeros(len(reach))
        swing = np.arcsin(np.clip((reach + follower.offset) / pivot, -1, 1))
        return swing, np.pi / 2 - swing
    if pivot is None or follower.arm is None:
        along = np.sqrt(np.maximum(reach**2 - follower.offset**2, 0))
        return along, np.arctan2(follower.offset, along)
    swing = np.arccos(np.clip((pivot**2 + follower.arm**2 - reach**2) / (2 * pivot * follower.arm), -1, 1))
    return swing, np.angle(pivot - follower.arm * np.exp(-1j * swing))


def _envelope(angles: Floats, values: Floats, wanted: Floats) -> tuple[Floats, np.ndarray]:
    """The highest value of a closed polyline over each wanted angle, or -inf; and a sample beside it."""
    order = np.argsort(wanted)
    grid = np.append(wanted[order], wanted[order] + TURN)
    step = (np.roll(angles, -1) - angles + np.pi) % TURN - np.pi
    low = (angles + np.minimum(step, 0) - _LINK_OVERLAP) % TURN
    first = np.searchsorted(grid, low)
    counts = np.searchsorted(grid, low + np.abs(step) + 2 * _LINK_OVERLAP, "right") - first
    rise = np.roll(values, -1) - values
    best, source = np.full(len(wanted), -np.inf), np.zeros(len(wanted), np.intp)
    for links in np.array_split(np.arange(len(angles)), 1 + counts.sum() // _ANGLES_AT_ONCE):
        item, share, _ = subdivide(counts[links])
        link = links[item]
        at = first[link] + np.rint(share * counts[link]).astype(np.intp)
        across = np.clip((grid[at] - low[link]) / np.maximum(np.abs(step[link]), LEAST_DIVISOR), 0, 1)
        value = values[link] + rise[link] * np.where(step[link] < 0, 1 - across, across)
        which = order[at % len(wanted)]
        np.maximum.at(best, which, value)
        won = value == best[which]
        source[which[won]] = link[won]
    return best, source


def _refuse_out_of_reach(follower: FollowerKeys, reach: Floats, angles: Floats, context: Context) -> None:
    near, far = _limits(follower)
    key = "pivot" if follower.pivot else "offset"
    if (lost := ~np.isfinite(reach) | (reach <= near)).any():
        cause = f"near cam angle {context.angle(angles[lost][0])} the follower does not touch the outline"
        raise _fault(
            cause, "Check the follower's sizes, and that the axis lies within the outline", context, key
        )
    if reach.max() >= far:
        cause = f"at cam angle {context.angle(angles[np.argmax(reach)])} the cam is too large for the rocker"
        raise _fault(cause, "Make pivot or arm longer", context, key)


def _fault(cause: str, cure: str, context: Context, key: str) -> CheckError:
    return CheckError(cause, cure, context.place(f"follower.{key}"), "follower")
