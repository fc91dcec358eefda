"""What the reading of an outline yields, and the notes made on the way."""

from dataclasses import dataclass, field

from cncam.core.arrays import Points
from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.core.findings import Check, Figure, Listing, Status
from cncam.core.units import UNIT_MM, UNIT_WORDS
from cncam.geometry.curve import Curve
from cncam.inputs.outline.keys import OutlineKeys

# Sizes in mm. Outside the first pair the unit must be confirmed; below the second it is remarked on.
_BELIEVABLE_SIZE, _LEAST_USUAL_SIZE = (0.8, 1200.0), 10.0


@dataclass(frozen=True)
class Outline:
    """In mm, about the axis. A closed curve runs counter-clockwise; an open one as its file has it."""

    curve: Curve
    holes: tuple[Curve, ...] = ()  # clockwise
    checks: tuple[Check, ...] = ()
    figures: tuple[Figure, ...] = ()
    listings: tuple[Listing, ...] = ()
    points: Points | None = None  # that the curve was fitted to
    band: float | None = None


@dataclass
class Reading:
    """One reading of a file: its settings, and the notes made on the way."""

    keys: OutlineKeys
    context: Context
    closed: bool
    checks: list[Check] = field(default_factory=list)
    unit_doubt: InputError | None = None  # held back, so that a fault of shape can be told with it

    @property
    def axis(self) -> complex:
        return complex(*self.keys.axis)

    @property
    def fewest_points(self) -> int:
        return 3 if self.closed else 2

    def note(self, name: str, message: str, status: Status = "warn", value: float | None = None) -> None:
        self.checks.append(Check(name, status, message, value))

    def where(self, point: complex) -> str:
        """A point about the axis, as the file has it."""
        point += self.axis
        x, y = (self.context.length(round(value, 3)).split() for value in (point.real, point.imag))
        return f"({x[0]}, {y[0]}) {x[1]}"

    def scale(self, size: float, stated: tuple[str, float] | None) -> float:
        """The mm in one of the file's units. `size` is the outline's, in those units."""
        key, job = self.keys.file_unit, self.context.units
        if key is not None:
            if stated and stated[0] != key:
                said = UNIT_WORDS.get(stated[0], stated[0])
                self.note("unit", f'The file says {said}, but file_unit = "{key}" overrides it.', "pass")
            return UNIT_MM[key]
        unit, mm = stated or (job.value, job.mm)
        words, source = UNIT_WORDS.get(unit, unit), "as the file says" if stated else "as the job is"
        if _BELIEVABLE_SIZE[0] <= size * mm <= _BELIEVABLE_SIZE[1]:
            if self.closed and (size * mm < _LEAST_USUAL_SIZE or (unit == "inch" and size > 16)):
                found = f"Read in {words}, {source}, the outline is {self.context.length(size * mm)} across."
                self.note("unit", f"{found} If that is wrong, set file_unit.")
            return mm
        return self._doubt_unit(size, unit, f"{words}, {source}")

    def _doubt_unit(self, size: float, unit: str, read_as: str) -> float:
        """The mm in the likeliest unit, to go on with. If none is likely, the doubt is raised at once."""
        likely = next((u for u in ("mm", "m", "um") if 2 <= size * UNIT_MM[u] <= _BELIEVABLE_SIZE[1]), None)
        cure = f'If it is in {UNIT_WORDS.get(likely, likely)}, set file_unit = "{likely}". ' if likely else ""
        cure += f'If it is right, set file_unit = "{unit}"' if unit in UNIT_MM else "Otherwise set file_unit"
        cause = f"the outline is {size:.6g} across, which is hard to believe in {read_as}"
        self.unit_doubt = InputError(cause, cure, str(self.keys.file))
        if likely is None:
            raise self.unit_doubt
        return UNIT_MM[likely]
