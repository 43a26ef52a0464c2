"""What the checks found in each well's logs."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, runs
from lithoscope.data.cautions import Gravity
from lithoscope.data.logs import log_or_gap
from lithoscope.plots.well_logs import checked_logs
from lithoscope.rockphysics.samples import PREDICTED_DENSITY
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED

_COMPUTED = "density computed from the sonic"
_MUCH = 0.2
"""Of a log: more than this gets a warning."""


def report_checks(study: Study, checked: Mapping[str, rp.PreparedLogs]) -> None:
    report, results, rows, figures = study.report, {}, [], []
    for well in study.wells:
        done, depth = checked[well.name], well.logs.depth
        computed = log_or_gap(done.logs, PREDICTED_DENSITY) == 1
        found = {what: where for what, where in (done.edits | {_COMPUTED: computed}).items() if where.any()}
        results[well.name] = {
            what: {"samples": int(where.sum()), "intervals_m": _intervals(depth, where)}
            for what, where in found.items()
        }
        step = float(np.median(np.diff(depth))) if len(depth) > 1 else 0.0
        rows += [[well.name, what, len(runs(x)), f"{x.sum() * step:.1f}"] for what, x in found.items()]
        if found:
            figures.append((well.name, partial(checked_logs, well.logs, done.logs, found)))
        report.warn(
            *(f"Well '{well.name}': {note}" for note in done.notes), advice="Shift the log with an edit."
        )
        for role, words in (("vp", "sonic"), ("vs", "shear log"), ("density", "density")):
            before, after = (np.isfinite(log_or_gap(logs, role)).sum() for logs in (well.logs, done.logs))
            if before - after > _MUCH * before:
                report.warn(
                    f"Well '{well.name}' lost {1 - after / before:.0%} of its {words} to the log checks.",
                    gravity=Gravity.MINOR,
                    advice="Look at them under 'Log checks', and keep any good interval with an edit.",
                )
        if computed.sum() > _MUCH * np.isfinite(log_or_gap(done.logs, "density")).sum():
            report.warn(
                f"Much of the density of well '{well.name}' was computed from its sonic, and is not a measurement.",
                advice="Give the measured density, if there is one, as curves.density.",
            )
    report.results["log_checks"] = {"wells": results}
    if not rows:
        return
    report.summary.append(
        f"The log checks found bad or unmeasured samples in {len(figures)} of {len(checked)} wells."
    )
    chapter = report.chapter("Log checks", 14)
    chapter.text(
        "What is removed here enters no tie, low-frequency model, rock fit or training. To overrule a check, give "
        'the well an edit with action = "keep", or switch the check off in [logs].'
    )
    chapter.table(["Well", "Finding", "Intervals", "Length (m)"], rows)
    for name, draw in figures[:MOST_PLOTTED]:
        chapter.figure(draw, f"The logs of {name}, and what was removed from them.")


def _intervals(depth: Array, where: Array) -> list[list[float]]:
    return [[round(float(depth[k]), 2) for k in (run.start, run.stop - 1)] for run in runs(where)]
