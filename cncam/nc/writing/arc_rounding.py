"""An arc's centre on the grid of printed digits, chosen after its ends are rounded.

Lengths here are in counts of the last printed decimal.
"""

import cmath
import math
from functools import lru_cache

WIDE = math.pi / 2  # rad: past this sweep the radius alone does not fix the centre well
CLOSE = 0.25  # counts: radii that agree as well as this end the search
MAX_STRAY = 0.71  # counts from the wanted arc: what rounding an end can cost anyway


def centre_of(start: complex, end: complex, sweep: float) -> complex:
    return (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)


def sweep_about(centre: complex, start: complex, end: complex, ccw: bool) -> float:
    """As a control takes it: ends that are alike make a whole turn."""
    angle = cmath.phase((end - centre) * (start - centre).conjugate())
    return (angle % math.tau or math.tau) if ccw else -(-angle % math.tau or math.tau)


@lru_cache(maxsize=2**13)  # a program repeats its passes
def printed_centre(
    centre: complex, wanted_start: complex, sweep: float, start: complex, end: complex, max_mismatch: float
) -> complex | None:
    """The grid point that best serves as centre between the rounded `start` and `end`, if any does.

    The wanted arc turns by `sweep` about `centre` from `wanted_start`.
    """
    spoke = wanted_start - centre
    radius, chord = abs(spoke), end - start
    middle = centre + spoke * cmath.rect(1, sweep / 2)
    if abs(sweep) < WIDE:
        # Keeping the radius keeps a short arc from flattening, or closing on a compensated tool.
        height = math.sqrt(max(radius * radius / abs(chord) ** 2 - 0.25, 0))
        ideal = (start + end) / 2 + 1j * chord * math.copysign(height, sweep)
        probes = [(0.5, middle)]
    else:
        ideal = centre_of(start, end, 2 * cmath.phase((end - middle) * (middle - start).conjugate()))
        probes = [
            (share, centre + spoke * cmath.rect(1, sweep * share)) for share in (0.2, 0.35, 0.5, 0.65, 0.8)
        ]

    x, y = math.floor(ideal.real), math.floor(ideal.imag)
    # The true centre goes first: a base circle that is written about X0 Y0 is easier to read.
    candidates = (_nearest(centre), _nearest(ideal), *(complex(x + i, y + j) for i in (0, 1) for j in (0, 1)))
    best, least = None, math.inf
    for candidate in candidates:
        first, last = abs(start - candidate), abs(end - candidate)
        mismatch = abs(last - first)
        if mismatch > max_mismatch or mismatch >= least:
            continue
        stray = 0.0
        for share, point in probes:
            stray = max(stray, abs(abs(point - candidate) - first - share * (last - first)))
        if stray <= MAX_STRAY and stray + mismatch < least:
            best, least = candidate, stray + mismatch
            if mismatch <= CLOSE and stray <= (CLOSE if len(probes) > 1 else MAX_STRAY / 2):
                break
    if best is None or abs(sweep_about(best, start, end, sweep > 0) - sweep) > 1:
        return None
    return best


def extremes(centre: complex, start: complex, sweep: float) -> list[complex]:
    """Where an arc runs along an axis, and so reaches farthest along the other."""
    spoke = start - centre
    return [
        centre + abs(spoke) * direction
        for direction in (1 + 0j, 1j, -1 + 0j, -1j)
        if (cmath.phase(direction / spoke) * math.copysign(1, sweep)) % math.tau < abs(sweep)
    ]


def _nearest(point: complex) -> complex:
    return complex(round(point.real), round(point.imag))
