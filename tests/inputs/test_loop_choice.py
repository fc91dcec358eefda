"""Which circles of a drawing become the outline and its holes."""

import numpy as np
import pytest

from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.inputs.outline.keys import OutlineKeys
from cncam.inputs.outline.reading import read_outline
from support.outlines import drawing, saved

CAM = ("PROFILE", 0, 40)  # layer, the centre's X, radius


def radii(folder, circles, inside=False, **keys):
    """The outline's, then each hole's."""
    document, space = drawing()
    for layer, x, radius in circles:
        space.add_circle((x, 0), radius, {"layer": layer})
    found = read_outline(OutlineKeys(file=saved(document, folder), **keys), Context(), inside=inside)
    return [curve.length / (2 * np.pi) for curve in (found.curve, *found.holes)]


@pytest.mark.parametrize(
    ("circles", "keys", "expected"),
    [
        pytest.param([CAM, ("BORE", 0, 8), ("PITCH", 0, 50)], {}, [40, 8], id="PROFILE and BORE win"),
        pytest.param([CAM, ("BORE", 0, 8)], {"holes": False}, [40], id="no holes"),
        pytest.param([CAM, ("PROFILE", 20, 5)], {}, [40, 5], id="a hole beside the axis"),
        pytest.param([CAM, ("PROFILE", 0, 30)], {"holes": False}, [40], id="a groove's outer wall"),
        pytest.param([CAM, ("BORE", 0, 8), ("BORE", 60, 5)], {"inside": True}, [40, 5], id="inside"),
        pytest.param([("BORE", 0, 40), ("BORE", 0, 8)], {}, [40, 8], id="only BORE"),
    ],
)
def test_the_outline_and_its_holes(tmp_path, circles, keys, expected):
    assert radii(tmp_path, circles, **keys) == pytest.approx(expected)


@pytest.mark.parametrize(("x", "inside"), [(0, False), (20, True)], ids=["a groove", "an inside contour"])
def test_a_loop_within_may_be_the_one_meant(tmp_path, x, inside):
    circles = [CAM, ("PROFILE", x, 10)]
    with pytest.raises(InputError, match=r"has 2 closed outlines\. Set outline"):
        radii(tmp_path, circles, inside)
    assert radii(tmp_path, circles, inside, outline=2) == pytest.approx([10])


def test_hidden_layers_alone_are_read_only_by_name(tmp_path):
    with pytest.raises(InputError, match="only hidden layers"):
        radii(tmp_path, [("Defpoints", 0, 40)])
    assert radii(tmp_path, [("Defpoints", 0, 40)], layer="Defpoints") == pytest.approx([40])
