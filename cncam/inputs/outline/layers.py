"""Which of a drawing's records may hold the outline, by their layers and line types."""

from cncam.core.errors import InputError
from cncam.formats.cells import quoted
from cncam.formats.dxf_in import PlacedRecord
from cncam.geometry.chaining import chained
from cncam.inputs.outline.loops import sector_of
from cncam.inputs.outline.result import Reading

_MOST_LAYERS_LISTED = 40


def chosen_records(reading: Reading, records: list[PlacedRecord]) -> list[PlacedRecord]:
    if not records:
        cure = "Draw the outline in model space, with lines, arcs, polylines or splines"
        raise InputError("holds no lines", cure, str(reading.keys.file))
    layers = {record.layer.casefold(): record.layer for record in records}
    if (key := reading.keys.layer) is None:
        wanted = _evident_layers(reading, records, layers)
    else:
        wanted = _named_layers(reading, [key] if isinstance(key, str) else key, layers)
    return _without_centre_lines(reading, [record for record in records if record.layer.casefold() in wanted])


def _named_layers(reading: Reading, names: list[str], layers: dict[str, str]) -> set[str]:
    """Case folded, as the keys of `layers` are."""
    for name in names:
        if name.casefold() not in layers:
            choices = ", ".join(map(quoted, list(layers.values())[:_MOST_LAYERS_LISTED]))
            cause = f"has no lines on layer {quoted(name)}"
            raise InputError(cause, f"Set layer to one of: {choices}", str(reading.keys.file))
    return {name.casefold() for name in names}


def _evident_layers(reading: Reading, records: list[PlacedRecord], layers: dict[str, str]) -> set[str]:
    """PROFILE with its BORE, or else the only layer that shows solid lines."""
    wanted = {record.layer.casefold() for record in records if not (record.hidden or record.centre_line)}
    if "profile" in wanted:
        wanted &= {"profile", "bore"} if reading.keys.holes else {"profile"}
    elif len(wanted) != 1:
        cause = "has lines on more than one layer" if wanted else "has only hidden layers and centre lines"
        names = list(layers.values())[:_MOST_LAYERS_LISTED]
        choices = ", ".join(f"{quoted(name)}{_closure(records, name)}" for name in names)
        cure = f"Set layer to one of these, or to a list of them: {choices}"
        raise InputError(cause, cure, str(reading.keys.file))
    if len(wanted) < len(layers):
        reading.note("layer", f"read from layer {' and '.join(layers[n] for n in sorted(wanted))}", "pass")
    return wanted


def _without_centre_lines(reading: Reading, records: list[PlacedRecord]) -> list[PlacedRecord]:
    """They stay if there is nothing else."""
    solid = [record for record in records if not record.centre_line] or records
    if len(solid) < len(records):
        reading.note("centre_lines", f"{len(records) - len(solid)} centre lines are left out", "pass")
    return solid


def _closure(records: list[PlacedRecord], layer: str) -> str:
    """A few words on a layer's lines, to help choose one."""
    try:
        entities = [entity for each in records if each.layer == layer for entity in each.entities()]
    except InputError:
        return ""
    longest = max((entity.length for entity in entities), default=0)
    chains = chained(entities, longest / 1000).chains if longest else []
    closed = sum(chain.closed and not sector_of(chain) for chain in chains)
    return f" ({closed} closed)" if closed else " (its outline is open)"
