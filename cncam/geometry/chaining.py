"""Loose entities, in any order and direction, joined into chains."""

from dataclasses import dataclass, field

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.geometry.contour import NO_LENGTH, ZERO_GUARD, subdivide
from cncam.geometry.distance import Nearest
from cncam.geometry.entities import Arc, Entity, contour_of

_TOUCHING = 1e-6  # mm: ends this close are one point
_MOST_SUSPECTS = 300  # entities that are tried for lying on top of others
_MOST_PAIRS = 4_000_000


@dataclass
class Chain:
    entities: list[Entity]  # end to end, with the gaps closed
    sources: list[int]  # each one's index among those given
    closed: bool
    fork: complex | None = None  # an end of it at which three or more entities meet


@dataclass
class Chained:
    chains: list[Chain]
    duplicates: list[int] = field(default_factory=list)
    gaps: list[tuple[float, complex]] = field(default_factory=list)  # that were closed: width and place


def chained(entities: list[Entity], gap: float) -> Chained:
    """Ends up to `gap` apart are drawn together, the closest first. A chain stops at a fork."""
    kept = np.array([entity.length > NO_LENGTH for entity in entities])
    drawn = kept.copy()
    ends = np.array([(entity.start, entity.end) for entity in entities]).ravel()
    lengths = np.array([entity.length for entity in entities])
    _drop_copies(entities, ends, lengths, kept, gap)
    partner, forked = _partners(ends, lengths, kept, gap)
    if _drop_covered(entities, lengths, kept, partner, gap):
        partner, forked = _partners(ends, lengths, kept, gap)
    joined = np.flatnonzero(partner > np.arange(len(ends)))
    widths = np.abs(ends[joined] - ends[partner[joined]])
    gaps = [(float(w), complex(p)) for w, p in zip(widths, ends[joined], strict=True) if w > 10 * _TOUCHING]
    # The longer entity gives way, since the same move turns it less.
    own, other = np.repeat(lengths, 2), np.repeat(lengths, 2)[partner]
    between = (ends * other + ends[partner] * own) / np.maximum(own + other, ZERO_GUARD)
    met = np.where(partner >= 0, between, ends)
    chains = _walk(entities, kept, partner, met, forked)
    # A crumb on its own is a slip of the mouse.
    chains = [chain for chain in chains if lengths[chain.sources].sum() > 2 * gap]
    return Chained(chains, np.flatnonzero(drawn & ~kept).tolist(), gaps)


