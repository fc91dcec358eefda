"""Finds the blocks that the machine file itself lists."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cncam.nc.machine import Machine
from cncam.nc.reading.words import NUMBER

_BLOCK_NUMBER = r"(?:N?[0-9]+ *)?"
_MARK = "\ue000"  # stands for a {field} while a template is stripped like any other block
_MARK_END = "\ue001"
_VALUE_FIELD, _OTHER_FIELD = _MARK + _MARK + _MARK_END, _MARK + _MARK_END
_FIELD = re.compile(r"\{(\w*)[^{}]*\}")

_Event = tuple[str, float | None]  # an entry's name, and what stands for its {value}


@dataclass
class Listed:
    """By line number."""

    vouched: set[int]
    events: dict[int, list[_Event]]


@dataclass(frozen=True)
class _Template:
    pattern: str  # of the block without its comment; group 1, if any, is {value}
    comment: str  # its letters alone, which tell apart two entries such as M0 (THREAD) and M0 (CUT)


_Entries = dict[str, list[_Template]]  # of the machine file's [codes], by name


def find_listed(
    lines: Sequence[str], blocks: Sequence[str], machine: Machine, strip: Callable[[str], list[str]]
) -> Listed:
    """`blocks` are the `lines` as `strip` leaves them."""
    entries = {name: _templates(texts, strip) for name, texts in machine.codes.items()}
    entries = {name: templates for name, templates in entries.items() if templates}
    every = [t for templates in entries.values() for t in templates] + _templates(_own_blocks(machine), strip)
    vouched = _vouched_lines(blocks, every)
    return Listed(vouched, _events(entries, lines, blocks, vouched) if entries else {})


def _vouched_lines(blocks: Sequence[str], templates: Sequence[_Template]) -> set[int]:
    patterns = sorted({template.pattern for template in templates if template.pattern})
    if not patterns:
        return set()
    is_listed = re.compile(f"{_BLOCK_NUMBER}(?:{'|'.join(patterns)})").fullmatch
    return {number for number, block in enumerate(blocks, 1) if is_listed(block)}


def _events(
    entries: _Entries, lines: Sequence[str], blocks: Sequence[str], vouched: set[int]
) -> dict[int, list[_Event]]:
    """The entries that start at each line. None starts inside another."""
    starts = set(vouched)
    if any(not templates[0].pattern for templates in entries.values()):  # one starts with a bare comment
        starts |= {number for number, block in enumerate(blocks, 1) if not block and lines[number - 1]}
    events, taken = {}, 0
    for start in sorted(starts):
        if start > taken and (best := _best_entries(entries, lines, blocks, start)):
            taken, events[start] = best
    return events


def _best_entries(
    entries: _Entries, lines: Sequence[str], blocks: Sequence[str], start: int
) -> tuple[int, list[_Event]] | None:
    """The last line and the events of what starts here. The longest entry wins, then one with a comment."""
    found = [
        ((match[0], sum(len(t.comment) for t in templates)), name, match[1])
        for name, templates in entries.items()
        if (match := _match(templates, lines, blocks, start))
    ]
    if not found:
        return None
    best = max(rank for rank, _, _ in found)
    return best[0], [(name, value) for rank, name, value in found if rank == best]


def _own_blocks(machine: Machine) -> Iterator[str]:
    """The opening, tool-change, closing and other blocks."""
    own = machine.blocks
    yield from (*own.opening, *own.retract, *own.tool_change, *own.closing, own.end)


def _templates(texts: Iterator[str] | Sequence[str], strip: Callable[[str], list[str]]) -> list[_Template]:
    templates = []
    for text in texts:
        marked = _FIELD.sub(lambda found: _VALUE_FIELD if found[1] == "value" else _OTHER_FIELD, text)
        block = strip(marked)[0]
        comment = _letters(marked)[len(_letters(block)) :]
        if block or comment:
            templates.append(_Template(_pattern(block), comment))
    return templates


def _letters(text: str) -> str:
    return re.sub("[^A-Z]", "", text.upper())


@lru_cache(maxsize=512)
def _pattern(block: str) -> str:
    parts = []
    for token in re.findall(rf"{_MARK}+{_MARK_END}|(?<=[A-Z])[0-9]+(?![0-9]*{_MARK})|.", block):
        if token.startswith(_MARK):
            parts.append(f"({NUMBER})" if token == _VALUE_FIELD else f"(?:{NUMBER})")
        elif token.isascii() and token.isdigit() and parts and parts[-1].isalpha():
            parts.append("0*" + (token.lstrip("0") or "0"))
        else:
            parts.append(" *" if token == " " else re.escape(token))
    return "".join(parts)


def _match(
    templates: Sequence[_Template], lines: Sequence[str], blocks: Sequence[str], start: int
) -> tuple[int, float | None] | None:
    """The last line and the value, if the entry stands in the program from line `start` on."""
    index, value = start - 1, None
    for template in templates:
        while index < len(blocks) and not (blocks[index] if template.pattern else lines[index].strip()):
            index += 1
        if index == len(blocks):
            return None
        found = re.fullmatch(_BLOCK_NUMBER + template.pattern, blocks[index])
        if not found or (template.comment and not _letters(lines[index]).endswith(template.comment)):
            return None
        if found.groups():
            value = float(found[1])
        index += 1
    return index, value
