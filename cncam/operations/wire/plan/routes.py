"""What the wire's moves need beside a start hole and a tab: where passes turn, and what is drilled."""

from dataclasses import dataclass

import numpy as np

from cncam.geometry.distance import Nearest
from cncam.operations.interface import Setup
from cncam.operations.wire.keys import WireKeys
from cncam.operations.wire.target.start_holes import Entry, entries_of, turning_room
from cncam.operations.wire.target.walls import Work


@dataclass(frozen=True)
class Route(Entry):
    stand_off: float  # from the wall, where passes turn
    drilled: bool  # false where the wire is threaded in the open

    def outer(self, along: float) -> complex:
        """Where the wire stands off the wall, `along` from the start."""
        return self.beside(along, self.stand_off)


def routes_of(work: Work, keys: WireKeys, setup: Setup) -> list[Route]:
    blank = Nearest(setup.blank.outline()) if setup.blank else None
    return [
        Route(
            **vars(entry),
            stand_off=turning_room(entry.wall, entry.hole, work, keys),
            drilled=_needs_drilling(entry, blank),
        )
        for entry in entries_of(work, keys, setup)
    ]


def _needs_drilling(entry: Entry, blank: Nearest | None) -> bool:
    if entry.wall.role == "bore" and not entry.wall.surface.closed:  # a keyway is threaded through its bore
        return False
    return blank is None or bool(blank.signed(np.array([entry.hole])).distance[0] < 0)
