"""An operation's first moves, ordered so that none goes sideways until the tool is known to be clear."""

from collections.abc import Sequence

from cncam.core.units import Units
from cncam.nc.toolpath import Comment, Coolant, Declare, Dwell, Move, Rapid, Spindle, Step
from cncam.nc.writing.axis_scale import Refusal
from cncam.nc.writing.describe import describe


def with_safe_approach(
    steps: Sequence[Step], lift: str | None, retracts: bool, units: Units
) -> tuple[Sequence[Step], float | None]:
    """The steps, and the clear position if their first move gives one.

    `lift` is the axis that takes the tool clear. `retracts` says that the machine file's blocks have done so.
    """
    index, first = next(((at, step) for at, step in enumerate(steps) if isinstance(step, Move)), (0, None))
    before = steps[:index]
    if lift is None or first is None or any(isinstance(step, Declare) and lift in step.at for step in before):
        return steps, None
    _check_first_move(first, lift, retracts, units)
    if not isinstance(first, Rapid) or lift not in first.to:
        return steps, None
    after = steps[index + 1 :]
    if retracts and lift == "Z":
        return [*before, *_across_then_down(first, after)], first.to[lift]
    return [*_clear_then_across(before, first, lift, retracts), *after], first.to[lift]


def _check_first_move(first: Move, lift: str, retracts: bool, units: Units) -> None:
    clear = isinstance(first, Rapid) and (lift in first.to or retracts)
    if not clear and set(first.to) != {lift}:
        raise Refusal(
            f"its first move ({describe(first, units)}) goes sideways before the tool is known to be clear",
            f"Begin with a rapid that takes {lift} clear",
        )


def _across_then_down(first: Rapid, after: Sequence[Step]) -> list[Step]:
    """Crosses at the top: to come down where the tool change left it might meet a clamp."""
    height, across = first.to["Z"], _sideways(first, "Z")
    if not across and after and isinstance(after[0], Rapid) and after[0].to.get("Z", height) == height:
        across, after = _sideways(after[0], "Z"), after[1:]
    return [*across, Rapid({"Z": height}), *after]


def _clear_then_across(before: Sequence[Step], first: Rapid, lift: str, retracts: bool) -> list[Step]:
    clear, across = Rapid({lift: first.to[lift]}), _sideways(first, lift)
    if not retracts and all(isinstance(step, Spindle | Coolant | Dwell | Comment) for step in before):
        # The tool may still touch the part where its zero was set, so it lifts before the spindle starts.
        return [clear, *before, *across]
    return [*before, clear, *across]


def _sideways(rapid: Rapid, lift: str) -> list[Rapid]:
    """What is left of the rapid without its lift, if anything."""
    across = {name: value for name, value in rapid.to.items() if name != lift}
    return [Rapid(across)] if across else []