def close_pairs(points: Points, reach: float) -> tuple[Ints, Ints, Floats]:
    """Every two points within reach of each other, with their distance."""
    along = (points * np.exp(-0.6j)).real  # askew, because drawings line up along X and Y
    order = np.argsort(along)
    counts = np.searchsorted(along[order], along[order] + reach, "right") - np.arange(len(order)) - 1
    counts = np.minimum(counts, max(_MOST_PAIRS // max(len(points), 1), 4))
    first, begin, _ = subdivide(counts)
    first, second = order[first], order[first + 1 + np.rint(begin * counts[first]).astype(np.intp)]
    distance = np.abs(points[first] - points[second])
    near = distance <= reach
    return first[near], second[near], distance[near]


def _drop_copies(entities: list[Entity], ends: Points, lengths: Floats, kept: Bools, gap: float) -> None:
    middles = np.array([e.middle if isinstance(e, Arc) else e.controls.mean() for e in entities], complex)
    live = np.flatnonzero(kept)
    first, second, apart = close_pairs(middles[live], gap)
    first, second, both = live[first], live[second], ends.reshape(-1, 2)
    miss = np.minimum(*(np.abs(both[first] - both[second, ::way]).max(axis=1) for way in (1, -1)))
    miss = np.maximum.reduce([miss, apart, np.abs(lengths[first] - lengths[second]) / 4])
    same = miss <= np.minimum(gap, lengths[first] / 4)
    for one, other in zip(first[same].tolist(), second[same].tolist(), strict=True):
        if kept[max(one, other)] and _alike(entities[one], entities[other], gap):
            kept[max(one, other)] = False


def _alike(one: Entity, other: Entity, gap: float) -> bool:
    if isinstance(one, Arc) and isinstance(other, Arc):
        return True
    return bool(Nearest(contour_of([one])[0])(contour_of([other])[0].middle).distance.max() <= gap)


def _partners(ends: Points, lengths: Floats, kept: Bools, gap: float) -> tuple[Ints, Bools]:
    """For each end (two to an entity) the one that it joins, or -1; and whether it stands at a fork."""
    partner, forked = np.full(len(ends), -1), np.zeros(len(ends), bool)
    free = np.flatnonzero(np.repeat(kept, 2))
    for reach in (min(_TOUCHING, gap), gap):
        first, second, distance = close_pairs(ends[free], reach)
        first, second = free[first], free[second]
        usable = (first // 2 != second // 2) | (lengths[first // 2] > 3 * reach)
        first, second, distance = first[usable], second[usable], distance[usable]
        # Crumbs crowd their neighbours' ends without making a fork.
        large = np.minimum(lengths[first // 2], lengths[second // 2]) > 2 * reach
        forked |= np.bincount(np.append(first[large], second[large]), minlength=len(ends)) > 1
        for pair in np.argsort(distance, kind="stable").tolist():
            one, other = first[pair], second[pair]
            if partner[one] < 0 and partner[other] < 0 and not (forked[one] or forked[other]):
                partner[one], partner[other] = other, one
        free = free[(partner[free] < 0) & ~forked[free]]
    return partner, forked


def _drop_covered(entities: list[Entity], lengths: Floats, kept: Bools, partner: Ints, gap: float) -> bool:
    """Drops entities with a loose end that lie wholly on others, such as a line traced over in part."""
    suspects = np.flatnonzero(kept & (partner.reshape(-1, 2) < 0).any(axis=1) & (lengths > 4 * gap))
    if not 0 < len(suspects) <= _MOST_SUSPECTS or kept.sum() < 2:
        return False
    live = np.flatnonzero(kept)
    contour, owner = contour_of([entities[index] for index in live])
    owner, before = live[owner], kept.sum()
    queue = suspects[np.argsort(lengths[suspects])].tolist()
    for index in queue:
        own = contour[owner == index]
        if not kept[index] or len(queue) > 2 * _MOST_SUSPECTS:
            continue
        probes = own.point(*own.locate(np.linspace(0, own.lengths.sum(), 65)))
        near = np.abs(contour.middle - probes[32]) <= contour.lengths + lengths[index] + gap
        others = contour[near & kept[owner] & (owner != index)]
        if len(others) and Nearest(others)(probes).distance.max() <= gap:
            kept[index] = False
            queue += [end // 2 for end in partner[2 * index : 2 * index + 2].tolist() if end >= 0]
    return bool(kept.sum() < before)


def _walk(entities: list[Entity], kept: Bools, partner: Ints, met: Points, forked: Bools) -> list[Chain]:
    chains, left = [], kept.copy()
    joins, places = partner.tolist(), met.tolist()
    loose = np.flatnonzero(np.repeat(kept, 2) & (partner < 0))
    for head in [*loose.tolist(), *(2 * np.flatnonzero(kept)).tolist()]:
        chain, end = Chain([], [], closed=joins[head] >= 0), head
        while end >= 0 and left[end // 2]:
            left[end // 2] = False
            entity = entities[end // 2].reversed() if end % 2 else entities[end // 2]
            entity = entity.with_ends(places[end], places[end ^ 1])
            if entity.length > NO_LENGTH:
                chain.entities.append(entity)
                chain.sources.append(end // 2)
            for tip in (end, end ^ 1):
                chain.fork = places[tip] if forked[tip] else chain.fork
            end = joins[end ^ 1]
        if chain.entities:
            chains.append(chain)
    return chains
