"""How the cutter climbs over holding tabs."""

import math
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats
from cncam.geometry.contour import Contour
from cncam.geometry.distance import Nearest
from cncam.operations.mill.target.tabs import FLANK, TabPlaces, distances_along


class Floor(NamedTuple):
    """The lowest Z that the cutter may have along a pass. It runs straight from each place to the next."""

    along: Floats
    z: Floats


def floor_over(tabs: TabPlaces, path: Contour) -> Floor:
    nearest, total = Nearest(path), float(path.lengths.sum())
    middles = distances_along(nearest, tabs.middles)
    kinks = (middles[:, None] + [-tabs.reach, -tabs.half, tabs.half, tabs.reach]).ravel() % total
    kinks = np.sort(np.append(kinks, [0, total]))
    down = np.clip(tabs.apart(nearest, kinks) - tabs.half, 0, tabs.flank)
    return Floor(kinks, tabs.top - down * math.tan(FLANK))
