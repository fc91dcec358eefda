import math
from pathlib import Path

import pytest

from cncam.core.context import Context
from cncam.core.units import Units
from cncam.parts.model.advice import at_least, at_most


@pytest.mark.parametrize(("units", "digit"), [(Units.MM, 0.001), (Units.INCH, 0.00254)])
@pytest.mark.parametrize("border", [0.05, 2, 20 + 2e-10, 20 + 3e-7, 20 - 3e-7, 25.4, 1 / 3, 1234.5678])
def test_an_advised_size_is_the_nearest_that_clears_the_border(units, digit, border):
    context = Context(Path("job.toml"), units, 0.002)
    most, least = (float(advise(border, context).split()[0]) * units.mm for advise in (at_most, at_least))
    assert 9e-7 < border - most < digit + 2e-6
    assert 9e-7 < least - border < digit + 2e-6


def test_a_border_that_serves_is_kept_and_no_size_is_negative():
    context = Context(Path("job.toml"), Units.MM, 0.002)
    assert at_most(2 - 1e-12, context, border_serves=True) == "2 mm"
    assert at_most(0, context) == "0 mm"
    assert at_least(math.inf, context) == "inf mm"
