"""The order of a `mill` operation's cuts: roughing rings level by level, then the lap beside each wall."""

import math

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.errors import CheckError
from cncam.core.input_limits import MAX_BLOCKS, MAX_PASSES
from cncam.geometry.arc_fit import fit_arcs
from cncam.geometry.contour import Contour
from cncam.geometry.curve import CORNER, Curve
from cncam.geometry.distance import Nearest
from cncam.nc.toolpath import Comment
from cncam.operations.interface import Setup
from cncam.operations.mill.keys import MillKeys
from cncam.operations.mill.plan.leads import LapEntry, Room, Route, restarted, ring_entry, start_places
from cncam.operations.mill.plan.moves import RAMP_TOP, Cutter, shifted, too_deep, too_long
from cncam.operations.mill.plan.roughing import Ring, Roughing, lies_on, without_repeats
from cncam.operations.mill.target.features import Feature
from cncam.operations.mill.target.tabs import TabPlaces, distances_along
from cncam.proof.stock import Cleared, Stock

Floor = tuple[Floats, Floats] | None


class Milling:
    def __init__(self, keys: MillKeys, setup: Setup, stock: Stock) -> None:
        self.keys, self.setup, self.stock = keys, setup, stock
        self.cutter = Cutter(keys, setup)
        self.compensated = keys.compensation != "computer"
        self.tolerance = setup.fit_tolerance()
        # A control offsets square to the last line that stands for an arc, not to the arc's own end.
        chords = self.compensated and not setup.control.arcs.enabled
        run_on = math.sqrt(setup.post_tolerance * keys.radius) if chords else 0.0
        self.room = Room(
            stock.outline, keys.offset, self.tolerance + 1e-5, keys.radius, self.cutter.air, run_on
        )
        self.top = min(RAMP_TOP, keys.safe_height)
        self.ring_count = 0
        self.entries: dict[str, None] = {}  # the ways down that were used, for the setup sheet

    def cut(self, group: list[Feature]) -> None:
        """Walls that face the same air, as a groove's two do, at one depth."""
        laps = [(f, [self._fitted(path) for path in f.paths(self.keys)]) for f in group]
        levels = self.levels(group[0])
        blocks = len(levels) * sum(len(lap) for _, each in laps for lap in each)
        roughings = [(Roughing(f, f.area, self.keys, self.stock), each) for f, each in laps if f.area]
        counts = [roughing.count(self.setup) for roughing, _ in roughings]
        if blocks * (1 + max(counts, default=0) / 4) > MAX_BLOCKS:
            raise too_long(self.setup, "step_down" if len(levels) > max(counts, default=0) else "step_over")
        rings = [ring for (r, each), n in zip(roughings, counts, strict=True) for ring in r.rings(n, each)]
        if rings:
            self._rough(without_repeats(rings, 2 * roughings[0][0].tolerance), group[0], levels)
        done: list[Contour] = []
        for feature, each in laps:
            for number, lap in enumerate(each):
                if not self._repeats(feature, lap, done):
                    self._finish(
                        feature,
                        self._directed(lap),
                        levels,
                        TabPlaces.of(feature, self.keys) if number == 0 else None,
                    )
                    done.append(lap)

    def levels(self, feature: Feature) -> list[float]:
        """Z of each lap, in even steps."""
        count = feature.bottom / (self.keys.step_down or feature.bottom) if self.cutter.has_z else 1
        if count > MAX_PASSES:
            raise too_deep(feature.bottom, self.setup, "step_down")
        return list(np.linspace(0, -feature.bottom, max(math.ceil(count - 1e-9), 1) + 1)[1:].tolist())

    def _fitted(self, path: Curve) -> Contour:
        """For a control to offset, a path has no corners: it is fitted farther out, and brought back."""
        lap, margin = fit_arcs(path, self.tolerance), self.keys.margin
        if not margin:
            return lap
        moved = shifted(lap, margin)
        after = np.roll(np.arange(len(lap)), -1)
        turns = np.angle(lap.start_tangent[after] * np.conj(lap.end_tangent))
        turns = np.where(turns > 3, turns - math.tau, turns)  # a path that doubles back turns into the air
        corner = turns < -100 * CORNER
        corner[-1] &= lap.closed
        kept = np.column_stack([np.ones(len(lap), dtype=bool), corner]).ravel()
        starts = np.column_stack([moved.start, moved.end]).ravel()[kept]
        last = starts[0] if lap.closed else moved.end[-1]
        return Contour.through(np.append(starts, last), np.column_stack([lap.sweep, turns]).ravel()[kept])

    def _directed(self, path: Contour) -> Contour:
        return path.reversed() if self.cutter.air > 0 else path

    def _repeats(self, feature: Feature, lap: Contour, done: list[Contour]) -> bool:
        """A cutter as wide as a groove cuts both its walls at once. A control's offset serves only one."""
        if not done or self.compensated:
            return False
        exact = [path.dense for path in feature.paths(self.keys)]
        close = self.tolerance + self.setup.post_tolerance / 2
        return lies_on(lap, Contour.join(done), 3 * close) and lies_on(
            Contour.join(exact), Contour.join(done), close
        )

    def _rough(self, rings: list[Ring], feature: Feature, levels: list[float]) -> None:
        """From the farthest ring to the nearest, so that each takes one step-over."""
        cutter, before = self.cutter, self.stock
        routes: list[Route] = []
        here: complex | None = None
        waiting = sorted(rings, key=lambda ring: -round(ring.distance, 6))
        while waiting:
            ring = self._next_ring(waiting, here)
            waiting = [each for each in waiting if each is not ring]
            path = self._directed(ring.path)
            route = self._stepped_to(path, here)
            if route is None:
                done = (
                    [Cleared(Nearest(Contour.join(r.body for r in routes)), self.keys.radius, feature.depth)]
                    if routes
                    else []
                )
                stock = before.less(*done) if done else before
                route = (
                    ring_entry(path, self.room, stock, feature.depth)
                    if cutter.has_z
                    else Route(path, in_air=True)
                )
            routes.append(route)
            here = complex(route.body.end[-1])
        cutter.steps.append(Comment(f"Clear in front of the {feature.wall.name}"))
        for above, level in zip([self.top, *levels], levels, strict=False):
            for route in routes:
                if route.back is not None:
                    cutter.follow(route.back)
                else:
                    cutter.arrive(route.helix or route.first, level if route.in_air else above)
                    self._descend(route, level)
                cutter.follow(route.lead_in)
                cutter.follow(route.body)
        cutter.lift()
        self.ring_count += len(routes)
        self.stock = before.less(
            Cleared(Nearest(Contour.join(r.body for r in routes)), self.keys.radius, feature.depth)
        )

    def _next_ring(self, waiting: list[Ring], here: complex | None) -> Ring:
        """The nearest ring that no farther one still stands in front of."""
        reach = 2 * self.keys.tool_diameter
        if here is None:
            return waiting[0]
        farthest = waiting[0].distance - 1e-6
        spot = np.array([here])
        near = min(
            waiting[:50], key=lambda ring: float(np.abs(ring.path.split(0.5, reach / 8).start - spot).min())
        )
        others = [ring.path for ring in waiting if ring.distance > near.distance + 1e-6]
        if (
            not others
            or Nearest(Contour.join(others))(near.path.split(0.5, reach / 8).start).distance.min() > reach
        ):
            return near
        equals = [ring for ring in waiting if ring.distance >= farthest]
        return min(equals, key=lambda ring: float(np.abs(ring.path.start - here).min()))

    def _stepped_to(self, path: Contour, here: complex | None) -> Route | None:
        """The ring reached by a short cut sideways from the end of the last one, if there is such a way."""
        if here is None:
            return None
        if path.closed:
            along = float(distances_along(Nearest(path), np.array([here]))[0])
            joints = np.append(0, np.cumsum(path.lengths))
            joint = float(joints[np.argmin(np.abs(joints - along))])
            path = restarted(path, joint if abs(joint - along) < self.keys.radius / 4 else along)
        link = Contour.through([here, path.start[0]])
        if not 1e-3 < link.lengths[0] <= 1.5 * self.keys.tool_diameter or not self.room.allows(link):
            return None
        return Route(path, back=link)

    def _finish(self, feature: Feature, lap: Contour, levels: list[float], tabs: TabPlaces | None) -> None:
        cutter, route = self.cutter, self._route(feature, lap, tabs)
        floor = tabs.floor(route.body) if tabs and cutter.has_z else None
        cutter.steps.append(Comment(feature.wall.name.capitalize()))
        springs = self.keys.spring_passes * cutter.has_z
        if lap.closed and not (route.in_air or route.helix):
            cutter.arrive(route.first, self.top, self.compensated)
            cutter.follow(route.lead_in)
            self._spiral(route.body, levels[-1], floor)
            for _ in range(1 + springs):
                cutter.follow(route.body, floor)
            cutter.follow(route.lead_out)
        else:
            levels = levels + levels[-1:] * (0 if lap.closed else springs)
            for number, (above, level) in enumerate(zip([self.top, *levels], levels, strict=False), 1):
                if number > 1 and route.back:
                    cutter.follow(route.back)
                else:
                    cutter.arrive(route.first, level if route.in_air else above, self.compensated)
                self._descend(route, level)
                cutter.follow(route.lead_in)
                for _ in range(1 + springs * (lap.closed and number == len(levels))):
                    cutter.follow(route.body, floor)
                cutter.follow(route.lead_out)
        cutter.lift()
        if tabs is None:
            self.stock = self.stock.less(Cleared(Nearest(lap), self.keys.radius, feature.depth))

    def _route(self, feature: Feature, lap: Contour, tabs: TabPlaces | None) -> Route:
        keys, name = self.keys, feature.wall.name
        lead = keys.lead_radius or keys.radius
        starts = start_places(lap) if lap.closed else np.zeros(1)
        if tabs:
            starts = starts[~tabs.near(Nearest(lap), lap.point(*lap.locate(starts)), lead + keys.radius)]
            if len(starts) == 0:
                cause = f"the tabs leave no room for a lead on the {name}"
                raise CheckError(
                    cause, "Make them fewer, narrower or lower", self.setup.place("tabs"), "tabs"
                )
        entry = LapEntry(lap, starts, self.room, lead, self.compensated)
        if not self.cutter.has_z:
            return entry.plain()
        round_hole = feature.wall.inside and lap.closed and np.ptp(lap.curvature) < 1e-9
        route = (
            entry.from_air(self.stock, feature.depth)
            or (None if round_hole else entry.by_helix())
            or entry.along()
        )
        if self.compensated and not (lap.closed or route.in_air or route.helix):
            cause = (
                f"the cutter can enter the {name} only by ramping to and fro, which a control cannot offset"
            )
            cure = 'Use a smaller cutter, or compensation = "computer"'
            raise CheckError(cause, cure, self.setup.place("compensation"), "compensation")
        return route

    def _descend(self, route: Route, level: float) -> None:
        cutter = self.cutter
        if route.in_air or not cutter.has_z or cutter.z <= level:
            self.entries["straight down in air"] = None
            cutter.sink(level)
        elif route.helix:
            self._spiral(route.helix, level)
        elif route.body.closed:
            self._spiral(route.body, level)
        else:
            run = route.body.between(0, min(float(route.body.lengths.sum()), 4 * self.keys.tool_diameter))
            self._spiral(Contour.join([run, run.reversed()]), level)

    def _spiral(self, loop: Contour, level: float, floor: Floor = None) -> None:
        """Whole turns of a closed path, no steeper than the ramp angle and no deeper than a step each."""
        cutter = self.cutter
        if not cutter.has_z:
            return
        self.entries["helix" if np.ptp(loop.curvature) < 1e-9 and loop.sweep.any() else "ramp"] = None
        metal = min(cutter.z, 0) - level
        by_angle = (cutter.z - level) / (math.tan(self.keys.ramp_angle) * float(loop.lengths.sum()))
        by_step = (
            (cutter.z - level) / self.keys.step_down
            if self.keys.step_down and metal > self.keys.step_down + 1e-9
            else 1
        )
        turns = math.ceil(max(by_angle, by_step) - 1e-9)
        key = "ramp_angle" if by_angle > by_step else "step_down"
        if turns > MAX_PASSES:
            raise too_deep(cutter.z - level, self.setup, key)
        if turns * len(loop) > MAX_BLOCKS:
            raise too_long(self.setup, key)
        for z in np.linspace(cutter.z, level, turns + 1)[1:].tolist():
            cutter.ramp(loop, z, floor)
