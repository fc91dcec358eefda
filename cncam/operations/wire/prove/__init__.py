"""A wire program's moves against the part: every pass at its own offset, and the wire in when it cuts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.core.findings import Check, Figure
from cncam.geometry.distance import Nearest
from cncam.nc.compensation import compensate
from cncam.nc.trace import Trace
from cncam.operations.interface import Setup
from cncam.operations.wire.keys import Pass, WireKeys
from cncam.operations.wire.prove.tabs import Tab, WireCuts, drawn_tab, judge_tabs
from cncam.operations.wire.target.start_holes import Entry, entries_of
from cncam.operations.wire.target.walls import Work, frees_the_part, place_text, work_of
from cncam.proof.stock import Stock, stray_check
from cncam.proof.sweep import flat_sweep
from cncam.proof.verdict import Proof
from cncam.proof.walls import Target, outline_of, prove_walls

_IN_HOLE = 0.01  # mm from a start hole's centre that always count as in it


def locate(keys: WireKeys, setup: Setup, trace: Trace) -> Trace:
    """A text with no positions, as 3B is, starts at the first start hole."""
    if not trace.floating:
        return trace
    hole = entries_of(work_of(keys, setup), keys, setup)[0].hole
    digit = setup.resolution
    shift = {"X": round(hole.real / digit) * digit, "Y": round(hole.imag / digit) * digit}
    start, end = ({axis: at[axis] + shift[axis] for axis in shift} for at in (trace.start, trace.end))
    return replace(
        trace, start=start, end=end, centre=trace.centre + complex(*shift.values()), floating=False
    )


def prove(keys: WireKeys, setup: Setup, trace: Trace) -> Proof:
    machine, work = setup.control, work_of(keys, setup)
    registers = keys.registers(machine)
    assumed = _assumed_offsets(trace, keys, setup)
    trace = compensate(trace, lambda _, register: registers.get(register, math.nan))
    drawn = not machine.runs_programs  # a drawing has shapes, but no order and no codes
    state = _State(trace, setup)
    cutting = ~trace.rapid & (drawn | state.threaded) & state.moves
    checks = [] if drawn else [state.threading_check()]
    if not cutting.any():
        cure = "Check that it threads the wire with the codes in the machine file"
        raise CheckError("the program cuts nothing with the wire threaded", cure, name="threading")
    burn = _burn(trace, cutting, state, work, keys, setup)
    entries = entries_of(work, keys, setup)
    if drawn:
        tabs = [drawn_tab(entry, keys, setup) for entry in entries]
    else:
        verdict, tabs = judge_tabs(burn, trace, work, keys, setup)
        checks += [verdict, _pass_order(burn, keys, setup), *_threading_places(burn, entries, keys, setup)]
        checks.append(_stray(burn, entries, work, setup))
    proof = _prove_passes(burn, work, tabs, keys, setup)
    figures = [Figure("cut_length", float(burn.sweep.path.lengths.sum())), *_tab_figures(burn, tabs, keys)]
    return replace(proof, checks=[*proof.checks, *checks, *assumed], figures=figures)


def _assumed_offsets(trace: Trace, keys: WireKeys, setup: Setup) -> list[Check]:
    """On a machine whose programs store their offsets, nobody expects to enter one."""
    machine, unset = setup.control, (trace.side != 0) & np.isnan(trace.offset)
    if not machine.sets_registers or not unset.any():
        return []
    line, register = int(trace.line[unset][0]), int(trace.register[unset][0])
    offset = setup.context.length(keys.registers(machine).get(register, 0))
    message = (
        f"Line {line} uses {machine.register_letter}{register}, which the program does not set. "
        f"The proof takes it to hold {offset}: enter that at the control."
    )
    return [Check("compensation", "warn", message, line=line)]


class _State:
    """What the machine's codes have set at each move."""

    def __init__(self, trace: Trace, setup: Setup) -> None:
        self.trace, self.machine = trace, setup.control
        codes = self.machine.codes
        start, end = (at.get("X", 0.0) + 1j * at.get("Y", 0.0) for at in (trace.start, trace.end))
        self.moves: Bools = ~(np.abs(end - start) < 1e-9) | (trace.sweep != 0)
        self.threaded = self._switched("thread", "cut", initial=not codes.get("thread"))
        has_switch = codes.get("power_on") and codes.get("power_off")
        self.powered = self._switched("power_on", "power_off") if has_switch else np.ones(len(trace), bool)
        self.condition = np.full(len(trace), np.nan)
        for event in trace.events:
            if event.name == "condition" and event.value is not None:
                self.condition[event.before_move :] = event.value

    def _switched(self, on: str, off: str, initial: bool = False) -> Bools:
        state = np.full(len(self.trace), initial)
        alike = self.machine.codes.get(on) == self.machine.codes.get(off) and self.machine.rapids
        for event in self.trace.events:
            if event.name in (on, off) and event.before_move < len(state):
                # Where one block, such as a plain stop, serves for both, the next move tells which it is.
                state[event.before_move :] = (
                    ~self.trace.rapid[event.before_move] if alike else event.name == on
                )
        return state

    def threading_check(self) -> Check:
        trace = self.trace
        # A machine with no G0 positions by straight cuts with the wire out.
        cut = ~trace.rapid & ((trace.sweep != 0) | self.machine.rapids)
        faults = (
            (trace.rapid & self.threaded, "positions with the wire threaded. Cut the wire before it"),
            (cut & ~self.threaded, "cuts with no wire threaded. Thread the wire before it"),
            (~trace.rapid & self.threaded & ~self.powered, "cuts with the power off. Switch it on before"),
        )
        found = [
            (int(trace.line[wrong & self.moves][0]), text)
            for wrong, text in faults
            if (wrong & self.moves).any()
        ]
        if not found:
            return Check(
                "threading", "pass", "the wire is in for every cut, and out for every positioning move"
            )
        line, text = min(found)
        return Check(
            "threading", "fail", f"Line {line} {text}, with the code in the machine file.", line=line
        )


