"""The depth conversion's chapter of the report."""

from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.data.traverse import is_line
from lithoscope.plots.images import Places
from lithoscope.plots.properties import Picture, map_row
from lithoscope.plots.style import Figure
from lithoscope.prospects import DepthModel, FittedDepth
from lithoscope.prospects.depth_fitting import Z80
from lithoscope.study.context import Study
from lithoscope.study.sampling import sample_rows
from lithoscope.study.views import well_positions

_MAP_SIDE = 100
_MUCH_WORSE = 1.5


def report_depth(study: Study, fitted: FittedDepth, wells_alone: FittedDepth | None) -> None:
    """``wells_alone`` is the same without the seismic velocities, if there are any."""
    checks, within = fitted.checks, sum(check.within for check in fitted.checks)
    study.report.results["depth"] = {
        "velocities": "seismic" if wells_alone else "wells",
        "blind_rms_m": fitted.rms_error,
        "blind_rms_without_seismic_velocity_m": (wells_alone or fitted).rms_error,
        "blind_wells": [
            {
                "well": c.well,
                "level": c.level,
                "drilled_m": c.drilled,
                "predicted_m": c.predicted,
                "std_m": c.std,
            }
            for c in checks
        ],
        "notes": fitted.notes,
    }
    chapter = study.report.chapter("Depth conversion", 74)
    source = "the seismic velocities, scaled" if wells_alone else "the wells' velocities, tied"
    chapter.text(
        " ".join([f"Depths are below sea level. They come from {source} to each well.", *fitted.notes])
    )
    if checks:
        chapter.text(
            f"With each well left out in turn, its tops were placed within {fitted.rms_error:.1f} m RMS, and "
            f"{within} of {len(checks)} lay in their 80% range."
            + (f" The wells' velocities alone give {wells_alone.rms_error:.1f} m." if wells_alone else "")
        )
        chapter.table(
            ["Well left out", "Level", "In the well (m)", "Predicted (m)", "Miss (m)", "80% range, ± (m)"],
            [
                [
                    c.well,
                    c.level,
                    f"{c.drilled:.0f}",
                    f"{c.predicted:.0f}",
                    f"{c.predicted - c.drilled:.1f}",
                    f"{Z80 * c.std:.1f}",
                ]
                for c in checks
            ],
        )
    else:
        chapter.text(
            "No well could be left out, so the error is a typical one: 0.6% of depth, far from the well."
        )
    if fitted.is_overconfident:
        study.report.warn(
            f"At wells left out, only {within} of {len(checks)} tops lie in their 80% range of depth, so those "
            "ranges are too narrow.",
            advice=f"Allow {Z80 * fitted.rms_error:.0f} m either way on a prognosed top, and check the checkshots.",
        )
    if wells_alone and fitted.rms_error > _MUCH_WORSE * wells_alone.rms_error + 2:
        study.report.warn(
            f"The seismic velocities make depths worse at wells left out: {fitted.rms_error:.0f} m RMS, against "
            f"{wells_alone.rms_error:.0f} m without them. Consider seismic_velocity = false in [depth]."
        )
    inlines, crosslines, rows = sample_rows(study, _MAP_SIDE)
    if not study.structure.horizons or is_line(study.like.geometry):
        return
    top = study.structure.horizons[0]
    where = inlines[:, None], crosslines, np.where(rows >= 0, top.at(inlines[:, None], crosslines), np.nan)
    chapter.figure(
        partial(_depth_maps, fitted.model, where, well_positions(study), Plan.of(study.like.geometry)),
        f"The depth of {top.name} below sea level, and its error.",
    )


def _depth_maps(model: DepthModel, where: tuple[Array, Array, Array], wells: Places, plan: Plan) -> Figure:
    pictures = [
        Picture("Depth, m", "depth", model.depth(*where)),
        Picture("Standard deviation, m", "error", model.std(*where)),
    ]
    return map_row(pictures, where[0][:, 0], where[1], wells, plan)
