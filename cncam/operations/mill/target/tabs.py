"""Holding tabs: where they stand, and how the cutter climbs over them."""

import math
from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import Bools, Floats, Points
from cncam.geometry.contour import Contour
from cncam.geometry.distance import Nearest
from cncam.operations.mill.keys import MillKeys
from cncam.operations.mill.target.features import Feature

_FLANK = math.radians(30)  # the cutter ramps down behind a tab; it does not plunge


def distances_along(lap: Nearest, points: Points) -> Floats:
    """How far from the lap's start the nearest place to each point is."""
    feet, lengths = lap(points), lap.contour.lengths
    return np.asarray(np.cumsum(lengths)[feet.segment] - (1 - feet.fraction) * lengths[feet.segment])


@dataclass(frozen=True)
class TabPlaces:
    middles: Points  # on the wall, so that every cutter spares the same ones
    top: float  # Z
    half: float  # of the cutter's level run over a tab
    flank: float  # the length of the slope on each side

    @staticmethod
    def of(feature: Feature, keys: MillKeys) -> "TabPlaces | None":
        if feature.tabs is None:
            return None
        wall, count = feature.wall.surface.dense, feature.tabs.count
        middles = wall.point(*wall.locate((np.arange(count) + 0.5) / count * wall.lengths.sum()))
        top = feature.tabs.height - feature.depth
        half = feature.tabs.width / 2 + keys.radius
        return TabPlaces(middles, top, half, (top + feature.bottom) / math.tan(_FLANK))

    @property
    def reach(self) -> float:
        return self.half + self.flank

    def near(self, lap: Nearest, points: Points, more: float = 0.0) -> Bools:
        """Which points lie beside a stretch of the lap where the cutter is raised, or `more` past one."""
        apart = self._apart(distances_along(lap, points), distances_along(lap, self.middles), lap.contour)
        return apart < self.reach + more

    def floor(self, lap: Contour) -> tuple[Floats, Floats]:
        """Distances along the lap, and the lowest Z that the cutter may have at each."""
        middles, total = distances_along(Nearest(lap), self.middles), float(lap.lengths.sum())
        kinks = (middles[:, None] + [-self.reach, -self.half, self.half, self.reach]).ravel() % total
        kinks = np.sort(np.append(kinks, [0, total]))
        down = np.clip(self._apart(kinks, middles, lap) - self.half, 0, self.flank)
        return kinks, self.top - down * math.tan(_FLANK)

    @staticmethod
    def _apart(along: Floats, middles: Floats, lap: Contour) -> Floats:
        total = lap.lengths.sum()
        return np.asarray(np.abs((along[:, None] - middles + total / 2) % total - total / 2).min(axis=1))
