"""Which of a drawing's loops is the outline, and which are its holes."""

import numpy as np

from cncam.core.arrays import Points
from cncam.core.errors import InputError
from cncam.core.tolerances import SAME_LENGTH
from cncam.geometry.crossing import area, encloses
from cncam.inputs.outline.loops import Loop, refuse_crossings
from cncam.inputs.outline.result import Reading

_MOST_LOOPS = 300
_MOST_LOOPS_LISTED = 8


def open_outline(reading: Reading, loops: list[Loop]) -> Loop:
    loops = sorted(loops, key=lambda loop: -loop.length)
    if reading.keys.outline is not None:
        loops = [_numbered(reading, loops)]
    if len(loops) > 1:
        raise _loose_end(reading, loops, "the outline is in several pieces: one")
    if loops[0].chain.closed:
        raise loops[0].sources[0].record.fault("belongs to a closed outline", "Draw an open one")
    refuse_crossings(reading, loops)
    return loops[0]


def outline_and_holes(reading: Reading, drawn: list[Loop], inside: bool) -> tuple[Loop, list[Loop]]:
    """`inside`: the metal lies outside the outline, so that what lies within it is scrap."""
    keys, loops = reading.keys, _closed_by_size(reading, drawn)
    bores = [loop for loop in loops if loop.on_layer("BORE")]
    candidates = [loop for loop in loops if loop not in bores] or loops
    outline = _numbered(reading, candidates)
    within = [loop for loop in loops if loop is not outline and encloses(outline.points, loop.points[0])]
    if keys.outline is None:
        _refuse_rivals(reading, loops, candidates, within, inside)
    if not keys.holes:
        return outline, []
    if inside:
        return outline, [bore for bore in bores if bore not in (outline, *within)]
    _refuse_islands(reading, within)
    return outline, within


def _closed_by_size(reading: Reading, drawn: list[Loop]) -> list[Loop]:
    """The largest first. Lines that do not close are left out only where the key `outline` is given."""
    loose = [loop for loop in drawn if not loop.chain.closed]
    loops = [loop for loop in drawn if loop.chain.closed]
    if loose and not (loops and reading.keys.outline):
        raise _loose_end(reading, loose, "the outline is open: it", others_closed=bool(loops))
    if loose:
        place = reading.where(loose[0].chain.entities[0].start)
        reading.note(
            "loose_lines", f"Left out {len(loose)} runs of lines that do not close, the first at {place}."
        )
    if len(loops) > _MOST_LOOPS:
        cause = f"has more than {_MOST_LOOPS} closed outlines"
        raise InputError(cause, "Put the part on a layer of its own, and set layer", str(reading.keys.file))
    return sorted(loops, key=lambda loop: -abs(area(loop.points)))


def _refuse_rivals(
    reading: Reading, loops: list[Loop], candidates: list[Loop], within: list[Loop], inside: bool
) -> None:
    """The largest candidate is the outline only if none of the others could be meant."""
    largest, *rivals = candidates
    if not rivals:
        return
    refuse_crossings(reading, loops if reading.keys.holes else [largest])
    grooved = reading.keys.holes and any(map(_is_groove_wall, within))
    if inside or grooved or any(rival not in within for rival in rivals):
        cure = f"Set outline to the number of the one to cut: {_listed(reading, candidates)}"
        raise InputError(f"has {len(candidates)} closed outlines", cure, str(reading.keys.file))


def _is_groove_wall(inner: Loop) -> bool:
    """Two loops on PROFILE are a groove's walls, if the inner one goes round the axis."""
    return inner.on_layer("PROFILE") and encloses(inner.points, 0)


def _refuse_islands(reading: Reading, holes: list[Loop]) -> None:
    for index, hole in enumerate(holes):
        for larger in holes[:index]:
            if encloses(larger.points, hole.points[0]):
                refuse_crossings(reading, [larger, hole])
                cause = f"at {reading.where(hole.points[0])} belongs to a loop within a hole"
                cure = (
                    "Set holes = false to cut the outline alone, or set outline, or move it to another layer"
                )
                raise hole.sources[0].record.fault(cause, cure)


def _numbered(reading: Reading, loops: list[Loop]) -> Loop:
    number = reading.keys.outline or 1
    if number > len(loops):
        cure = f"Set outline to one of: {_listed(reading, loops)}"
        raise InputError(f"has no outline {number}", cure, str(reading.keys.file))
    return loops[number - 1]


def _listed(reading: Reading, loops: list[Loop]) -> str:
    def words(points: Points) -> str:
        low, high = (complex(pick(points.real), pick(points.imag)) for pick in (np.min, np.max))
        sizes = " by ".join(reading.context.length(size) for size in ((high - low).real, (high - low).imag))
        return f"{sizes}, about {reading.where((low + high) / 2)}"

    listed = "; ".join(f"{n} ({words(loop.points)})" for n, loop in enumerate(loops[:_MOST_LOOPS_LISTED], 1))
    return f"{listed}; ..." if len(loops) > _MOST_LOOPS_LISTED else listed


def _loose_end(reading: Reading, loose: list[Loop], opening: str, others_closed: bool = False) -> InputError:
    for loop in loose:
        if (fork := loop.chain.fork) is not None:
            record = loop.sources[0 if abs(loop.chain.entities[0].start - fork) < SAME_LENGTH else -1].record
            cause = (
                f"the outline branches at {reading.where(fork)}, where this {record.kind} meets two or more"
            )
            return InputError(cause, "Delete the extra line, or move it to another layer", record.place)
    ends = np.array([(loop.chain.entities[0].start, loop.chain.entities[-1].end) for loop in loose]).ravel()
    longest = int(np.argmax([loop.length for loop in loose]))
    apart = np.abs(ends - ends[2 * longest : 2 * longest + 2, None])
    apart[[0, 1], [2 * longest, 2 * longest + 1]] = np.inf
    side, other = np.unravel_index(np.argmin(apart), apart.shape)
    width, record = float(apart[side, other]), loose[longest].sources[-int(side)].record
    cause = (
        f"{opening} stops at {reading.where(ends[2 * longest + side])}, at an end of this {record.kind}. "
        f"The nearest loose end is {reading.context.length(width)} away, at {reading.where(ends[other])}"
    )
    cure = f"Close the gap in CAD, or set gap above {reading.context.length(width)}"
    if width > 1:
        cure = "Draw the missing part, or move lines that are not the outline's to another layer"
    if others_closed:
        cure += ". To leave out all that does not close, set outline = 1"
    return InputError(cause, cure, record.place)
