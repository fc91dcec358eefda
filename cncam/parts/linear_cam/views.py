"""A linear cam's charts, and its follower running along the plate."""

from cncam.core.context import Context
from cncam.geometry.curve import Curve
from cncam.inputs.built_law import BuiltLaw
from cncam.parts.cam.law_samples import law_charts
from cncam.parts.cam.load import Loading
from cncam.parts.cam.unrolled import ALONG, Unrolled
from cncam.parts.cam.unrolled_views import curvature_chart, follower_running, pressure_chart
from cncam.parts.linear_cam.keys import LinearCamKeys
from cncam.parts.model.views import Views, box


def linear_views(
    flat: Unrolled,
    wall: Curve,
    built: BuiltLaw,
    keys: LinearCamKeys,
    loading: Loading | None,
    context: Context,
) -> Views:
    roller, groove = keys.follower.radius or 0.0, keys.part.track == "groove"
    charts = [
        *law_charts(built, ALONG, context.units.mm),
        pressure_chart(flat, keys.limits.pressure_limit(rocker=False)),
        curvature_chart(flat, (-1, 1) if groove else (-1,), keys.limits.undercut * roller),
        *(loading.charts() if loading else ()),
    ]
    outline = [wall.dense.polyline(0.02)]
    if groove:  # the plate round it is drawn only: the job does not give its size
        x, y = outline[0].real, outline[0].imag
        outline.insert(0, box(complex(x.min() - roller, 0), complex(x.max() + roller, y.max() + roller)))
    return Views(charts, follower_running(flat, roller, outline))
