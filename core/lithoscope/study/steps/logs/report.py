"""What was done to each well's logs, in the report and as LAS."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.data import Logs
from lithoscope.formats.mnemonics import ROLES
from lithoscope.plots.well_logs import prepared_logs
from lithoscope.rockphysics.samples import FILLED_DENSITY, PREDICTED_DENSITY, PREDICTED_SHEAR
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED
from lithoscope.study.well_samples import save_logs

_FLAGS = (FILLED_DENSITY, PREDICTED_DENSITY, PREDICTED_SHEAR)


def report_logs(
    study: Study, logged: Mapping[str, Logs], prepared: dict[str, rp.PreparedLogs], shear: str
) -> None:
    report, results = study.report, {}
    chapter = report.chapter("Log preparation", 15)
    for number, well in enumerate(study.wells):
        done = prepared[well.name]
        as_read = {k: c for k, c in logged[well.name].curves.items() if k not in ROLES and k not in _FLAGS}
        path = save_logs(
            study, f"{well.name}_prepared", replace(done.logs.with_curves(**as_read), name=well.name)
        )
        results[well.name] = {"file": path, "edits": done.counts, "shear_error": done.shear_error}
        report.warn(
            *(f"Well '{well.name}': {note}" for note in done.notes),
            advice="Give the missing log if there is one.",
        )
        if done.counts.get("Vs predicted", 0) > 0.02 * np.isfinite(done.logs["vp"]).sum():
            blind = "" if "saturation" in done.logs.curves else " With no saturation log it may miss pay."
            report.warn(
                f"Well '{well.name}' has predicted Vs at {done.counts['Vs predicted']:,} samples, so its Vp/Vs "
                f"is more uncertain than it looks.{blind}",
                advice="Give a shear log if there is one.",
            )
        edits = "; ".join(f"{edit}, {count:,}" for edit, count in done.counts.items())
        words = f"Samples edited in {well.name}: {edits}." if edits else f"{well.name} needed no edit."
        if done.shear_error is not None:
            fitted = ", which it was fitted to" if shear == "local" else ""
            words += (
                f" The {shear} shear law is within {done.shear_error:.1%} (RMS) of the shear log{fitted}."
            )
        report.summary.append(words)
        if number < MOST_PLOTTED:
            chapter.figure(partial(prepared_logs, logged[well.name], done), words)
        else:
            chapter.text(words)
    report.results["logs"] = {"shear": shear, "wells": results}