def _groups(cuts: Sequence[Pass], tolerance: float, by_condition: bool) -> list[int]:
    """For each pass, the index of the last one that no text could tell from it."""
    groups = list(range(len(cuts)))
    for index in reversed(groups[:-1]):
        this, following = cuts[index], cuts[index + 1]
        if this.offset - following.offset <= 2 * tolerance and not (
            by_condition and this.condition != following.condition
        ):
            groups[index] = groups[index + 1]
    return groups


def _burn(trace: Trace, cutting: Bools, state: _State, work: Work, keys: WireKeys, setup: Setup) -> WireCuts:
    """Each cut belongs to the pass, of those with its condition, whose offset is nearest to its own."""
    cuts, chosen = keys.cuts, trace.select(cutting)
    sweep = flat_sweep(chosen)
    move = flat_sweep(replace(chosen, line=np.flatnonzero(cutting))).line
    path = sweep.path
    distance, wall = work.nearest(np.concatenate([path.start, path.middle, path.end]))
    distance, wall = distance.reshape(3, -1), wall.reshape(3, -1)
    miss = np.abs(distance.min(axis=0)[:, None] - [cut.offset for cut in cuts])
    numbered = any("{value}" in block for block in setup.control.codes.get("condition", ()))
    by_condition = numbered and keys.rough.condition is not None
    if by_condition:
        miss[state.condition[move][:, None] != [cut.condition for cut in cuts]] = np.inf
        if (stray := np.isinf(miss).all(axis=1)).any():
            line, value = int(sweep.line[stray][0]), state.condition[move][stray][0]
            cause = "no condition" if math.isnan(value) else f"condition {value:.0f}, which no pass has"
            raise CheckError(
                f"line {line} cuts with {cause}", "Make the program and the job agree", name="conditions"
            )
    groups = _groups(cuts, setup.context.tolerance, by_condition)
    return WireCuts(sweep, move, np.array(groups)[miss.argmin(axis=1)], groups, distance, wall[1])


def _prove_passes(burn: WireCuts, work: Work, tabs: Sequence[Tab], keys: WireKeys, setup: Setup) -> Proof:
    spared: dict[object, Callable[[Points], Bools]] = {
        tab.wall: tab.holds for tab in tabs if frees_the_part(tab.wall) and tab.length
    }
    proofs, missing = [], []
    for cut in (keys.cuts[index] for index in sorted(set(burn.groups))):
        sweep = burn.sweep[burn.cut == cut.number - 1]
        if len(sweep) == 0:
            missing.append(cut)
            continue
        targets = [
            Target(wall, cut.leave, spared=spared.get(wall), accept_unreached=True) for wall in work.walls
        ]
        proofs.append((cut, prove_walls(sweep, cut.radius, work.profile, targets, setup.context)))
    checks = []
    for name in ("gouge", "leftover"):
        found = [(cut, check) for cut, proof in proofs for check in proof.checks if check.name == name]
        cut, worst = max(found, key=lambda each: each[1].value or 0)
        if worst.status == "fail" and len(keys.passes) > 1:
            stock = f", which is to leave {setup.context.length(cut.leave)}" if cut.leave else ""
            worst = replace(worst, message=f"In pass {cut.number}{stock}: {worst.message}")
        checks.append(worst)
    for cut in missing[:1]:
        message = (
            f"The program has no cut at pass {cut.number}'s offset of {setup.context.length(cut.offset)}. "
            "Make the program and the job's passes agree."
        )
        checks[1] = Check("leftover", "fail", message)
    gouge, leftover = (max(getattr(proof, name) for _, proof in proofs) for name in ("gouge", "leftover"))
    leftover += proofs[-1][0].leave - keys.cuts[-1].leave  # if the last passes are missing
    return Proof(gouge, leftover, checks, errors=proofs[-1][1].errors)


def _pass_order(burn: WireCuts, keys: WireKeys, setup: Setup) -> Check:
    """A skim has no power to cut solid metal: it must follow in the track of the pass before it."""
    path, order = burn.sweep.path, sorted(set(burn.groups))
    closest = np.choose(burn.distance.argmin(axis=0), [path.start, path.middle, path.end])
    beside = burn.distance.min(axis=0) < keys.rough.offset + setup.context.tolerance
    for before, index in pairwise(order):
        # In a sharp inside corner a skim goes several times the difference of the offsets farther.
        reach = 2 * keys.rough.offset + 6 * (keys.cuts[before].offset - keys.cuts[index].offset)
        pending, earlier = np.flatnonzero((burn.cut == index) & beside), np.flatnonzero(burn.cut == before)
        while len(pending):
            done = earlier[earlier < pending[0]]
            near = _distances(burn, done, closest[pending]) <= reach
            if not near[0]:
                line, place = int(burn.sweep.line[pending[0]]), place_text(closest[pending[0]], setup.context)
                message = (
                    f"Line {line} cuts at pass {index + 1}'s offset at {place}, "
                    f"where pass {before + 1} has not been. Put the passes in order; "
                    "if the wall has a slot too narrow for the rough cut, use a thinner wire."
                )
                return Check("pass_order", "fail", message, line=line)
            pending = pending[~near]
    return Check("pass_order", "pass", "every skim follows the pass before it")


def _distances(burn: WireCuts, pieces: Ints, points: Points) -> Floats:
    return Nearest(burn.sweep.path[pieces])(points).distance if len(pieces) else np.full(len(points), np.inf)


def _threading_places(burn: WireCuts, entries: Sequence[Entry], keys: WireKeys, setup: Setup) -> list[Check]:
    """The wire goes in at a start hole, in a kerf, or outside the blank."""
    path, holes = burn.sweep.path, np.array([entry.hole for entry in entries])
    slack = max((keys.start_hole_diameter - keys.wire_diameter) / 2, _IN_HOLE)
    for first in burn.strokes[:1000]:
        place = path.start[first : first + 1]
        if np.abs(holes - place).min() <= slack or _distances(burn, np.arange(first), place)[0] <= _IN_HOLE:
            continue
        if setup.blank and Nearest(setup.blank.outline()).signed(place).distance[0] > keys.wire_diameter:
            continue
        line = int(burn.sweep.line[first])
        message = (
            f"Line {line} starts at {place_text(place[0], setup.context)}, where the job has no start hole. "
            "Put that place in start_holes, or correct the program."
        )
        return [Check("start_hole", "fail" if keys.start_holes else "warn", message, line=line)]
    return []


def _stray(burn: WireCuts, entries: Sequence[Entry], work: Work, setup: Setup) -> Check:
    """A start hole may lie as far off as the job says."""
    outline = outline_of(work.profile.walls)
    stock = Stock(outline, work.profile.thickness, Nearest(setup.blank.outline()) if setup.blank else None)
    room = float((stock.blank or outline).signed(np.array([entry.hole for entry in entries])).distance.max())
    return stray_check(burn.sweep, max(room, 0), stock, setup.context)


def _tab_figures(burn: WireCuts, tabs: Sequence[Tab], keys: WireKeys) -> list[Figure]:
    """The stretch that no skim reaches, and the metal on it beyond the finished size."""
    tabs = [tab for tab in tabs if frees_the_part(tab.wall) and tab.length]
    if not tabs:
        return []
    points = np.concatenate([tab.points for tab in tabs])
    metal = np.min(
        [
            _distances(burn, np.flatnonzero(burn.cut == index), points)
            - keys.cuts[burn.groups.index(index)].radius
            for index in set(burn.cut.tolist())
        ],
        axis=0,
    )
    left = max(float(metal.max()) - keys.cuts[-1].leave, 0)
    return [Figure("tab_length", max(tab.length for tab in tabs)), Figure("tab_leftover", left)]
